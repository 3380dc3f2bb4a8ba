"""For `lifetab check`: the months from all causes, and what a nowcast or excess deaths lack."""

from collections.abc import Iterator
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from lifetab.commands import recipes
from lifetab.commands.recipes import Need
from lifetab.readers.spellings import period_text

BASELINE_YEARS, FEWEST_BASELINE_YEARS = 5, 3

_MONTHS = "(select *, year_to as year from raw.monthly_deaths where cause is null)"

_GIVEN = f"""
select area_type, count(distinct area_key), bool_or(age >= 0), data_as_of,
    strftime(min(make_date(year, month, 1)), '%Y-%m'),
    strftime(max(make_date(year, month, 1)), '%Y-%m'),
    list_sort(list(distinct format('{{}}-{{:02}}', year, month)) filter (is_partial))
from {_MONTHS} inner join raw.areas using (area_key)
group by area_type, data_as_of
order by area_type, data_as_of nulls first
"""

# Areas of one type that are alike in what they have make one entry. An area's unfinished year is
# its last with deaths, if those stop short.
_HELD = f"""
with months as (
    select area_key, year, month
    from {_MONTHS} where age >= 0 and not is_partial
    group by all having min(age) = 0 and max(age_end) = 200
),
by_month as (
    select area_key, list(distinct year) as begun from months group by all
),
by_year as (
    select area_key, list(distinct year_to) filter (measure = 'deaths') as deaths,
        list(distinct year_to) filter (measure = 'population') as people
    from (
        select series_id, measure from int_counts where age >= 0
        group by all having sum(age_end - age) = 200 and count(*) > 1
    ) inner join int_series_keys using (series_id)
    where year_from = year_to
    group by all
),
last_years as (
    select area_key, year, bool_and(is_partial) as is_unfinished
    from (
        select area_key, year_to as year, is_partial from raw.deaths
        union
        select area_key, year, true from {_MONTHS}
    )
    group by area_key, year
    qualify year = max(year) over (partition by area_key)
),
areas as (
    select area_key, area_type, area_name, year, is_unfinished,
        list_contains(begun, year) is true as has_months,
        list_contains(deaths, year - 1) is true as has_last_year,
        list_has_any(people, [year - 2, year - 1]) is true as has_people,
        len(list_intersect(deaths, $baseline)) >= $fewest is true as has_baseline,
        len(list_intersect(list_intersect(deaths, people), $baseline)) >= $fewest
            is true as has_baseline_people,
        area_key in (select area_key from {_MONTHS}) as is_monthly,
        list_sort(list_intersect(coalesce(people, []), $baseline)) as peopled_years
    from last_years
    inner join raw.areas using (area_key)
    left join by_month using (area_key)
    left join by_year using (area_key)
    where is_unfinished or is_monthly
)
select * exclude (area_key, area_name), min(area_name), count(*),
    list_sort(list(distinct left(area_key, 2)))
from areas group by all order by all
"""


class Entry(NamedTuple):
    text: str
    steps: tuple[str, ...] = ()
    """The files to get."""


class _Held(NamedTuple):
    area_type: str
    year: int
    is_unfinished: bool
    has_months: bool
    has_last_year: bool
    has_people: bool
    has_baseline: bool
    has_baseline_people: bool
    is_monthly: bool
    peopled_years: list[int]
    example: str
    area_count: int
    states: list[str]

    def need(self, first: int, last: int, is_provisional: bool = False) -> Need:
        states = tuple(self.states)
        held = frozenset((year, year) for year in self.peopled_years)
        return Need(first, last, self.area_type, states, False, is_provisional, held=held)


def given(connection: DuckDBPyConnection) -> Iterator[str]:
    """The months that there are, by type of area and date of the data."""
    for kind, count, has_ages, as_of, first, last, partial in connection.sql(_GIVEN).fetchall():
        yield (
            f"{kind}{f' ({count:,})' * (count > 1)}, {first} to {last}"
            f"{f', as of {as_of}' if as_of else ''}{'' if has_ages else ', all ages together'}"
            f"{'; partial: ' + ', '.join(partial) if partial else ''}"
        )


def prospects(connection: DuckDBPyConnection) -> Iterator[Entry]:
    """Whether the counts for a nowcast and for excess deaths are there, and if not, which."""
    baseline = _baseline(connection)
    parameters = {"baseline": baseline, "fewest": FEWEST_BASELINE_YEARS}
    entries: dict[tuple[str, str], list[tuple[_Held, tuple[str, ...]]]] = {}
    for held in map(_Held._make, connection.execute(_HELD, parameters).fetchall()):
        found = [*_nowcast(held)] if held.is_unfinished else []
        for entry in found + ([_excess(held, baseline)] if held.is_monthly else []):
            entries.setdefault((held.area_type, entry.text), []).append((held, entry.steps))
    for (_, text), alike in entries.items():
        more = sum(held.area_count for held, _ in alike) - 1
        where = min(held.example for held, _ in alike) + f" and {more:,} more" * bool(more)
        steps = dict.fromkeys(step for _, steps in alike for step in steps)
        yield Entry(f"{where}: {text}", tuple(steps))


def _baseline(connection: DuckDBPyConnection) -> list[int]:
    query = "select excess_baseline, baseline_year from raw.settings"
    [(chosen, last)] = connection.sql(query).fetchall()
    return sorted(chosen or range(last - BASELINE_YEARS + 1, last + 1))


def _nowcast(held: _Held) -> Iterator[Entry]:
    year, lacks = held.year, f"a nowcast of {held.year} lacks"
    if not (held.has_months and held.has_last_year):
        what = [f"a whole month of {year}"] * (not held.has_months)
        what += [f"all of {year - 1}"] * (not held.has_last_year)
        steps = recipes.months(held.need(year - 1, year, is_provisional=True))
        yield Entry(f"{lacks} deaths by age for {' and '.join(what)}", tuple(steps))
    if not held.has_people:
        steps = recipes.population(held.need(year - 2, year - 2))
        yield Entry(f"{lacks} the population by age of {year - 1} or {year - 2}", tuple(steps))
    if held.has_months and held.has_last_year and held.has_people:
        yield Entry(f"the counts for a nowcast of {year} are there")


def _excess(held: _Held, baseline: list[int]) -> Entry:
    first, last = baseline[0], baseline[-1]
    is_run = len(baseline) == last - first + 1
    if held.has_baseline_people:
        return Entry("the counts for excess deaths are there")
    what, recipe = "the population by age", recipes.population
    if not held.has_baseline:
        what, recipe = "deaths and population by age", recipes.deaths
    return Entry(
        f"excess deaths lack {what} for at least {FEWEST_BASELINE_YEARS} of the baseline years, "
        f"{period_text(first, last) if is_run else ', '.join(map(str, baseline))}",
        tuple(recipe(held.need(first, last))),
    )
