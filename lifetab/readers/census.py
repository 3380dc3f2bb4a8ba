"""The Census Bureau's population estimates in CSV: nation, states and counties."""

import re
from collections.abc import Iterable
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import pandas as pd

from lifetab.readers import areas
from lifetab.readers.numbers import Status, read_numbers
from lifetab.readers.reading import Reading, scope_text
from lifetab.readers.spellings import parse_year
from lifetab.readers.table import BadValue, Coded, Table, column_key, data_rows, quoted
from lifetab.sources import OPEN_END

_YEAR_COLUMN = re.compile(r"popest(?:imate)?(\d{4})(civ)?")
_ALL_AGES = 999
_SEXES = {0: "total", 1: "male", 2: "female"}
_RACES = {1: "nh_white", 2: "nh_black", 3: "nh_aian", 4: "nh_asian"}
_GROUP_OF_PREFIX = {
    "tot": "all",
    "h": "hispanic",
    "nhwa": "nh_white",
    "nhba": "nh_black",
    "nhia": "nh_aian",
    "nhaa": "nh_asian",
}
_KEYS = ["year_to", "area_key", "sex", "population_group"]
_AS_PUBLISHED = "Download the file again, and leave it as it is."


def is_census(header: list[str]) -> bool:
    keys = set(map(column_key, header))
    is_by_year = any(map(_YEAR_COLUMN.fullmatch, keys))
    return is_by_year or {"totmale", "totfemale"} <= keys or {"sumlev", "stname"} <= keys


def read_census(sheet: Table) -> Reading:
    table, _ = data_rows(sheet)
    if any(map(_YEAR_COLUMN.fullmatch, table.keys)):
        return _by_year_columns(table)
    return _national_months(table) if "month" in table.keys else _counties(table)


def _column(table: Table, name: str) -> int:
    position = table.find(name)
    if position is None:
        raise table.error(
            f"this Census file has no column {name.upper()}. lifetab reads the estimates by age "
            "and sex: the AGESEX, SYASEX and ALLDATA files, as they are published."
        )
    return position


def _codes(table: Table, name: str, allowed: Iterable[int]) -> Coded[int]:
    codes = set(allowed)

    def parse(text: str) -> int:
        found = re.fullmatch(r"(\d{1,4})(?:[.,]0+)?", text)
        if not found or int(found[1]) not in codes:
            raise BadValue(
                f"{quoted(text)} is not a Census code of {name.upper()}. {_AS_PUBLISHED}"
            )
        return int(found[1])

    return table.parse(parse, _column(table, name))


def _people(table: Table, name: str) -> Any:
    numbers = read_numbers(table, _column(table, name), "whole")
    if not table.faults:
        label = table.header[_column(table, name)]
        table.fault_at(numbers.status != Status.EXACT, f"{label} has no number. {_AS_PUBLISHED}")
    return numbers.values


def _by_year_columns(table: Table) -> Reading:
    """AGESEX files of the nation and states, and the states' ALLDATA6: a column a year."""
    years = {int(m[1]): m[0] for m in map(_YEAR_COLUMN.fullmatch, table.keys) if m}
    is_civilian = any(key.endswith("civ") for key in years.values())
    ages = _codes(table, "age", [*range(101), _ALL_AGES])
    sexes = _codes(table, "sex", _SEXES)
    state = table.find("state", "name")
    if state is None and (is_civilian or "sumlev" in table.keys):
        _column(table, "state")
    places = table.parse(lambda text: areas.parse_state(text if state is not None else "US"), state)
    has_race = "race" in table.keys or "origin" in table.keys
    origins = _codes(table, "origin", range(3)) if has_race else None
    races = _codes(table, "race", range(1, 7)) if has_race else None
    people = {year: _people(table, key) for year, key in years.items()}
    table.stop_if_faulty()

    rows = pd.DataFrame(
        {
            "line": table.lines,
            "area_key": places.labels(lambda area: area.area_key),
            "sex": sexes.labels(_SEXES.get),
            "age": ages.array(int),
            "population_group": "all",
        }
    )
    values = pd.DataFrame(people)
    if origins and races:
        rows, values = _sum_races(table, rows, values, origins.array(int), races.array(int))
    frames = [rows.assign(year_to=year, lower=values[year]) for year in years]
    vintage = _vintage(table, max(years))
    top = 100 if state is None else 85
    return census_reading(table, frames, places.values, vintage, top, is_civilian)


