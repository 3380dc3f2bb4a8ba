"""The Census Bureau's population estimates in CSV: by month, or with a column for each year."""

import re

import pandas as pd

from lifetab.readers import areas
from lifetab.readers.census.common import (
    AGE_OF_GROUP,
    ALL_AGES_CODE,
    FIVE_YEAR_AGES,
    SINGLE_AGES,
    by_group_columns,
    census_reading,
    is_named_2000s_intercensal,
    named_vintage,
    read_codes,
    read_county_columns,
    read_people,
    required_column,
    vintage_ending,
)
from lifetab.readers.census.counties import read_counties
from lifetab.readers.header import Header
from lifetab.readers.reading import Reading, key_frame
from lifetab.readers.spellings import parse_year
from lifetab.readers.table import Coded, Integers, Table

# Where a year has an estimate for April too, its columns start with the month.
_YEAR_COLUMN = re.compile(r"popest(?:imate)?(?:0?7)?(\d{4})(civ)?")
_NATIONAL_AGES = range(101)
_SEXES = {0: "total", 1: "male", 2: "female"}
_RACES = dict(
    enumerate(("nh_white", "nh_black", "nh_aian", "nh_asian", "nh_nhopi", "nh_multiracial"), 1)
)


def is_census(header: Header) -> bool:
    keys = set(header.keys)
    is_by_year = any(map(_YEAR_COLUMN.fullmatch, keys))
    return is_by_year or {"totmale", "totfemale"} <= keys or {"sumlev", "stname"} <= keys


def read_census(header: Header) -> Reading:
    table = header.rows()
    if any(map(_YEAR_COLUMN.fullmatch, table.keys)):
        return _by_year_columns(table)
    return _national_months(table) if "month" in table.keys else read_counties(table)


def _by_year_columns(table: Table) -> Reading:
    """Files with a column a year: AGESEX, the states' ALLDATA, and the counties' of the 2000s."""
    years = {int(m[1]): m[0] for m in map(_YEAR_COLUMN.fullmatch, table.keys) if m}
    is_civilian = any(key.endswith("civ") for key in years.values())
    is_grouped = "agegrp" in table.keys
    if is_grouped:
        ages = read_codes(table, "agegrp", AGE_OF_GROUP)
    else:
        ages = read_codes(table, "age", [*_NATIONAL_AGES, ALL_AGES_CODE])
    sexes = read_codes(table, "sex", _SEXES)
    places = _places(table, is_civilian)
    has_race = "race" in table.keys or "origin" in table.keys
    origins = read_codes(table, "origin", range(3)) if has_race else None
    races = read_codes(table, "race", range(7)) if has_race else None
    people = {year: read_people(table, key) for year, key in years.items()}
    rows = key_frame(table, area=places).assign(
        sex=sexes.labels(_SEXES.get),
        age=ages.array(AGE_OF_GROUP.get if is_grouped else int),
        population_group="all",
    )
    values = pd.DataFrame(people)
    if origins and races:
        rows, values = _sum_races(table, rows, values, origins.array(int), races.array(int))
    frames = [rows.assign(year_to=year, lower=values[year]) for year in years]
    # An intercensal file ends with the census that follows its base.
    of_2000s = is_named_2000s_intercensal(table.name) or (
        "census2010pop" in table.keys and min(years) < 2010
    )
    of_2010s = "census2020pop" in table.keys and max(years) < 2020
    vintage = None if of_2000s else vintage_ending(table.name, 2020 if of_2010s else max(years))
    single = _NATIONAL_AGES if table.find("state", "name") is None else SINGLE_AGES
    starts = FIVE_YEAR_AGES if is_grouped else single
    return census_reading(
        table, frames, places.values, vintage, starts, is_civilian, of_2000s or of_2010s
    )


def _places(table: Table, is_civilian: bool) -> Coded[areas.Area]:
    if "county" in table.keys or "ctyname" in table.keys:
        return read_county_columns(table)
    state = table.find("state", "name")
    if state is None and (is_civilian or "sumlev" in table.keys or "agegrp" in table.keys):
        required_column(table, "state")
    return table.parse(lambda text: areas.parse_state(text if state is not None else "US"), state)


def _sum_races(
    table: Table, rows: pd.DataFrame, values: pd.DataFrame, origins: Integers, races: Integers
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """ORIGIN 0 is everyone, 1 non-Hispanic and 2 Hispanic. Few files have RACE 0, all races, so
    the six races are added up."""
    keys = ["area_key", "sex", "age", "origin"]
    frame = pd.concat([rows.assign(origin=origins, race=races), values], axis=1)
    frame = frame[~frame.drop(columns="line").duplicated()]
    frame["race"] = frame["race"].where(frame["race"] > 0)
    cells = frame.groupby(keys, observed=True)["race"]
    is_bad = (cells.transform("count") != 6) | (cells.transform("nunique") != 6)
    if is_bad.any():
        raise table.error(
            "this age does not have one row for each of the six races alone. The file is cut "
            "short, or it is ALLDATA5, whose races overlap: download ALLDATA6.",
            int(frame["line"][is_bad].iloc[0]),
        )
    frame = frame.dropna(subset="race")
    totals = frame["origin"].map({0: "all", 2: "hispanic"})
    frame["population_group"] = totals.fillna(frame["race"].map(_RACES))
    sums = frame.groupby([*keys[:3], "population_group"], observed=True, as_index=False).agg(
        {"line": "min", **dict.fromkeys(values.columns, "sum")}
    )
    return sums[rows.columns], sums[values.columns]


def _national_months(table: Table) -> Reading:
    """The nation's ALLDATA files: half a year of months, of which July is the estimate."""
    universes = {text.upper() for text in table.texts(required_column(table, "universe")).values}
    if universes not in ({"R"}, {"C"}):
        raise table.error(
            "this Census file is not of the resident population: UNIVERSE should be R. Download "
            "the file with -r- in its name."
        )
    july = table.take(
        table.texts(required_column(table, "month")).where(re.compile(r"0?7([.,]0+)?$").match)
    )
    if not len(july):
        raise table.error(
            "this Census file has no rows for July, and a life table needs the mid-year "
            "population. Download the file for July to December, which has an even number."
        )
    years = july.parse(parse_year, required_column(july, "year"))
    ages = read_codes(july, "age", [*_NATIONAL_AGES, ALL_AGES_CODE])
    rows = key_frame(july).assign(year_to=years.array(int), area_key="00", age=ages.array(int))
    # Each vintage has a file for every earlier year too, and only the name tells them apart.
    vintage = named_vintage(table.name)
    frames = by_group_columns(july, rows)
    reading = census_reading(
        table, frames, [areas.NATION], vintage, _NATIONAL_AGES, universes == {"C"}
    )
    if vintage is None:
        message = (
            "Only its name gives this Census file's vintage, so it is taken as unstated. Keep "
            "the published name, like nc-est2021-alldata-r-file04.csv."
        )
        reading.notices.append(("vintage_unknown", message))
    return reading
