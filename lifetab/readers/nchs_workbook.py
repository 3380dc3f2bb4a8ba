"""Life table workbooks in the NCHS layout: a table, or the standard errors of several."""

import re
from dataclasses import dataclass

import pandas as pd

from lifetab.errors import InputError
from lifetab.readers import areas
from lifetab.readers.numbers import read_numbers
from lifetab.readers.official import VALUES
from lifetab.readers.raw import OPEN_END
from lifetab.readers.reading import Reading, key_frame
from lifetab.readers.sheets import WorkbookSheet
from lifetab.readers.spellings import parse_age, parse_group, parse_period, parse_sex
from lifetab.readers.table import BadValue, quoted, words

_TITLE = re.compile(
    r"(?:life table for (?P<who>.+?)|standard errors of .+?): (?P<area>.+), ?"
    r"(?P<period>\d{4}(?:[-\u2013]\d{4})?)",
    re.IGNORECASE,
)
_TABLE_COLUMNS = {
    "qx": "qx",
    "lx": "lx",
    "dx": "dx",
    "Lx": "person_years",
    "Tx": "person_years_above",
    "ex": "ex",
}


@dataclass(frozen=True)
class LifeTableSheet:
    """A parsed sheet. `rows` has line, sex, age, age_end, and the sheet's columns of values."""

    area_name: str
    year_from: int
    year_to: int
    population_group: str
    rows: pd.DataFrame


def _title(sheet: WorkbookSheet) -> re.Match[str] | None:
    texts = (" ".join(row[0].split()) for row in sheet.rows[:4])
    return next(filter(None, map(_TITLE.search, texts)), None)


def is_nchs_workbook(sheet: WorkbookSheet) -> bool:
    has_layout = any("Lx" in row or "Both sexes" in row for row in sheet.rows[:6])
    return has_layout and _title(sheet) is not None


def parse_sheet(sheet: WorkbookSheet) -> LifeTableSheet:
    title = _title(sheet)
    mark = "qx" if title and title["who"] else "male"
    line = next((i for i, row in enumerate(sheet.rows[:6], 1) if mark in map(words, row)), None)
    if title is None or line is None:
        raise InputError(
            f"{sheet.name} does not have the title and headings of an NCHS life table. Download "
            "it again, and leave it as it is."
        )
    table = sheet.table(line, "", sheet.rows[line - 1])
    table = table.take(table.filled_counts() > table.texts(0).where(lambda t: not t[:1].isdigit()))
    ages = table.parse(_age_interval, 0)
    columns: dict[str, dict[str, int]] = {}
    try:
        period = parse_period(title["period"])
        sex, group = _population(title["who"] or "")
    except BadValue as error:
        raise table.error(str(error), 1) from None
    if title["who"]:
        found = {new: old for old, new in _TABLE_COLUMNS.items() if old in table.header}
        columns[sex] = {new: table.header.index(old) for new, old in found.items()}
    else:
        headings = [(i, name) for i, name in enumerate(table.header) if i and name]
        if [words(name) for _, name in headings] != ["both sexes", "male", "female"] * 2:
            raise table.error(
                "these standard errors are not by Both sexes, Male and Female, first for q and "
                "then for life expectancy. They are optional: remove the file."
            )
        for (se_qx, name), (se_ex, _) in zip(headings[:3], headings[3:], strict=True):
            columns[parse_sex(name)] = {"se_qx": se_qx, "se_ex": se_ex}
    values = {
        sex: {name: read_numbers(table, i, "fraction").values for name, i in positions.items()}
        for sex, positions in columns.items()
    }
    keys = key_frame(table, age=ages)
    frames = [keys.assign(**found, sex=sex) for sex, found in values.items()]
    rows = pd.concat(frames, ignore_index=True)
    return LifeTableSheet(title["area"], *period, group, rows)


def _age_interval(text: str) -> tuple[int, int]:
    """NCHS writes exact ages: 0-1 is age 0."""
    age, age_end = parse_age(text.rstrip(". "))
    return age, age_end if age_end in (age + 1, OPEN_END) else age_end - 1


def _population(text: str) -> tuple[str, str]:
    """The sex and group of "non-Hispanic Black males" or "the total population"."""
    sex = re.search(r"(?i)\b(fe)?males?\b", text)
    rest = re.sub(r"(?i)\b(the|population|(fe)?males?)\b", "", text).strip(" ,")
    return parse_sex(sex[0] if sex else ""), parse_group(rest)


def read_nchs_workbook(sheet: WorkbookSheet) -> Reading:
    parsed = parse_sheet(sheet)
    area, rows = areas.named_area(parsed.area_name), parsed.rows
    is_abridged = ((rows["age_end"] - rows["age"] > 1) & (rows["age_end"] < OPEN_END)).any()
    if area is None or parsed.year_from != parsed.year_to or is_abridged or rows.empty:
        raise InputError(
            f"{sheet.name} is not a complete life table of one year for a state or the nation "
            f"(its title names {quoted(parsed.area_name)}). Only those serve as a reference: "
            "remove the file."
        )
    reading = Reading("NCHS life table", row_count=rows["line"].nunique(), areas={area})
    keys = rows[["line", "sex", "age"]].assign(
        year=parsed.year_to, area_key=area.area_key, population_group=parsed.population_group
    )
    reading.add("official_tables", keys.join(rows.reindex(columns=VALUES)))
    what = "standard errors of official life tables"
    if "qx" in rows:
        what = f"official life table ({rows['sex'][0]}, {parsed.population_group})"
    reading.description = f"{what}; {area.area_name}, {parsed.year_to}"
    return reading
