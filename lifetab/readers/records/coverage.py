"""Which months of a partial year the death records cover, judged by the days that have deaths."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

import numpy as np

from lifetab.readers.dates import DAYS, MONTH_ENDS
from lifetab.readers.table import Mask

SHORTEST_GAP = 8
# One area among many needs the stronger evidence.
ODDS_OF_ALL, ODDS_OF_AREA = 1e-4, 1e-7
EVERY_DAY: Mask = np.ones(DAYS, bool)


class Seen(NamedTuple):
    """The deaths of a month, and the first and last days of the year that have some."""

    month: int
    first_day: int
    last_day: int
    deaths: int


def covered_days(seen: Sequence[Seen], among: Mask, odds: float) -> Mask:
    """Those of some days that lie in no run without a death that chance would not leave."""
    has_deaths = np.zeros(DAYS, bool)
    for month in seen:
        has_deaths[month.first_day - 1 : month.last_day] = True
    days, total = np.flatnonzero(among), sum(month.deaths for month in seen)
    covered = among.copy()
    edges = np.flatnonzero(np.diff(~has_deaths[days], prepend=False, append=False))
    for start, end in edges.reshape(-1, 2):
        if end - start >= SHORTEST_GAP and (1 - (end - start) / len(days)) ** total < odds:
            covered[days[start:end]] = False
    return covered


def thin_months(seen: Sequence[Seen]) -> set[int]:
    """Months with under a third of the usual deaths, and a December that lacks its late ones."""
    usual = median(month.deaths for month in seen) if seen else 0
    least_in_december = min(0.6 * usual, usual - 4.5 * usual**0.5)
    return {
        month.month
        for month in seen
        if (usual >= 60 and month.deaths < usual / 3)
        or (month.month == 12 and month.deaths < least_in_december)
    }


def months_of(days: Mask, short: set[int]) -> dict[int, bool]:
    """Each month that has some of these days, and whether it is partial."""
    counts = np.add.reduceat(days.astype(int), MONTH_ENDS[:-1])
    return {
        month: bool(count < length) or month in short
        for month, (count, length) in enumerate(zip(counts, np.diff(MONTH_ENDS), strict=True), 1)
        if count
    }