def _sum_races(
    table: Table, rows: pd.DataFrame, values: pd.DataFrame, origins: Any, races: Any
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """ORIGIN 0 is everyone, 1 non-Hispanic and 2 Hispanic. RACE has no code for all races."""
    keys = ["area_key", "sex", "age", "origin"]
    frame = pd.concat([rows.assign(origin=origins, race=races), values], axis=1)
    frame = frame[~frame.drop(columns="line").duplicated()]
    cells = frame.groupby(keys, observed=True)["race"]
    is_bad = (cells.transform("size") != 6) | (cells.transform("nunique") != 6)
    if is_bad.any():
        raise table.error(
            "this age does not have one row for each of the six races alone. The file is cut "
            "short, or it is ALLDATA5, whose races overlap: download ALLDATA6.",
            int(frame["line"][is_bad].iloc[0]),
        )
    totals = frame["origin"].map({0: "all", 2: "hispanic"})
    frame["population_group"] = totals.fillna(frame["race"].map(_RACES))
    sums = frame.groupby([*keys[:3], "population_group"], observed=True, as_index=False).agg(
        {"line": "min", **dict.fromkeys(values.columns, "sum")}
    )
    return sums[rows.columns], sums[values.columns]


def _by_group_columns(table: Table, rows: pd.DataFrame) -> list[pd.DataFrame]:
    """The columns like TOT_MALE and NHWA_FEMALE. Those ending in C overlap, and are not used."""
    frames = []
    for prefix, group in _GROUP_OF_PREFIX.items():
        if prefix == "tot" or f"{prefix}male" in table.keys:
            people = {sex: _people(table, f"{prefix}_{sex}") for sex in ("male", "female")}
            people["total"] = people["male"] + people["female"]
            if prefix == "tot" and "totpop" in table.keys:
                is_off = _people(table, "tot_pop") != people["total"]
                if not table.faults:
                    table.fault_at(is_off, f"the sexes do not add up to TOT_POP. {_AS_PUBLISHED}")
            frames += [
                rows.assign(population_group=group, sex=sex, lower=values)
                for sex, values in people.items()
            ]
    table.stop_if_faulty()
    return frames


def _national_months(table: Table) -> Reading:
    """The nation's ALLDATA files: half a year of months, of which July is the estimate."""
    universes = {text.upper() for text in table.texts(_column(table, "universe")).values}
    if universes not in ({"R"}, {"C"}):
        raise table.error(
            "this Census file is not of the resident population: UNIVERSE should be R. Download "
            "the file with -r- in its name."
        )
    july = table.take(
        table.texts(_column(table, "month")).where(re.compile(r"0?7([.,]0+)?$").match)
    )
    if not len(july):
        raise table.error(
            "this Census file has no rows for July, and a life table needs the mid-year "
            "population. Download the file for July to December, which has an even number."
        )
    years = july.parse(parse_year, _column(july, "year"))
    ages = _codes(july, "age", [*range(101), _ALL_AGES])
    july.stop_if_faulty()
    rows = pd.DataFrame(
        {"line": july.lines, "year_to": years.array(int), "area_key": "00", "age": ages.array(int)}
    )
    # Each vintage has a file for every earlier year too, and only the name tells them apart.
    vintage = named_vintage(table.name)
    reading = census_reading(
        table, _by_group_columns(july, rows), [areas.NATION], vintage, 100, universes == {"C"}
    )
    if vintage is None:
        message = (
            "Only its name gives this Census file's vintage, so it is taken as unstated. Keep "
            "the published name, like nc-est2021-alldata-r-file04.csv."
        )
        reading.notices.append(("vintage_unknown", message))
    return reading


def _counties(table: Table) -> Reading:
    """The counties' SYASEX, AGESEX and ALLDATA files, in which YEAR is a code."""
    places = table.parse(
        _county,
        *(_column(table, name) for name in ("county", "state", "ctyname")),
    )
    codes = _codes(table, "year", range(1, 15))
    groups = _codes(table, "agegrp", range(19)) if "agegrp" in table.keys else None
    ages = _codes(table, "age", range(86)) if "age" in table.keys else None
    table.stop_if_faulty()
    years, vintage = _county_years(table, codes.values)
    rows = pd.DataFrame(
        {
            "line": table.lines,
            "year_to": codes.array(lambda code: years.get(code, 0)),
            "area_key": places.labels(lambda area: area.area_key),
        }
    )
    if ages:
        frames = _by_group_columns(table, rows.assign(age=ages.array(int)))
    elif groups:
        starts = groups.array(lambda code: 5 * (code - 1) if code else _ALL_AGES)
        frames = _by_group_columns(table, rows.assign(age=starts))
    else:
        names = {age: f"age{age}{age + 4}" for age in range(0, 85, 5)} | {85: "age85plus"}
        frames = [
            rows.assign(population_group="all", sex=sex, age=age, lower=_people(table, name + end))
            for age, name in names.items()
            for sex, end in {"total": "_tot", "male": "_male", "female": "_fem"}.items()
        ]
        table.stop_if_faulty()
    frames = [frame[frame["year_to"] > 0] for frame in frames]
    return census_reading(table, frames, places.values, vintage, 85, step=1 if ages else 5)


def _county(county: str, state: str, name: str) -> areas.Area:
    area = areas.parse_county(county, state)
    if area.area_type != "county":
        raise BadValue(f"{quoted(county)} is not a county's code. {_AS_PUBLISHED}")
    return area._replace(area_name=f"{name}, {areas.POSTAL_CODES[area.area_code[:2]]}")


def _county_years(table: Table, codes: list[int]) -> tuple[dict[int, int], int]:
    """The July that each YEAR code stands for, and the vintage. Other codes are April bases.

    From Vintage 2021, code 1 is the base and 2 is July 2020. Before, codes 1 and 2 are the
    census and the base and 3 is July 2010; Vintage 2020 has April 2020 as 13 where it has 14.
    """
    last, vintage = max(codes), named_vintage(table.name)
    if vintage is None and sorted(codes) == list(range(1, last + 1)) and 3 <= last <= 12:
        raise table.error(
            "YEAR is a code whose meaning depends on the vintage, and only the name of a Census "
            "county file gives that. Give it back its name, like cc-est2024-syasex-49.csv."
        )
    if vintage is not None and vintage > 2020 and last <= vintage - 2018:
        return {code: 2018 + code for code in range(2, last + 1)}, vintage
    if vintage == 2020 and last in (13, 14):
        return {code: 2007 + code for code in range(3, 13)} | {last: 2020}, vintage
    if vintage is not None and 2011 <= vintage <= 2020 and last <= min(vintage - 2007, 12):
        return {code: 2007 + code for code in range(3, last + 1)}, vintage
    raise table.error(
        "the YEAR codes do not fit the vintage in this Census county file's name. Give it back "
        "its published name, like cc-est2024-syasex-49.csv."
    )


def named_vintage(name: str) -> int | None:
    found = re.search(r"est[-_ ]?(20\d\d)", PurePosixPath(name).name.lower())
    return int(found[1]) if found else None


def _vintage(table: Table, last_year: int) -> int:
    """A vintage ends with its own year, unless the user has deleted columns."""
    return max(last_year, named_vintage(table.name) or 0)


def census_reading(
    table: Table,
    frames: list[pd.DataFrame],
    places: list[areas.Area],
    vintage: int | None,
    open_age: int,
    is_civilian: bool = False,
    step: int = 1,
) -> Reading:
    """Observations from rows of year, area, sex, group, age and count, which must be whole."""
    frame = pd.concat(frames, ignore_index=True)
    if frame.empty:
        raise table.error(f"this Census file has no July estimates. {_AS_PUBLISHED}")
    frame = frame.astype(dict.fromkeys(_KEYS[1:], "category"))
    frame = _check_ages(table, frame, list(range(0, open_age + 1, step)))
    reading = Reading("Census estimates", row_count=len(table), areas=set(places))
    reading.observe(
        "population",
        frame.assign(
            year_from=frame["year_to"],
            age_end=np.where(frame["age"] == open_age, OPEN_END, frame["age"] + step),
            race_basis=pd.Series("single", frame.index).where(frame["population_group"] != "all"),
            vintage=pd.Series(vintage, frame.index, dtype="Int16"),
            universe="civilian" if is_civilian else "resident",
            status=np.int8(Status.EXACT),
            upper=frame["lower"],
        ),
    )
    by_group = ", Hispanic origin and race" if frame["population_group"].nunique() > 1 else ""
    reading.description = (
        f"{'civilian' if is_civilian else 'resident'} population by age to {open_age}+, sex"
        f"{by_group}; {scope_text(places, ((y, y) for y in frame['year_to'].unique()))}; "
        + (f"Vintage {vintage}" if vintage else "vintage unstated")
        + ("; has no armed forces, so used only under 17 and from 65" if is_civilian else "")
    )
    return reading


def _check_ages(table: Table, frame: pd.DataFrame, ages: list[int]) -> pd.DataFrame:
    """Each series has every age, and they add up to its total. Returns the rows by age."""
    frame = frame.drop_duplicates([*_KEYS, "age", "lower"])
    is_total = frame["age"] == _ALL_AGES
    series = frame.assign(people=frame["lower"].where(~is_total), age=frame["age"].where(~is_total))
    grouped = series.groupby(_KEYS, observed=True)
    count, oldest = grouped["age"].transform("nunique"), grouped["age"].transform("max")
    is_bad = (count != len(ages)) | (oldest != ages[-1])
    problem = f"does not have every age from 0 to {ages[-1]}+, so the file is cut short or edited"
    if not is_bad.any():
        is_bad = is_total & (frame["lower"] != grouped["people"].transform("sum"))
        problem = "has ages that do not add up to its total, so the file was edited"
    if is_bad.any():
        line = int(frame["line"][is_bad].max())
        raise table.error(f"this row's population {problem}. {_AS_PUBLISHED}", line)
    return frame[~is_total]
