"""What the Census layouts share: codes, columns by group, and the check that ages are whole."""

import re
from collections.abc import Iterable, Sequence
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from lifetab.readers import areas
from lifetab.readers.numbers import Status, read_exact
from lifetab.readers.raw import OPEN_END
from lifetab.readers.reading import Reading, scope_text
from lifetab.readers.table import BadValue, Coded, Floats, Table, quoted

_GROUP_OF_PREFIX = {
    "tot": "all",
    "h": "hispanic",
    "nhwa": "nh_white",
    "nhba": "nh_black",
    "nhia": "nh_aian",
    "nhaa": "nh_asian",
    "nhna": "nh_nhopi",
    "nhtom": "nh_multiracial",
}
_KEYS = ["year_to", "area_key", "sex", "population_group"]
AS_PUBLISHED = "Download the file again, and leave it as it is."
ALL_AGES_CODE = 999
SINGLE_AGES, FIVE_YEAR_AGES = range(86), range(0, 86, 5)
AGE_OF_GROUP = {0: ALL_AGES_CODE, **dict(enumerate(FIVE_YEAR_AGES, start=1))}


def required_column(table: Table, name: str) -> int:
    position = table.find(name)
    if position is None:
        raise table.error(
            f"this Census file has no column {name.upper()}. lifetab reads the estimates by age "
            "and sex: the AGESEX, SYASEX and ALLDATA files, as they are published."
        )
    return position


def read_codes(table: Table, name: str, allowed: Iterable[int]) -> Coded[int]:
    codes = set(allowed)

    def parse(text: str) -> int:
        found = re.fullmatch(r"(\d{1,4})(?:[.,]0+)?", text)
        if not found or int(found[1]) not in codes:
            raise BadValue(f"{quoted(text)} is not a Census code of {name.upper()}. {AS_PUBLISHED}")
        return int(found[1])

    return table.parse(parse, required_column(table, name))


def read_people(table: Table, name: str) -> Floats:
    column = required_column(table, name)
    return read_exact(table, column, f"{table.header[column]} has no number. {AS_PUBLISHED}")


def read_county_columns(table: Table) -> Coded[areas.Area]:
    def parse(county: str, state: str, name: str) -> areas.Area:
        area = areas.parse_county(county, state)
        if area.area_type != "county":
            raise BadValue(f"{quoted(county)} is not a county's code. {AS_PUBLISHED}")
        return area._replace(area_name=f"{name}, {areas.POSTAL_CODES[area.area_code[:2]]}")

    return table.parse(parse, *(required_column(table, n) for n in ("county", "state", "ctyname")))


def by_group_columns(table: Table, rows: pd.DataFrame) -> list[pd.DataFrame]:
    """The columns like TOT_MALE and NHWA_FEMALE. Those ending in C overlap, and are not used."""
    frames = []
    for prefix, group in _GROUP_OF_PREFIX.items():
        if prefix == "tot" or f"{prefix}male" in table.keys:
            people = {sex: read_people(table, f"{prefix}_{sex}") for sex in ("male", "female")}
            people["total"] = people["male"] + people["female"]
            if prefix == "tot" and "totpop" in table.keys:
                is_off = read_people(table, "tot_pop") != people["total"]
                if not table.faults:
                    table.fault_at(is_off, f"the sexes do not add up to TOT_POP. {AS_PUBLISHED}")
            frames += [
                rows.assign(population_group=group, sex=sex, lower=values)
                for sex, values in people.items()
            ]
    table.stop_if_faulty()
    return frames


def named_vintage(name: str) -> int | None:
    found = re.search(r"est[-_ ]?(20\d\d)", PurePosixPath(name).name.lower())
    return int(found[1]) if found else None


def vintage_ending(name: str, last_year: int) -> int:
    """A vintage ends with its own year, unless the user has deleted columns."""
    return max(last_year, named_vintage(name) or 0)


def is_intercensal(name: str) -> bool:
    """Whether the name is that of estimates revised after the next census, like cc-est2020int."""
    return bool(
        re.search(r"est[-_ ]?\d{2,4}[-_ ]?int|intercensal", PurePosixPath(name).name.lower())
    )


def is_named_2000s_intercensal(name: str) -> bool:
    return bool(re.search(r"est[-_ ]?00[-_ ]?int", PurePosixPath(name).name.lower()))


def census_reading(
    table: Table,
    frames: list[pd.DataFrame],
    places: list[areas.Area],
    vintage: int | None,
    ages: Sequence[int],
    is_civilian: bool = False,
    is_revised: bool = False,
) -> Reading:
    """Observations from rows of year, area, sex, group, age and count, which must be whole.

    The year 0 marks a count that is not of July. `ages` has the first age of each group. The
    intercensal estimates of the 2000s have no vintage: they are the final figures for their
    years, as in CDC WONDER.
    """
    frame = pd.concat(frames, ignore_index=True).astype(dict.fromkeys(_KEYS[1:], "category"))
    frame = frame[frame["year_to"] > 0]
    if frame.empty:
        raise table.error(f"this Census file has no July estimates. {AS_PUBLISHED}")
    frame = _check_ages(table, frame, ages)
    is_revised = is_revised or is_intercensal(table.name)
    release = [f"Vintage {vintage}"] * bool(vintage) + ["intercensal"] * is_revised
    reading = Reading("Census estimates", row_count=len(table), areas=set(places))
    reading.observe(
        "population",
        frame.assign(
            year_from=frame["year_to"],
            age_end=np.array([*ages[1:], OPEN_END])[np.searchsorted(ages, frame["age"])],
            race_basis=pd.Series("single", frame.index).where(frame["population_group"] != "all"),
            vintage=pd.Series(vintage, frame.index, dtype="Int16"),
            universe="civilian" if is_civilian else "intercensal" if is_revised else "resident",
            status=np.int8(Status.EXACT),
            upper=frame["lower"],
        ),
    )
    by_group = ", Hispanic origin and race" if frame["population_group"].nunique() > 1 else ""
    reading.description = (
        f"{'civilian' if is_civilian else 'resident'} population by age to {ages[-1]}+, sex"
        f"{by_group}; {scope_text(places, ((y, y) for y in frame['year_to'].unique()))}; "
        + (", ".join(release) or "vintage unstated")
        + ("; has no armed forces, so used only under 17 and from 65" if is_civilian else "")
    )
    return reading


def _check_ages(table: Table, frame: pd.DataFrame, ages: Sequence[int]) -> pd.DataFrame:
    """Each series has every age, and they add up to its total. Returns the rows by age."""
    frame = frame.drop_duplicates([*_KEYS, "age", "lower"])
    is_total = frame["age"] == ALL_AGES_CODE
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
        raise table.error(f"this row's population {problem}. {AS_PUBLISHED}", line)
    return frame[~is_total]
