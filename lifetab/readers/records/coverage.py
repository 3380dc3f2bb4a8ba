"""Which days of a year the death records cover, judged by the days that have deaths.

A year is partial if it has a gap, which is a run of days without a death that chance would not
leave; a month with under a third of the usual deaths; or a December that lacks its late ones.
"""

import datetime
from collections import defaultdict
from statistics import median
from typing import NamedTuple

import numpy as np
from duckdb import DuckDBPyConnection

from lifetab.readers.dates import DAYS, MONTH_ENDS, day_text
from lifetab.readers.table import Mask

SHORTEST_GAP = 8
# One area among many needs the stronger evidence.
ODDS_OF_ALL, ODDS_OF_AREA = 1e-4, 1e-7

_MONTHS = """
select year, area_key, month, min(first_day), max(last_day), sum(deaths)::bigint, min(file_id)
from lifetab_dates
group by grouping sets ((year, month), (year, area_key, month))
order by year, area_key nulls first, month
"""

# Records without dates may hold the rest of an area's year, if they are more than a few.
_MARK = """
update raw.{table} as counts set is_partial = true
from (select unnest($years) as year, unnest($areas::varchar[]) as area_key) as partial
where file_id in (select file_id from lifetab_counts) and year_to = partial.year
    and counts.area_key = coalesce(partial.area_key, counts.area_key)
    and (year_to, counts.area_key) not in (
        select (year, area_key) from lifetab_counts group by year, area_key
        having sum(deaths) filter (file_id not in (select file_id from lifetab_dates))
            > sum(deaths) / 20
    )
"""

_DRAWN = """
update raw.{table} as counts set data_as_of = if(is_provisional, as_of, null),
    is_partial = is_partial or (as_of < make_date(year, 12, 31) and not is_dated)
from (
    select year, area_key, max(as_of) as as_of,
        bool_and(file_id in (select file_id from lifetab_dates)) as is_dated
    from lifetab_counts
    inner join (select unnest($files) as file_id, unnest($days::date[]) as as_of) using (file_id)
    group by all having count(as_of) = count(*)
) as drawn
where list_contains($files, file_id) and year_to = year and counts.area_key = drawn.area_key
"""


class Month(NamedTuple):
    """The deaths of a month, and the first and last days of the year that have some."""

    month: int
    first_day: int
    last_day: int
    deaths: int
    file_id: int


class Coverage:
    """The dated deaths of one year, in one area or in all. `most` is the largest year's."""

    def __init__(self, months: list[Month], odds: float, most: int = 0) -> None:
        self.months, self._odds = months, odds
        self.deaths = sum(month.deaths for month in months)
        self.is_minor = self.deaths * 20 < most
        usual = median(month.deaths for month in months)
        least_in_december = min(0.6 * usual, usual - 4.5 * usual**0.5)
        self.thin = {
            month.month: (month.first_day, month.last_day)
            for month in months
            if (usual >= 60 and month.deaths < usual / 3)
            or (month.month == 12 and month.deaths < least_in_december)
        }
        self.is_partial = bool(self.thin or self.gaps())

    def gaps(self, among: Mask | None = None) -> list[tuple[int, int]]:
        """The first and last day of each gap. If only some days are covered, only those count.
        A few deaths close together, beside the years that the files are for, leave a gap too."""
        before = range(DAYS + 1) if among is None else [0, *np.cumsum(among)]
        starts = [1, *(month.last_day + 1 for month in self.months)]
        ends = [*(month.first_day - 1 for month in self.months), DAYS]
        return [
            (start, end)
            for start, end in zip(starts, ends, strict=True)
            if (days := before[end] - before[start - 1]) >= SHORTEST_GAP
            and (
                (1 - days / before[DAYS]) ** self.deaths < self._odds
                or (self.is_minor and days > 301)
            )
        ]

    def days(self, among: Mask) -> Mask:
        """Those of some days that lie in no gap."""
        covered = among.copy()
        for start, end in self.gaps(among):
            covered[start - 1 : end] = False
        return covered

    def notice(self, year: int, area: str | None) -> str:
        """Why the year is partial. Among few deaths a day would be one person's, and the first
        and last days of a thin month would show how few its deaths are."""
        gaps = self.gaps()
        start, end = max(gaps or self.thin.values(), key=lambda days: days[1] - days[0])
        has_days = bool(gaps) and self.deaths >= DAYS

        def text(day: int) -> str:
            return day_text(year, day)[: None if has_days else -3]

        when = f"from {text(start)} to {text(end)}"
        if not gaps:
            how = "are far below the usual number "
            how += f"in {text(start)}" if text(start) == text(end) else when
        elif end == DAYS:
            how = f"end {'on' if has_days else 'in'} {text(start - 1)}"
        else:
            how = f"have none {when}"
        return (
            f"The deaths of {year}{f' in {area}' if area else ''} {how}, so the year is partial "
            "and has no yearly table. "
            + (
                "If it is unfinished, see the nowcasts mart; if not, add the rest of its records."
                if end > MONTH_ENDS[11]
                else "Add the records of the rest of the year."
            )
        )


Coverages = dict[tuple[int, str | None], Coverage]
"""By year, and by area or for all areas (None)."""


def judge(connection: DuckDBPyConnection) -> Coverages:
    months = defaultdict(list)
    for year, area_key, *month in connection.execute(_MONTHS).fetchall():
        months[year, area_key].append(Month(*month))
    years = (found for (_, area_key), found in months.items() if area_key is None)
    most = max((sum(month.deaths for month in found) for found in years), default=0)
    return {
        key: Coverage(found, ODDS_OF_AREA) if key[1] else Coverage(found, ODDS_OF_ALL, most)
        for key, found in months.items()
    }


def mark_partial_years(
    connection: DuckDBPyConnection, coverages: Coverages, names: dict[str, str]
) -> list[tuple[int, str, str]]:
    """Mark the raw rows of each partial year, and return a notice of it, by file."""
    partial = {key: found for key, found in coverages.items() if found.is_partial}
    if not partial:
        return []
    keys = {"years": [year for year, _ in partial], "areas": [area for _, area in partial]}
    marked = [
        connection.execute(_MARK.format(table=table), keys).fetchall()[0][0]
        for table in ("deaths", "cause_deaths")
    ]
    return [
        (
            min(month.file_id for month in found.months),
            "records_partial_year",
            found.notice(year, area and names[area]),
        )
        for (year, area), found in partial.items()
        if any(marked) and (area is None or (year, None) not in partial)
    ]


def mark_early_extracts(
    connection: DuckDBPyConnection, as_of: dict[int, datetime.date | None]
) -> list[tuple[int, str, str]]:
    """Date the provisional counts of extracts. One without dates ends on the day it was drawn."""
    if not any(as_of.values()):
        return []
    keys = {"files": [*as_of], "days": [*as_of.values()]}
    for table in ("deaths", "cause_deaths"):
        connection.execute(_DRAWN.format(table=table), keys)
    message = (
        "Its as_of lies inside the year of some deaths that have no date, so that year is partial "
        "and has no yearly table. Add the rest of the year, or give date_of_death."
    )
    short = """select min(file_id) from raw.deaths where is_partial and list_contains(?, file_id)
        and year_to not in (select year from lifetab_dates)"""
    [(file_id,)] = connection.execute(short, [[*as_of]]).fetchall()
    return [(file_id, "records_partial_year", message)] if file_id else []
