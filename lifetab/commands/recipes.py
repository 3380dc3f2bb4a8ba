"""The exact WONDER queries and Census files that supply what an input lacks."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

from lifetab.readers.spellings import period_text
from lifetab.seeds import read_seed

_WONDER = "https://wonder.cdc.gov"
_CENSUS = "https://www2.census.gov/programs-surveys/popest/datasets"
_FIRST_SINGLE_RACE_YEAR = 2018
_LAST_BRIDGED_YEAR = 2020
_FIRST_NATALITY_YEAR = 2007
_FIRST_EXPANDED_NATALITY_YEAR = 2016
_FIRST_CENSUS_YEAR = 2010
_MOST_GROUPINGS = 5
_MOST_ROWS = 75_000
_FIRST_WONDER_YEAR = 1999
_VALUES = {"Sex": 2, "Five-Year": 23, "Ten-Year": 12, "Origin": 4, "Race": 7, "Month": 12}
"""The most rows that a grouping gives, by a word of its name."""


@dataclass(frozen=True)
class Need:
    """Tables of one kind of area that lack the same thing, in a run of years or a pooled period."""

    year_from: int
    year_to: int
    area_type: str
    states: tuple[str, ...]  # FIPS codes of the states that the areas are, or lie in
    has_groups: bool
    is_provisional: bool
    is_pooled: bool = False
    held: frozenset[tuple[int, int]] = frozenset()  # years and vintages that Census files give

    @property
    def is_public(self) -> bool:
        return self.area_type != "custom"


def deaths(need: Need) -> list[str]:
    """Deaths and population by age."""
    if not need.is_public:
        return [_own_counts(need, "deaths")]
    if need.area_type == "county" and need.is_pooled:
        # Fewer of the oldest counts are hidden in one group.
        under_85 = '"< 1 year" to "80-84 years"'
        queries = _mortality_queries(need, "Five-Year Age Groups", under_85)
        queries += _mortality_queries(need, "Ten-Year Age Groups", '"85+ years"')
    else:
        queries = _mortality_queries(need, "Five-Year Age Groups")
    return [*queries, *oldest_population(need)]


def infant_deaths(need: Need) -> list[str]:
    if not need.is_public:
        return [_own_counts(need, "deaths")]
    return _mortality_queries(need, "Five-Year Age Groups", '"< 1 year"')


def oldest_population(need: Need) -> list[str]:
    """WONDER has the population at 85+ only in ten-year groups. Of a county's, it lacks that and
    the population under 5."""
    if need.area_type == "state":
        return _mortality_queries(need, "Ten-Year Age Groups")
    return population(need)


def population(need: Need) -> list[str]:
    """The resident population of each year's own vintage. A pooled period takes, for each decade
    that it touches, the vintage of its last year there: no file reaches back past its census."""
    if not need.is_public:
        return [_own_counts(need, "population")]
    steps = []
    if need.year_from < _FIRST_CENSUS_YEAR:
        early = replace(need, year_to=min(need.year_to, _FIRST_CENSUS_YEAR - 1))
        if need.area_type == "county":
            steps = [_own_counts(early, "population")]
        else:
            steps = _mortality_queries(replace(early, is_pooled=False), "Ten-Year Age Groups")
    by_file = defaultdict(list)
    for year in range(max(need.year_from, _FIRST_CENSUS_YEAR), need.year_to + 1):
        vintage = max(year, _FIRST_CENSUS_YEAR + 1)
        if need.is_pooled:
            vintage = max(vintage, 2019 if year < 2020 < need.year_to else need.year_to)
        if not any(held == year and (need.is_pooled or of == vintage) for held, of in need.held):
            for url in _census_files(need, year, vintage):
                by_file[url].append(year)
    return steps + [
        f"for {period_text(years[0], years[-1])}, Census file {url}"
        for url, years in by_file.items()
    ]


def _census_files(need: Need, year: int, vintage: int) -> list[str]:
    base = 2020 if vintage > 2020 else 2010
    endings = [""]
    if need.area_type == "nation":
        july = 2 * (year - base + 1)  # two files a year
        folder, name = "national", f"nc-est{vintage}-alldata-r-file{july:02}"
    elif need.area_type == "state":
        folder, name = "state", f"sc-est{vintage}-alldata6"
    else:
        folder, name = "counties", f"cc-est{vintage}-{'alldata' if need.has_groups else 'agesex'}"
        if len(need.states) <= 3:
            endings = [f"-{state}" for state in need.states]
        elif vintage == 2021:
            name = "cc-est2021-all"
        elif need.has_groups or vintage < 2020:
            name = f"cc-est{vintage}-alldata"
        else:
            name += "-all"
    if vintage == 2020:
        name = name.upper().replace("FILE", "File")
    return [f"{_CENSUS}/{base}-{vintage}/{folder}/asrh/{name}{ending}.csv" for ending in endings]


def births(need: Need) -> list[str]:
    """An infant who died may have been born the year before, so that year is needed too."""
    years = period_text(need.year_from - 1, need.year_to)
    first = _FIRST_EXPANDED_NATALITY_YEAR if need.has_groups else _FIRST_NATALITY_YEAR
    if not need.is_public or need.year_from <= first:
        columns = "year, area, population_group" if need.has_groups else "year, area"
        return [f"A file in the plain layout with the columns {columns} and births, for {years}."]
    need = replace(need, year_from=need.year_from - 1, is_pooled=False)
    if not need.has_groups:
        return [_query("Natality", "natality-current", [*_place(need), "Year", "Sex"], need)]
    places = [f"{place} of Residence" for place in _place(need)]
    groups = ["Mother's Hispanic Origin", "Mother's Single Race 6"]
    groupings = [*places, "Year", "Sex of Infant", *groups]
    return [_query("Natality, expanded", "natality-expanded-current", groupings, need)]


def reference(need: Need) -> list[str]:
    """What replaces the vital route."""
    if need.area_type not in ("nation", "state"):
        return ["Medicare counts in the plain layout (medicare_deaths, medicare_population)."]
    return [
        "The NCHS life table workbooks of another year for the same areas "
        "(https://www.cdc.gov/nchs/products/life_tables.htm), with that year's deaths and "
        "population; or Medicare counts in the plain layout."
    ]


def whole_year(need: Need) -> list[str]:
    return [
        f"For a yearly table, export {need.year_to} again with all twelve months, from October "
        f"{need.year_to + 1}. An unfinished year can have a nowcast."
    ]


def months(need: Need) -> list[str]:
    """Deaths by month and age. The provisional database has the final years from 2018 too."""
    if not need.is_public:
        return [_own_counts(need, "deaths", keys="year, month, area, sex, age")]
    return [
        _query(*_database(part), [*_residence(part), "Month", "Five-Year Age Groups"], part)
        for part in _by_database(need)
    ]


def _mortality_queries(need: Need, ages: str, only: str = "") -> list[str]:
    steps = [_mortality_query(part, ages, only) for part in _by_database(need)]
    if need.is_pooled and len(steps) > 1:
        steps[-1] += f" Then set pool_years to {need.year_to - need.year_from + 1}."
    if need.year_from < _FIRST_WONDER_YEAR:
        early = replace(need, year_to=min(need.year_to, _FIRST_WONDER_YEAR - 1))
        steps.insert(0, _own_counts(early, "deaths"))
    return steps


def _by_database(need: Need) -> list[Need]:
    """No database has both 2017 and 2021, nor a provisional one 2017, so such years are split."""
    first = max(need.year_from, _FIRST_WONDER_YEAR)
    is_late = need.is_provisional or need.year_to > _LAST_BRIDGED_YEAR
    if first >= _FIRST_SINGLE_RACE_YEAR or not is_late:
        return [replace(need, year_from=first)] * (first <= need.year_to)
    need = replace(need, is_pooled=False)
    last = min(need.year_to, _FIRST_SINGLE_RACE_YEAR - 1)
    early = replace(need, year_from=first, year_to=last, is_provisional=False)
    parts = early, replace(need, year_from=_FIRST_SINGLE_RACE_YEAR)
    return [part for part in parts if part.year_from <= part.year_to]


def _database(need: Need) -> tuple[str, str]:
    """The name and page of a mortality database."""
    if need.is_provisional:
        return "Provisional Mortality Statistics", "mcd-icd10-provisional"
    if need.year_from >= _FIRST_SINGLE_RACE_YEAR:
        return "Underlying Cause of Death, Single Race", "ucd-icd10-expanded"
    return "Underlying Cause of Death, 1999-2020", "ucd-icd10"


def _residence(need: Need) -> list[str]:
    return [f"Residence {place}" if need.is_provisional else place for place in _place(need)]


def _mortality_query(need: Need, ages: str, only: str) -> str:
    race = "Single Race 6" if need.year_from >= _FIRST_SINGLE_RACE_YEAR else "Race"
    places = _residence(need)
    groupings = [*places, "Sex", ages, *["Hispanic Origin", race] * need.has_groups]
    if not need.is_pooled and len(groupings) < _MOST_GROUPINGS:
        groupings.insert(len(places), "Year")
    return _query(*_database(need), groupings, need, f", and the ages {only}" * bool(only))


def _query(database: str, page: str, groupings: list[str], need: Need, only: str = "") -> str:
    """A query that would pass WONDER's limit of rows is split by area."""
    selection = period_text(need.year_from, need.year_to) + only
    years = 1 if need.is_pooled else need.year_to - need.year_from + 1
    if years > 1 and not {"Year", "Month"} & {*groupings}:
        selection, years = selection + ", one export a year", 1
    words = [word for name in groupings for word in name.split()]
    most = _MOST_ROWS // (years * math.prod(_VALUES.get(word, 1) for word in words))
    states = [state for state in read_seed("states") if state["area_code"] != "00"]
    chosen = [state for state in states if state["area_code"] in need.states] or states
    if need.area_type == "county" and len(chosen) < len(states):
        selection += f", in {', '.join(state['postal_code'] for state in chosen)}"
    counts = {"state": len(states), "county": sum(int(state["county_count"]) for state in chosen)}
    if counts.get(need.area_type, 1) > most:
        selection += f", with at most {most:,} areas in an export"
    return (
        f'CDC WONDER "{database}" ({_WONDER}/{page}.html): group by {"; ".join(groupings)}; '
        f"select {selection}; tick Show Zero Values, Show Suppressed Values and Export Results."
    )


def _place(need: Need) -> list[str]:
    return [] if need.area_type == "nation" else [need.area_type.title()]


def _own_counts(need: Need, measure: str, keys: str = "year, area, sex, age") -> str:
    return (
        f"A file in the plain layout with the columns {keys} and {measure}, for "
        f"{period_text(need.year_from, need.year_to)} and every age group from 0 to 85+."
    )
