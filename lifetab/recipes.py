"""The exact WONDER queries and Census files that supply what an input lacks."""

from dataclasses import dataclass

from lifetab.readers.spellings import period_text

_WONDER = "https://wonder.cdc.gov"
_CENSUS = "https://www2.census.gov/programs-surveys/popest/datasets"
_FIRST_SINGLE_RACE_YEAR = 2018
_FIRST_NATALITY_YEAR = 2007
_MOST_GROUPINGS = 5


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

    @property
    def is_public(self) -> bool:
        return self.area_type != "custom"


def deaths(need: Need) -> list[str]:
    """Deaths and population by age."""
    if not need.is_public:
        return [_own_counts(need, "deaths")]
    return [_mortality_query(need, "Five-Year Age Groups"), *oldest_population(need)]


def oldest_population(need: Need) -> list[str]:
    """WONDER has the population at 85+ only in ten-year groups, and not for counties."""
    if need.area_type == "state":
        return [_mortality_query(need, "Ten-Year Age Groups")]
    return population(need)


def population(need: Need) -> list[str]:
    """The resident population of each period's own vintage."""
    if not need.is_public:
        return [_own_counts(need, "population")]
    if need.year_from <= 2010 and need.area_type != "county":
        return [_mortality_query(need, "Ten-Year Age Groups")]
    years = range(max(need.year_from, 2011), max(need.year_to, 2011) + 1)
    vintages = years[-1:] if need.is_pooled and need.area_type != "nation" else years
    return [f"Census file {url}" for year in vintages for url in _census_files(need, year)]


def _census_files(need: Need, year: int) -> list[str]:
    base = 2020 if year > 2020 else 2010
    if need.area_type == "nation":
        july = 2 * (year - base + 1)  # two files a year
        names = [f"national/asrh/nc-est{year}-alldata-r-file{july:02}.csv"]
    elif need.area_type == "state":
        names = [f"state/asrh/sc-est{year}-alldata6.csv"]
    else:
        layout = "alldata" if need.has_groups else "agesex"
        states = need.states if len(need.states) <= 3 else ("<state-FIPS-code>",)
        names = [f"counties/asrh/cc-est{year}-{layout}-{state}.csv" for state in states]
    return [f"{_CENSUS}/{base}-{year}/{name}" for name in names]


def births(need: Need) -> list[str]:
    """An infant who died may have been born the year before, so that year is needed too."""
    if not need.is_public or need.year_from <= _FIRST_NATALITY_YEAR:
        return [
            f"A file in the plain layout with the columns year, area and births, for "
            f"{period_text(need.year_from - 1, need.year_to)}."
        ]
    groups = ["Mother's Hispanic Origin", "Mother's Single Race 6"] * need.has_groups
    groupings = [*_place(need), "Year", "Sex", *groups]
    years = period_text(need.year_from - 1, need.year_to)
    return [_query("Natality", "natality-current", groupings, years)]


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
    return [f"Export {need.year_to} again with all twelve months, from October {need.year_to + 1}."]


def _mortality_query(need: Need, ages: str) -> str:
    if need.is_provisional:
        database, page = "Provisional Mortality Statistics", "mcd-icd10-provisional"
    elif need.year_from >= _FIRST_SINGLE_RACE_YEAR:
        database, page = "Underlying Cause of Death, Single Race", "ucd-icd10-expanded"
    else:
        database, page = "Underlying Cause of Death, 1999-2020", "ucd-icd10"
    race = "Single Race 6" if need.year_from >= _FIRST_SINGLE_RACE_YEAR else "Race"
    places = [f"Residence {place}" if need.is_provisional else place for place in _place(need)]
    groupings = [*places, "Sex", ages, *["Hispanic Origin", race] * need.has_groups]
    years = period_text(need.year_from, need.year_to)
    if not need.is_pooled and len(groupings) < _MOST_GROUPINGS:
        groupings.insert(len(places), "Year")
    elif not need.is_pooled and need.year_from < need.year_to:
        years += ", one export a year"
    return _query(database, page, groupings, years)


def _query(database: str, page: str, groupings: list[str], years: str) -> str:
    return (
        f'CDC WONDER "{database}" ({_WONDER}/{page}.html): group by {"; ".join(groupings)}; '
        f"select {years}; tick Show Zero Values, Show Suppressed Values and "
        "Export Results."
    )


def _place(need: Need) -> list[str]:
    return [] if need.area_type == "nation" else [need.area_type.title()]


def _own_counts(need: Need, measure: str) -> str:
    return (
        f"A file in the plain layout with the columns year, area, sex, age and {measure}, for "
        f"{period_text(need.year_from, need.year_to)} and every age group from 0 to 85+."
    )
