"""Add months up to years, across files. A year with fewer than twelve months is partial."""

import pandas as pd

from lifetab.readers.numbers import Status
from lifetab.readers.reading import cite, sum_counts

WHOLE_YEAR = 0xFFF  # one bit a month

_NOT_KEYS = {"file_id", "line", "status", "lower", "upper", "months"}


def add_up_months(pieces: pd.DataFrame, names: dict[int, str]) -> tuple[pd.DataFrame, list[str]]:
    """Yearly counts from counts that each cover some months, and any faults found."""
    keys = [column for column in pieces.columns if column not in _NOT_KEYS]
    pieces = pieces.sort_values(["status", "file_id", "line"], ignore_index=True)
    pieces["cell"] = pieces.groupby(keys, dropna=False, observed=True).ngroup()

    first = pieces.groupby(["cell", "months"])[["file_id", "line", "lower"]].transform("first")
    is_exact = (pieces["status"] == Status.EXACT) & (pieces["months"] > 0)
    clashes = pieces[is_exact & (pieces["lower"] != first["lower"])].drop_duplicates("file_id")
    faults = [
        f"{cite(pieces, row, names)} and {cite(first, row, names)} give different counts for the "
        "same month. Remove the file that is out of date."
        for row in clashes.index
    ]

    # Take single months before spans of months, and no piece that overlaps one already taken.
    pieces = pieces.drop_duplicates(["cell", "months"])
    taken = pd.Series(0, index=range(pieces["cell"].max() + 1)).to_numpy(copy=True)
    kept = []
    for months in sorted(map(int, pieces["months"].unique()), key=lambda m: (m.bit_count(), m)):
        group = pieces[pieces["months"] == months]
        group = group[taken[group["cell"]] & (months or WHOLE_YEAR) == 0]
        taken[group["cell"]] |= months or WHOLE_YEAR
        kept.append(group)
    in_order = pd.concat(kept).sort_values(["file_id", "line"])
    years = sum_counts(
        in_order,
        keys,
        file_id=("file_id", "first"),
        first_line=("line", "first"),
        months=("months", "sum"),
    )
    years["line"] = years.pop("first_line")
    years["is_partial"] |= years.pop("months") != WHOLE_YEAR
    return years, faults
