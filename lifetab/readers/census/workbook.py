"""The Census Bureau's state workbooks of residents by single age and sex (SYASEX)."""

import re

import numpy as np

from lifetab.readers import areas
from lifetab.readers.census.common import ALL_AGES_CODE, census_reading, vintage_ending
from lifetab.readers.numbers import read_exact
from lifetab.readers.reading import Reading, key_frame
from lifetab.readers.sheets import WorkbookSheet
from lifetab.readers.table import words

_TITLE = re.compile(
    r"estimates of the resident population by single year of age and sex for (?:the )?(.+?) "
    r"april 1 \d{4} to july 1 (\d{4})"
)
_SEXES = {"total population": "total", "both sexes": "total", "male": "male", "female": "female"}


def _title(sheet: WorkbookSheet) -> re.Match[str] | None:
    texts = (words(cell) for row in sheet.rows[:6] for cell in row[:2])
    return next(filter(None, map(_TITLE.search, texts)), None)


def is_census_workbook(sheet: WorkbookSheet) -> bool:
    return _title(sheet) is not None


def read_census_workbook(sheet: WorkbookSheet) -> Reading:
    title = _title(sheet)
    line = next((i for i, row in enumerate(sheet.rows[:12], 1) if "male" in map(words, row)), 1)
    table = sheet.table(line, "", sheet.rows[line - 1])
    area = areas.named_area(title[1]) if title else None
    if title is None or area is None or line < 3:
        raise table.error(
            "this Census workbook is not the table of one state by age and sex. Download "
            "sc-est<vintage>-syasex-<state>.xlsx, and leave it as it is."
        )
    table = table.take(table.texts(0).where(re.compile(r"(?i)\.?\d{1,3}\+?$|total$").match))
    ages = table.texts(0).array(lambda text: int(re.sub(r"\D", "", text) or ALL_AGES_CODE))
    rows = key_frame(table).assign(area_key=area.area_key, population_group="all", age=ages)

    # A merged heading sits in the first of its columns, and the April 1 bases have no year.
    frames, year, is_july = [], "", False
    for column, name in enumerate(table.header):
        kind, heading = sheet.rows[line - 3][column], sheet.rows[line - 2][column]
        is_july = "july" in kind.lower() if kind else is_july
        year = heading if heading or kind else year
        if is_july and re.fullmatch(r"\d{4}", year) and words(name) in _SEXES:
            people = read_exact(table, column, "a count is missing. Download it again.")
            frames.append(rows.assign(year_to=int(year), sex=_SEXES[words(name)], lower=people))
    table.stop_if_faulty()
    if not frames:
        raise table.error("this Census workbook has no July estimates. Download it again.")
    vintage = vintage_ending(sheet.name, int(title[2]))
    open_age = 100 if np.isin(100, rows["age"]) else 85
    return census_reading(table, frames, [area], vintage, range(open_age + 1))
