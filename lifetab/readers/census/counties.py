"""The Census Bureau's county estimates in CSV."""

import numpy as np

from lifetab.readers.census.common import (
    AGE_OF_GROUP,
    ALL_AGES_CODE,
    AS_PUBLISHED,
    FIVE_YEAR_AGES,
    SINGLE_AGES,
    by_group_columns,
    census_reading,
    is_intercensal,
    is_named_2000s_intercensal,
    named_vintage,
    read_codes,
    read_county_columns,
    read_people,
)
from lifetab.readers.reading import Reading, key_frame
from lifetab.readers.table import Coded, Table

# The intercensal ALLDATA files of the 2000s set age 0 apart, and have the 2010 census as YEAR 12.
_AGE_OF_GROUP_2000S = AGE_OF_GROUP | {0: 0, 1: 1, 99: ALL_AGES_CODE}
_YEARS_2000S = {code: 1998 + code for code in range(2, 12)} | {13: 2010}


def read_counties(table: Table) -> Reading:
    """The counties' SYASEX, AGESEX and ALLDATA files, in which YEAR is a code."""
    if _is_2000s_intercensal(table):
        return _read_2000s_intercensal(table)
    places = read_county_columns(table)
    codes = read_codes(table, "year", range(1, 15))
    groups = read_codes(table, "agegrp", AGE_OF_GROUP) if "agegrp" in table.keys else None
    ages = read_codes(table, "age", SINGLE_AGES) if "age" in table.keys else None
    table.stop_if_faulty()
    years, vintage = _county_years(
        table, codes.values, named_vintage(table.name) or _vintage(table, codes)
    )
    rows = key_frame(table, area=places).assign(year_to=codes.array(lambda c: years.get(c, 0)))
    if ages:
        frames = by_group_columns(table, rows.assign(age=ages.array(int)))
    elif groups:
        frames = by_group_columns(table, rows.assign(age=groups.array(AGE_OF_GROUP.get)))
    else:
        names = {age: f"age{age}{age + 4}" for age in range(0, 85, 5)} | {85: "age85plus"}
        frames = [
            rows.assign(
                population_group="all", sex=sex, age=age, lower=read_people(table, name + end)
            )
            for age, name in names.items()
            for sex, end in {"total": "_tot", "male": "_male", "female": "_fem"}.items()
        ]
        table.stop_if_faulty()
    starts = SINGLE_AGES if ages else FIVE_YEAR_AGES
    reading = census_reading(table, frames, places.values, vintage, starts)
    if named_vintage(table.name) is None:
        message = (
            f"Its name gives no vintage, so its YEAR codes were read as those of Vintage "
            f"{vintage}. If rows were removed, give it back its published name."
        )
        reading.notices.append(("vintage_unknown", message))
    return reading


def _is_2000s_intercensal(table: Table) -> bool:
    """By its name or, if that gives no vintage, by the AGEGRP 99 that no other file has."""
    if is_named_2000s_intercensal(table.name):
        return True
    return named_vintage(table.name) is None and "99" in table.texts(table.find("agegrp")).values


def _read_2000s_intercensal(table: Table) -> Reading:
    places = read_county_columns(table)
    codes = read_codes(table, "year", range(1, 14))
    groups = read_codes(table, "agegrp", _AGE_OF_GROUP_2000S)
    rows = key_frame(table, area=places).assign(
        year_to=codes.array(lambda code: _YEARS_2000S.get(code, 0)),
        age=groups.array(_AGE_OF_GROUP_2000S.get),
    )
    if 99 not in groups.values:
        raise table.error(
            "this Census file lacks the totals, AGEGRP 99, that show how its ages are coded. "
            + AS_PUBLISHED
        )
    frames = by_group_columns(table, rows)
    ages = [0, 1, *FIVE_YEAR_AGES[1:]]
    return census_reading(table, frames, places.values, None, ages, is_revised=True)


def _county_years(
    table: Table, codes: list[int], vintage: int | None
) -> tuple[dict[int, int], int]:
    """The July that each YEAR code stands for, and the vintage. Other codes are April bases.

    From Vintage 2021, code 1 is the base and 2 is July 2020. Before, codes 1 and 2 are the
    census and the base and 3 is July 2010; Vintage 2020 has April 2020 as 13 where it has 14.
    Vintages up to 2010 have the same codes for the decade before.
    The intercensal file of the 2010s has the base as 1, July 2010 as 2 and April 2020 as 12.
    """
    last = max(codes)
    if is_intercensal(table.name):
        if vintage == 2020 and last <= 12:
            return {code: 2008 + code for code in range(2, 12)}, vintage
    elif vintage is not None and vintage > 2020 and last <= vintage - 2018:
        return {code: 2018 + code for code in range(2, last + 1)}, vintage
    elif vintage == 2020 and last in (13, 14):
        return {code: 2007 + code for code in range(3, 13)} | {last: 2020}, vintage
    elif vintage is not None and 2011 <= vintage <= 2020 and last <= min(vintage - 2007, 12):
        return {code: 2007 + code for code in range(3, last + 1)}, vintage
    elif vintage == 2010 and last == 14:
        return {code: 1997 + code for code in range(3, 13)} | {last: 2010}, vintage
    elif vintage is not None and vintage < 2010 and last == vintage - 1997:
        return {code: 1997 + code for code in range(3, last + 1)}, vintage
    raise table.error(
        "what the YEAR codes mean depends on the vintage, and this Census county file's name does "
        "not give one that fits. Give it back its published name, like cc-est2024-syasex-49.csv."
    )


def _vintage(table: Table, codes: Coded[int]) -> int | None:
    """The vintage of a renamed file that has all its YEAR codes, where its content shows it."""
    last = max(codes.values)
    if last < 3 or set(codes.values) != set(range(1, last + 1)):
        return None
    if last >= 10:
        return None  # files of the 2000s and of the 2010s have the same codes
    # In the 2010s, codes 1 and 2 are the same day, so their counts are nearly all the same.
    people = read_people(table, "tot_pop" if "totpop" in table.keys else "popestimate")
    first, second = (people[codes.array(int) == code] for code in (1, 2))
    is_later_day = len(first) == len(second) and np.mean(np.sort(first) != np.sort(second)) > 0.5
    return 2018 + last if is_later_day else None
