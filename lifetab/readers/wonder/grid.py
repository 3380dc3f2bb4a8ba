"""The cells that a WONDER query covers, with the rows that the export leaves out put back."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lifetab.readers import limits
from lifetab.readers.numbers import HIDDEN_BOUNDS, Numbers, Status
from lifetab.readers.table import Coded, Integers, Mask
from lifetab.readers.wonder.axes import Axis
from lifetab.readers.wonder.query import Query


@dataclass(frozen=True)
class Grid:
    """One entry for each combination of the axes, then one for each usable subtotal."""

    places: dict[str, Coded[Any]]
    rows: Integers  # the entry's row of the export; -1 if it is absent
    is_subtotal: Mask


def build_grid(query: Query, axes: dict[str, Axis], is_subtotal: Mask) -> Grid:
    is_used = np.logical_and.reduce([a.rows.where(lambda v: v is not None) for a in axes.values()])
    leaves, subtotals = (
        np.flatnonzero(is_used & ~is_subtotal),
        np.flatnonzero(is_used & is_subtotal),
    )
    # An export that hides its small rows may be left with none, which says that all are small.
    if not len(leaves) and (len(query.table) or query.footer.shows_zeros):
        raise query.refusal("has no rows that lifetab can use. Export it again, or remove it.")

    places, shape = {}, []
    for name, axis in axes.items():
        shown = [axis.rows.values[code] for code in np.unique(axis.rows.codes[leaves])]
        shown = shown or [value for value in axis.rows.values if value is not None]
        levels = dict.fromkeys([*axis.expected, *shown])
        shape.append(len(levels))
        position = {value: i for i, value in enumerate(levels | dict.fromkeys(axis.rows.values))}
        places[name] = Coded(axis.rows.array(position.__getitem__), list(position))
    size = math.prod(shape)
    if size > limits.MAX_WONDER_CELLS:
        raise query.refusal(
            f"covers {size:,} cells with the rows that it leaves out; the limit is "
            f"{limits.MAX_WONDER_CELLS:,}. Export again with fewer groupings, or by state."
        )

    cells = np.ravel_multi_index([place.codes[leaves] for place in places.values()], shape)
    rows = np.full(size, -1)
    rows[cells[::-1]] = leaves[::-1]
    _check_repeats(query, leaves, rows[cells])
    coordinates = np.unravel_index(np.arange(size), shape)
    entries = {
        name: Coded(np.concatenate([codes, place.codes[subtotals]]).astype(np.int32), place.values)
        for codes, (name, place) in zip(coordinates, places.items(), strict=True)
    }
    rows = np.concatenate([rows, subtotals])
    return Grid(entries, rows, np.arange(len(rows)) >= size)


def _check_repeats(query: Query, leaves: Integers, firsts: Integers) -> None:
    table = query.table
    for row, first in zip(leaves[leaves != firsts], firsts[leaves != firsts], strict=True):
        if table.row(row) != table.row(first):
            raise table.error(
                f"this row is for the same cell as line {table.lines[first]}, with other values. "
                "Export the file again, and leave it as it is.",
                int(table.lines[row]),
            )


def counts(query: Query, grid: Grid, numbers: Numbers, is_event: bool) -> pd.DataFrame:
    """Line, status and bounds of each entry of the grid.

    Rows are left out by their number of events, so that number has bounds. The population or
    births beside it are unknown.
    """
    footer = query.footer
    status, lower, upper = Status.UNKNOWN, np.nan, np.nan
    hides_zeros = footer.may_suppress_zeros and not (numbers.values == 0).any()
    shown_lower = np.where(hides_zeros & (numbers.status == Status.HIDDEN), 0, numbers.lower)
    if query.subject == "population":
        # No estimate is suppressed, so a row is left out only for being zero.
        if not footer.shows_zeros:
            status, lower, upper = Status.EXACT, 0, 0
    elif is_event:
        # An export that shows counts of 1-9 is not subject to suppression.
        shows_small = bool(((numbers.values >= 1) & (numbers.values <= HIDDEN_BOUNDS[1])).any())
        may_be_hidden = not footer.shows_suppressed and (footer.shows_zeros or not shows_small)
        lower = HIDDEN_BOUNDS[0] if footer.shows_zeros and not hides_zeros else 0
        upper = HIDDEN_BOUNDS[1] if may_be_hidden else 0
        status = Status.ABSENT if may_be_hidden else Status.EXACT
        if footer.shows_zeros and footer.shows_suppressed:
            status = Status.UNKNOWN
        if query.is_of_leading_causes:
            status, lower, upper = Status.ABSENT, 0, np.nanmin(numbers.values) - 1
    # The row -1 of an absent entry is the one that is appended.
    return pd.DataFrame(
        {
            "line": np.append(query.table.lines, footer.line)[grid.rows],
            "status": np.append(numbers.status, status)[grid.rows],
            "lower": np.append(shown_lower, lower)[grid.rows],
            "upper": np.append(numbers.upper, upper)[grid.rows],
        }
    )
