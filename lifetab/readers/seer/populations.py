"""From the lines of a SEER file to populations by group. A cell with no line has no one."""

import re
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from lifetab.errors import InputError
from lifetab.readers import areas, limits
from lifetab.readers.county_names import NAME_OF_CODE
from lifetab.readers.numbers import Status
from lifetab.readers.raw import OPEN_END
from lifetab.readers.reading import Reading, scope_text
from lifetab.readers.seer.lines import AS_PUBLISHED, EVACUEES, NO_ORIGIN, Lines, lines_by_year
from lifetab.readers.table import Integers
from lifetab.readers.text import TextSheet

# The first age of each code. Only its highest code says which kind a file is.
_AGES = {
    18: [0, 1, *range(5, 86, 5)],
    19: [0, 1, *range(5, 91, 5)],
    85: list(range(86)),
    90: list(range(91)),
}
# Each group's kinds of people, in the files' order: 2 * (race - 1), and 1 more if Hispanic.
_KINDS = 8
_WITH_ORIGIN = {
    "all": list(range(_KINDS)),
    "hispanic": [1, 3, 5, 7],
    "nh_white": [0],
    "nh_black": [2],
    "nh_aian": [4],
    "nh_api": [6],
}
_WITHOUT_ORIGIN = {"all": [0, 2, 4], "white_any_origin": [0], "black_any_origin": [2]}


