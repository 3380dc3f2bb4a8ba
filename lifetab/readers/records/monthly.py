"""Dated death records as counts by month, on the abridged ages.

The nation and states always get them. Smaller areas do where that is cheap.
"""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import duckdb
import numpy as np
import pyarrow as pa

from lifetab.readers import dates
from lifetab.readers.months import last_day
from lifetab.readers.raw import OPEN_END
from lifetab.readers.records.counts import AGE_STARTS, CELL, COUNTED_UNDER, Lookup, count_into
from lifetab.readers.records.coverage import Coverages
from lifetab.readers.table import Mask
from lifetab.seeds import read_seed

MOST_PLACES = 300  # in one file: the counties of any state, but not those of all
MOST_SMALL_CELLS = 300_000
LARGE_DEATHS = 1_000  # a year
MOST_UNDATED = 0.005

_AGES = [age for age in AGE_STARTS if age not in (2, 3, 4)]
_KEYS = ("year", "area_key", "sex", "population_group", "race_basis", "is_provisional", "age")

_NO_DATE = (
    "The months of {year} are taken to be as of its latest death. If the records were drawn "
    "later, that overstates the deaths still to come: give the day as as_of in lifetab.yml."
)
_TOO_EARLY = (
    "Some deaths come after the as_of in lifetab.yml, so their months are partial. Set it to the "
    "day on which the records were drawn."
)

# The month comes as a number like 202309, or 9 where the date has no year.
_COUNT = """
insert into lifetab_months by name
select * replace (month % 100 as month),
    if(area_key similar to '[0-9]{2}|[0-9]{5}', left(area_key, 2), null) as state
from counts where month % 100 > 0 and month // 100 in (0, year)
"""

# As in the yearly counts, where a state's own records were moved to its unknown county.
_UNKNOWN_COUNTY = """
update lifetab_months set area_key = state || '999'
where area_key = state and not list_contains($wide::integer[], file_id)
    and (year, area_key) not in (select (year, area_key) from lifetab_counts where not is_repeat)
"""

# A death counts for its area and its state. Those whose area was not kept have only the state.
_PLACED = """(
    select * exclude (state) from lifetab_months where len(area_key) > 2
    union all by name
    select * exclude (state) replace (state as area_key) from lifetab_months where state is not null
)"""

# The series that the records have by year, and a state's if they have each of its counties.
_SERIES = """
create or replace temp table lifetab_series as
with given as (
    select year_to as year, area_key, sex, population_group, race_basis, is_provisional, file_id
    from raw.deaths where file_id in (select file_id from lifetab_counts) and age = 0
),
of_states as (
    select year, left(area_key, 2) as state, sex, population_group, race_basis, is_provisional,
        min(file_id) as file_id
    from given
    inner join (select unnest($states) as code, unnest($counties) as counties)
        on left(area_key, 2) = code
    where area_key similar to '[0-9]{5}' and area_key not like '__999'
    group by year, state, sex, population_group, race_basis, is_provisional, counties
    having count(*) >= counties
)
from given
union all by name
select * rename (state as area_key) from of_states
where (year, state) not in (select (year, area_key) from given)
"""

# Each year and area with some deaths by month: all its deaths, those with a month, its series.
_TOTALS = f"""
with counted as (
    select year, area_key, sum(deaths) as deaths, bool_or(list_contains($wide, file_id)) as is_wide
    from lifetab_counts group by all
),
of_states as (
    select year, left(area_key, 2) as area_key, sum(deaths) as state_deaths
    from lifetab_counts where not is_repeat and area_key similar to '[0-9]{{5}}' group by 1, 2
),
dated as (
    select year, area_key, sum(deaths) as dated from {_PLACED} group by all
),
series as (
    select year, area_key, count(*) as series, min(file_id) as file_id
    from lifetab_series group by all
)
select year, area_key, file_id, series,
    coalesce(deaths, state_deaths, 0)::bigint, coalesce(dated, 0)::bigint
from series
left join counted using (year, area_key)
left join of_states using (year, area_key)
left join dated using (year, area_key)
where year in (select year from dated)
    and (len(area_key) = 2 or not coalesce(is_wide, len($wide) > 0))
order by all
"""

