"""Counts of some months: as rows of their own, and added up to years across files.

A year with fewer than twelve whole months is partial.
"""

import calendar
import datetime
from collections.abc import Set
from typing import NamedTuple

import numpy as np
import pandas as pd

from lifetab.readers.numbers import Status
from lifetab.readers.reading import cite, sum_counts

WHOLE_YEAR = 0xFFF  # one bit a month

_NOT_KEYS = {"file_id", "line", "status", "lower", "upper", "months", "is_partial"}
_RELEASE = ["is_provisional", "data_as_of"]
_MIXED = (
    "The months of {year} add up to a year only with those of another date. An earlier count lacks "
    "late deaths, so life expectancy may be too high: export all twelve months at once."
)
_MONTH_OF_BITS = np.zeros(WHOLE_YEAR + 1, np.int8)
_MONTH_OF_BITS[1 << np.arange(12)] = np.arange(1, 13)


def last_day(year: int, month: int) -> datetime.date:
    return datetime.date(year, month, calendar.monthrange(year, month)[1])


def as_months(deaths: pd.DataFrame) -> pd.DataFrame:
    """The counts that cover one calendar month, with the columns of `raw.monthly_deaths`."""
    rows = deaths.assign(measure="deaths", month=_MONTH_OF_BITS[deaths["months"]])
    is_month = (rows["month"] > 0) & (rows["year_from"] == rows["year_to"])
    is_kept = is_month & (rows["status"] != Status.BLANK)
    return rows[is_kept].drop(columns="months")


class YearlySums(NamedTuple):
    rows: pd.DataFrame
    faults: list[str]
    notices: list[tuple[int, str, str]]


def add_up_months(parts: pd.DataFrame, names: dict[int, str], public: Set[object]) -> YearlySums:
    """Yearly counts from counts that each cover some months.

    Each date of the data gives its own sums, among which the models choose. Where the latest
    lacks some months of a year, they come from the latest that has them.
    """
    keys = [column for column in parts.columns if column not in {*_NOT_KEYS, *_RELEASE}]
    parts = parts.sort_values(["is_partial", "status", "file_id", "line"], ignore_index=True)
    parts["cell"] = parts.groupby(keys, dropna=False, observed=True, sort=False).ngroup()
    # The higher the better: final, or else later.
    days = parts["data_as_of"].rank(method="dense").fillna(0).astype("int64")
    parts["release"] = days.where(parts["is_provisional"], days.max() + 1)
    parts["count"] = parts.groupby(["cell", "release"]).ngroup()
    parts["is_public"] = parts["file_id"].isin(public)
    faults = _clashes(parts, names)

    parts = parts.drop_duplicates(["count", "months"])
    years = _summed(_without_overlaps(parts, "count"), "count").assign(is_mixed=False)
    latest = years.sort_values("release").drop_duplicates("cell", keep="last")
    has_others = years["cell"][years["cell"].duplicated()]
    short = latest["cell"][latest["is_partial"] & latest["cell"].isin(has_others)]
    if len(rest := parts[parts["cell"].isin(short) & ~parts["is_partial"]]):
        rest = rest.sort_values("release", ascending=False, kind="stable")
        mixed = _summed(_without_overlaps(rest.drop_duplicates(["cell", "months"]), "cell"), "cell")
        years = pd.concat([years, mixed[~mixed["is_partial"]].assign(is_mixed=True)])
        years = years.sort_values("is_partial", kind="stable").drop_duplicates(["cell", *_RELEASE])
    cells = parts.drop_duplicates("cell")[["cell", *keys]]
    years = years.merge(cells, on="cell")
    notices = [
        (file_id, "mixed_dates", _MIXED.format(year=year))
        for year, file_id in years[years["is_mixed"]].groupby("year_to")["file_id"].min().items()
    ]
    return YearlySums(years.drop(columns=["cell", "release", "is_mixed"]), faults, notices)


def _clashes(parts: pd.DataFrame, names: dict[int, str]) -> list[str]:
    """A fault for each file that contradicts another of the same date, or another final one."""
    same = ["count", "months", "is_partial"]
    first = parts.groupby(same)[["file_id", "line", "lower"]].transform("first")
    is_exact = (parts["status"] == Status.EXACT) & (parts["months"] > 0)
    clashes = parts[is_exact & (parts["lower"] != first["lower"])].drop_duplicates("file_id")
    return [
        f"{cite(parts, row, names)} and {cite(first, row, names)} give different counts for the "
        "same month. Remove the one that is out of date or, in the plain layout, tell them apart "
        "with the columns is_provisional and data_as_of."
        for row in clashes.index
    ]


def _without_overlaps(parts: pd.DataFrame, key: str) -> pd.DataFrame:
    """Take single months before spans of months, and none that overlaps one already taken."""
    taken = np.zeros(parts[key].max() + 1, np.int64)
    is_kept = np.zeros(len(parts), bool)
    keys, spans = parts[key].to_numpy(), parts["months"].to_numpy()
    for months in sorted(map(int, np.unique(spans)), key=lambda m: (m.bit_count(), m)):
        is_free = (spans == months) & (taken[keys] & (months or WHOLE_YEAR) == 0)
        taken[keys[is_free]] |= months or WHOLE_YEAR
        is_kept |= is_free
    return parts[is_kept]


def _summed(parts: pd.DataFrame, key: str) -> pd.DataFrame:
    years = sum_counts(
        parts.assign(key=parts[key]).sort_values(["is_public", "file_id", "line"]),
        ["key"],
        file_id=("file_id", "first"),
        first_line=("line", "first"),
        months=("months", "sum"),
        **{name: (name, "max") for name in ("cell", "release", "is_partial", *_RELEASE)},
    )
    years["line"] = years.pop("first_line")
    years["is_partial"] |= years.pop("months") != WHOLE_YEAR
    return years.drop(columns="key")