def read_seer(sheet: TextSheet) -> Reading:
    name, years = sheet.name, lines_by_year(sheet)
    reading = Reading("SEER populations", row_count=sum(map(len, years.values())))
    groups, ages = _groups(name, years), _ages(name, years)
    vintage = _vintage(name, max(years), reading)
    codes = {year: np.unique(lines["county"]) for year, lines in years.items()}
    size = sum(map(len, codes.values())) * len(groups) * 2 * len(ages)
    starts = ages
    if size > limits.MAX_SEER_COUNTS and len(ages) > len(_AGES[19]):
        starts = [age for age in ages if age in _AGES[19]]
        message = (
            f"By single age it gives over {limits.MAX_SEER_COUNTS:,} counts, so it was read in "
            "five-year groups. To keep single ages, give only the states or years that you need."
        )
        reading.notices.append(("ages_merged", message))
    for year in codes:
        first_lines, people = _people(name, years.pop(year), codes[year], len(ages))
        if not years:
            _check_end(name, int(first_lines[-1]), people[-1], ages, max(groups["all"]) // 2)
        people = np.add.reduceat(people, np.searchsorted(ages, starts), axis=3, dtype=np.int32)
        is_county = codes[year] != EVACUEES
        frame = _frame(
            codes[year][is_county], first_lines[is_county], people[is_county], groups, starts
        )
        frame = frame.assign(year_from=np.int16(year), year_to=np.int16(year))
        own = pd.Series(_vintage_of_year(year, vintage), frame.index, dtype="Int16")
        reading.observe("population", frame.assign(vintage=own))
    _note_areas(reading, set(np.concatenate(list(codes.values())).tolist()))
    reading.description = (
        f"population by age to {ages[-1]}+, sex, {'Hispanic origin and ' * ('hispanic' in groups)}"
        f"bridged race; {scope_text(reading.areas, ((y, y) for y in codes))}; Vintage {vintage}"
    )
    return reading


def _codes_in(years: dict[int, Lines], field: str) -> set[int]:
    return {int(c) for lines in years.values() for c in np.flatnonzero(np.bincount(lines[field]))}


def _groups(name: str, years: dict[int, Lines]) -> dict[str, list[int]]:
    found = [_codes_in(years, field) for field in ("sex", "origin", "race")]
    if found == [{1, 2}, {0, 1}, {1, 2, 3, 4}]:
        return _WITH_ORIGIN
    if found == [{1, 2}, {NO_ORIGIN}, {1, 2, 3}]:
        return _WITHOUT_ORIGIN
    raise InputError(
        f"{name} lacks a sex, a race or a Hispanic origin, or joins SEER's files with and without "
        f"origin, so its lines do not add up to everyone. {AS_PUBLISHED}"
    )


def _ages(name: str, years: dict[int, Lines]) -> list[int]:
    codes = _codes_in(years, "age")
    ages = _AGES.get(max(codes), [])
    infants, next_up = (
        sum(int(lines["people"][lines["age"] == code].sum()) for lines in years.values())
        for code in (0, 1)
    )
    # Code 1 holds four years of age in a file of groups, and one in a file of single ages.
    if len(codes) != len(ages) or (next_up > 2 * infants) != (ages[2] == 5):
        raise InputError(
            f"{name} has neither SEER's 19 or 20 age groups nor its single ages to 85+ or 90+. "
            + AS_PUBLISHED
        )
    return ages


def _people(name: str, lines: Lines, codes: Integers, age_count: int) -> tuple[Integers, Integers]:
    """Each county's first line in one year, and the people by county, kind, sex and age."""
    people = np.zeros((len(codes), _KINDS, 2, age_count), np.int32)
    county = np.searchsorted(codes, lines["county"])
    cells = county, 2 * (lines["race"] - 1) + (lines["origin"] == 1), lines["sex"] - 1, lines["age"]
    people[cells] = lines["people"]
    if (differs := people[cells] != lines["people"]).any():
        raise InputError(
            f"{name}, line {lines['line'][differs.argmax()]}: another line gives the same year, "
            "county, race, sex and age another population. Keep each SEER file apart, as it is."
        )
    return lines["line"][np.unique(county, return_index=True)[1]], people


def _check_end(name: str, line: int, people: Integers, ages: list[int], last_race: int) -> None:
    """A file that is cut between lines leaves its last county without its last race, or the
    last kind of people without its old women."""
    totals = people.sum(axis=(1, 2))
    last = int(np.flatnonzero(totals).max(initial=0))
    lacks_race = totals.sum() > 5_000 and last // 2 < last_race
    if lacks_race or (totals[last] > 1_000 and not people[last, 1, ages.index(80) :].any()):
        raise InputError(
            f"{name}, line {line}: the county that starts here lacks its last lines, so the file "
            f"is cut short. {AS_PUBLISHED}"
        )


def _frame(
    codes: Integers,
    lines: Integers,
    people: Integers,
    groups: dict[str, list[int]],
    ages: list[int],
) -> pd.DataFrame:
    sums = np.stack([people[:, kinds].sum(1, np.int32) for kinds in groups.values()], axis=1)
    county, group, sex, age = np.indices(sums.shape, np.int32).reshape(4, -1)
    return pd.DataFrame(
        {
            "line": lines[county],
            "area_key": pd.Categorical([f"{code:05}" for code in codes]).take(county),
            "population_group": pd.Categorical(list(groups)).take(group),
            "race_basis": pd.Categorical([None] + ["bridged"] * (len(groups) - 1)).take(group),
            "sex": pd.Categorical(["male", "female"]).take(sex),
            "age": np.array(ages, np.int16)[age],
            "age_end": np.array([*ages[1:], OPEN_END], np.int16)[age],
            "universe": pd.Categorical(["seer"]).repeat(sums.size),
            "status": np.int8(Status.EXACT),
            "lower": sums.ravel(),
            "upper": sums.ravel(),
        }
    )


def _vintage(name: str, last_year: int, reading: Reading) -> int:
    if found := re.search(r"(?:19|20)\d\d_(20\d\d)", PurePosixPath(name).name):
        return max(last_year, int(found[1]))
    message = (
        f"Its name gives no years, so it is taken for Vintage {last_year}, its last year. If "
        "years were removed, give it back its published name, like ut.1990_2023.20ages.txt."
    )
    reading.notices.append(("vintage_unknown", message))
    return last_year


def _vintage_of_year(year: int, vintage: int) -> int | None:
    """Past decades are intercensal, and have the vintage of the Census Bureau's such files."""
    if year < 2010 < vintage or year < 2000:
        return None
    return min(vintage, 2020) if year < 2020 else vintage


def _note_areas(reading: Reading, codes: set[int]) -> None:
    if EVACUEES in codes:
        message = "Left out the evacuees of hurricanes Katrina and Rita, who are in no county."
        reading.notices.append(("area_skipped", message))
    keys = [f"{code:05}" for code in sorted(codes - {EVACUEES})]
    reading.areas.update(map(areas.county, keys))
    if own := [key for key in keys if key not in NAME_OF_CODE]:
        message = (
            f"{', '.join(own)}: no county has such a code. SEER gives its own to counties whose "
            "borders changed, and they join only with deaths under the same code."
        )
        reading.notices.append(("county_unmatched", message))