_INSERT = f"""
insert into raw.monthly_deaths by name
with counts as (
    select {CELL}, month, age, sum(deaths) as deaths from {_PLACED} {COUNTED_UNDER}
    group by all
)
select series.file_id, 1 as line, 'deaths' as measure, series.year as year_from,
    series.year as year_to, months.month, series.area_key, series.sex,
    series.population_group, series.race_basis, ages.age, ages.age_end, months.is_partial,
    series.is_provisional or months.is_unfinished as is_provisional, months.data_as_of,
    coalesce(counts.deaths, 0) as value, value as lower, value as upper
from lifetab_series as series
inner join lifetab_covered as months
    on series.year = months.year and series.area_key = months.area_key
cross join (select unnest($ages) as age, unnest($ends) as age_end) as ages
left join counts on counts.age = ages.age and counts.month = months.month
    and {" and ".join(f"counts.{key} is not distinct from series.{key}" for key in _KEYS[:-1])}
"""


class _Total(NamedTuple):
    year: int
    area_key: str
    file_id: int
    series: int
    deaths: int
    dated: int


class _Year(NamedTuple):
    """What all the records of a year cover."""

    days: Mask
    short_months: set[int]
    is_unfinished: bool = False
    as_of: datetime.date | None = None


class RecordMonths:
    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        self._as_of: dict[int, datetime.date | None] = {}  # of each file
        self._wide: list[int] = []
        self._notices: list[tuple[int, str, str]] = []

    def add(
        self, file_id: int, lookups: dict[str, Lookup], spans: Lookup, as_of: datetime.date | None
    ) -> None:
        """Count the view `lifetab_records` by month. `spans` has the days of each date."""
        if not any(span and span.month for span in spans.values):
            return
        self._as_of[file_id] = as_of
        keys = {name: lookups[name] for name in _KEYS}
        places, ages = keys["area_key"], keys["age"]
        if len({*places.values}) > MOST_PLACES:
            self._wide.append(file_id)
            keys["area_key"] = Lookup(places.keys, [_state(key) or "" for key in places.values])
        keys["age"] = Lookup(ages.keys, [1 if 1 < age < 5 else age for age in ages.values])
        numbers = [(span.year or 0) * 100 + span.month if span else 0 for span in spans.values]
        keys["month"] = Lookup(spans.keys, numbers)
        count_into(self._connection, _COUNT, file_id, keys)

    def finish(self, coverages: Coverages) -> list[tuple[int, str, str]]:
        """Write the months, once the years are written. Returns notices by file."""
        if not self._as_of:
            return []
        connection = self._connection
        connection.execute(_UNKNOWN_COUNTY, {"wide": self._wide})
        counties = {r["area_code"]: int(r["county_count"] or 0) for r in read_seed("states")}
        connection.execute(_SERIES, {"states": [*counties], "counties": [*counties.values()]})
        rows = connection.execute(_TOTALS, {"wide": self._wide}).fetchall()
        totals = _affordable(self._dated([_Total(*row) for row in rows]))
        if months := list(self._months(totals, coverages)):
            names = ["year", "area_key", "month", "is_partial", "is_unfinished", "data_as_of"]
            columns = [list(column) for column in zip(*months, strict=True)]
            covered = pa.table([*columns[:-1], pa.array(columns[-1], pa.date32())], names)
            connection.register("lifetab_covered", covered)
            ages = {"ages": _AGES, "ends": [*_AGES[1:], OPEN_END]}
            connection.execute(_INSERT, ages | {"has_unknown_sex": True})
            connection.unregister("lifetab_covered")
        connection.execute("drop table lifetab_series")
        return self._notices

    def _dated(self, totals: list[_Total]) -> list[_Total]:
        """The areas and years whose months hold all their deaths, or very nearly."""
        lacking = [t for t in totals if t.dated and t.dated < t.deaths]
        if lacking:
            message = (
                f"Some deaths of {', '.join(map(str, sorted({t.year for t in lacking})))} have no "
                "month of that year, so they count in no month. An area in which they are over "
                f"{MOST_UNDATED:.1%} of a year's deaths has no months in that year."
            )
            self._notices.append((lacking[0].file_id, "records_without_month", message))
        return [t for t in totals if abs(t.deaths - t.dated) <= MOST_UNDATED * t.deaths]

    def _months(
        self, totals: list[_Total], coverages: Coverages
    ) -> Iterator[tuple[int, str, int, bool, bool, datetime.date | None]]:
        years = self._years(coverages)
        # A state is no better covered than any of its counties.
        limits = defaultdict(list)
        for (year, key), own in coverages.items():
            if key and (own.is_partial or coverages[year, None].is_partial):
                for holder in {key, _state(key) if own.is_partial else key}:
                    limits[year, holder].append(own)
        for year, key, *_ in totals:
            whole = years[year]
            days, short = whole.days, whole.short_months
            for own in limits[year, key]:
                days, short = days & own.days(whole.days), short | own.thin.keys()
            for month, found in enumerate(np.split(days, dates.MONTH_ENDS[1:-1]), start=1):
                if found.any():
                    is_early = whole.as_of is not None and whole.as_of < last_day(year, month)
                    is_short = not found.all() or month in short or is_early
                    yield year, key, month, is_short, whole.is_unfinished, whole.as_of

    def _years(self, coverages: Coverages) -> dict[int, _Year]:
        """From the last year back: the files of an unfinished one share its date."""
        rows = self._connection.execute(
            "select year, list(distinct file_id), max(last_day), arg_max(has_days, last_day) "
            "from lifetab_dates group by year order by year desc"
        ).fetchall()
        years: dict[int, _Year] = {}
        is_last = True
        for year, files, day, has_days in rows:
            as_of = max(filter(None, map(self._as_of.get, files)), default=None)
            latest = datetime.date.fromisoformat(dates.day_text(year, day))
            if as_of and is_last and as_of < (latest if has_days else latest.replace(day=1)):
                self._notices.append((max(files), "records_as_of", _TOO_EARLY))
            whole = coverages[year, None]
            if whole.is_partial and whole.is_minor and len(whole.months) < 3:
                # A few deaths, in a year beside those that the files are for, cover no month.
                years[year] = _Year(np.zeros(dates.DAYS, bool), set())
                continue
            days, short = whole.days(np.ones(dates.DAYS, bool)), set(whole.thin)
            is_unfinished, is_last = is_last and (not days[-1] or 12 in short), False
            # Without its day, a death in the last month does not show that the month is over.
            if not (days[-1] or has_days or as_of):
                short.add(whole.months[-1].month)
            if is_unfinished and as_of is None:
                as_of = latest
                self._as_of |= dict.fromkeys(files, as_of)
                self._notices.append((max(files), "records_as_of", _NO_DATE.format(year=year)))
            years[year] = _Year(days, short, is_unfinished, as_of)
        return years


def _state(area_key: str) -> str | None:
    """The nation or state that an area is, or the state of a county."""
    return area_key[:2] if area_key.isdigit() and len(area_key) in (2, 5) else None


def _affordable(totals: list[_Total]) -> list[_Total]:
    """All areas if the smaller ones have few cells between them, else the large ones."""
    series = sum(total.series for total in totals if len(total.area_key) > 2)
    if series * 12 * len(_AGES) <= MOST_SMALL_CELLS:
        return totals
    large = {total.area_key for total in totals if total.deaths >= LARGE_DEATHS}
    return [total for total in totals if len(total.area_key) == 2 or total.area_key in large]
