"""Table B18101 of the American Community Survey: disability by sex and age.

It comes with a row for each area, from the ZIP of data.census.gov or from the Census API, or with
columns for each area, as data.census.gov saves the table that it shows.
"""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pyarrow as pa

from lifetab.readers import areas
from lifetab.readers.areas import Area
from lifetab.readers.census.acs import PUERTO_RICO, parse_place, published_period
from lifetab.readers.census.common import AS_PUBLISHED
from lifetab.readers.header import Header
from lifetab.readers.numbers import read_numbers
from lifetab.readers.raw import OPEN_END
from lifetab.readers.reading import Reading, key_frame, scope_text
from lifetab.readers.table import BadValue, Coded, Floats, Mask, Table, column_key, quoted, words

_AGES = list(pairwise([0, 5, 18, 35, 65, 75, OPEN_END]))
# Under a sex's total, each age group has three lines: all, with a disability, and without.
_TOTAL_OF_SEX = {"male": 2, "female": 21}
_AGE_LABELS = ["under 5 years", *(f"{a} to {b - 1} years" for a, b in _AGES[1:-1])]
_OF_A_SEX = [
    label
    for ages in [*_AGE_LABELS, "75 years and over"]
    for label in (ages, "with a disability", "no disability")
]
_LABELS = ["total", "male", *_OF_A_SEX, "female", *_OF_A_SEX]
# The Bureau's marks for a figure that is not published, and for one with no sampling error.
_NO_FIGURE = re.compile(r"N|-|\(X\)|\*{2,3}|-([2-46-9])\1{8}(\.0)?")
_CONTROLLED = re.compile(r"\*{5}|-5{9}(\.0)?")
_SIGN = re.compile(r"^(±|\+/-)\s*")
_VIEW_COLUMN = re.compile(r"(.+)!!(Estimate|Margin of Error)", re.IGNORECASE)
_API_COLUMNS = re.compile(r"b18101\d{3}[em]a?|name|us|state|county|(unnamed\d*)?")
_YEARS = re.compile(r"(?<!\d)20\d\d(?!\d)")
_SPAN = re.compile(r"(?<!\d)([135])[-_ ]?y|acs[-_ ]?([135])(?!\d)", re.IGNORECASE)


def is_disability(header: Header) -> bool:
    return sum(key.startswith("b18101") and key[6:9].isdigit() for key in header.keys) > 2


def is_legend(header: Header) -> bool:
    return header.has("variable") and header.has("label") and _is_named_for_table(header)


def _is_named_for_table(header: Header) -> bool:
    return "b18101" in words(header.sheet.name).split()


def read_disability(header: Header) -> Reading:
    table = header.rows()
    is_label = np.zeros(len(table), bool)
    if (total := table.find("B18101_001E")) is not None:
        is_label = table.texts(total).where(lambda text: "!!" in text)
    table = table.take(~is_label)
    return _reading(table, _places(table))


def is_table_view(header: Header) -> bool:
    return header.has("label grouping") and _is_named_for_table(header)


def read_table_view(header: Header) -> Reading:
    """Turn the table so that each area is a row."""
    view = header.rows()
    labels = view.texts(view.find("label grouping"))
    columns = {
        (found[1], found[2][0].upper()): column
        for column, name in enumerate(view.header)
        if (found := _VIEW_COLUMN.fullmatch(name))
    }
    names = [name for name, kind in columns if kind == "E"]
    is_whole = names and all((name, "M") in columns for name in names)
    if not is_whole or list(labels.array(words, object)) != _LABELS:
        raise view.error(
            "this is not the whole of table B18101, with its margins of error. Download it again "
            "with those shown and nothing hidden or transposed, or as a ZIP."
        )
    cells = {"NAME": names}
    for number in range(len(_LABELS)):
        row = view.row(number)
        for kind in "EM":
            cells[_name(number + 1, kind)] = [row[columns[name, kind]] for name in names]
    turned = [pa.array(texts, pa.string()) for texts in cells.values()]
    lines, widths = (np.full(len(names), value) for value in (view.header_line, len(cells)))
    table = Table(view.name, list(cells), turned, lines, widths, view.header_line)
    return _reading(table, table.parse(_named_place, 0))


def _reading(table: Table, places: Coded[Area | None]) -> Reading:
    table.stop_if_faulty()
    reading = Reading("ACS disability")
    first, last = _period(table, reading)
    estimates = np.array([_figures(table, _name(n, "E")) for n in range(1, len(_LABELS) + 1)])
    is_outside = places.where(lambda area: area is None)
    is_blank = np.isnan(estimates).all(axis=0) & ~is_outside
    is_kept = ~is_outside & ~is_blank
    if is_outside.any():
        reading.notices.append(("area_skipped", "Left out Puerto Rico."))
    if is_blank.any():
        message = (
            f"Left out {is_blank.sum():,} of its areas, from line {table.lines[is_blank][0]}, for "
            "which the survey gives no figures. The five-year estimates have them."
        )
        reading.notices.append(("area_skipped", message))
    if not is_kept.any():
        raise table.error("this ACS file has no figures for the 50 states or D.C. Remove it.")
    table.fault_at(
        is_kept & ~_adds_up(estimates),
        f"a figure is missing, or the figures do not add up to their totals. {AS_PUBLISHED}",
    )
    rows = key_frame(table, area=places).assign(year_from=first, year_to=last)
    frames = []
    for sex, total in _TOTAL_OF_SEX.items():
        for position, (age, end) in enumerate(_AGES):
            number = total + 1 + 3 * position
            figures = {
                "people": estimates[number - 1],
                "people_margin": _figures(table, _name(number, "M")),
                "unhealthy": estimates[number],
                "unhealthy_margin": _figures(table, _name(number + 1, "M")),
            }
            frames.append(rows.assign(sex=sex, age=age, age_end=end, **figures)[is_kept])
    table.stop_if_faulty()
    reading.add("prevalence", pd.concat(frames, ignore_index=True))
    reading.row_count = int(is_kept.sum())
    reading.areas = {area for code in set(places.codes[is_kept]) if (area := places.values[code])}
    scope = scope_text(reading.areas, [(first, last)])
    reading.description = f"survey estimates of disability by age, sex; {scope}"
    return reading


def _name(number: int, kind: str) -> str:
    return f"B18101_{number:03}{kind}"


def _figures(table: Table, name: str) -> Floats:
    """A column of estimates or margins, with NaN where none is published."""
    # The API gives the margins of some years twice.
    columns = [i for i, key in enumerate(table.keys) if key == column_key(name)]
    if not columns:
        raise table.error(f"this ACS file has no column {name}. Download the whole table.")
    if not all(table.columns[i].equals(table.columns[columns[0]]) for i in columns[1:]):
        raise table.error(f"two columns are named {name}, and they differ. {AS_PUBLISHED}")

    def plain(text: str) -> str:
        if _CONTROLLED.fullmatch(text) and name.endswith("M"):
            return "0"
        return "" if _NO_FIGURE.fullmatch(text) else _SIGN.sub("", text)

    cells = pa.array(table.texts(columns[0]).array(plain, object), pa.string())
    figures = read_numbers(replace(table, header=[name], columns=[cells]), 0, "whole").values
    table.stop_if_faulty()
    return figures


def _adds_up(estimates: Floats) -> Mask:
    is_right: Mask = estimates[0] == sum(estimates[total - 1] for total in _TOTAL_OF_SEX.values())
    for total in _TOTAL_OF_SEX.values():
        by_age = estimates[total : total + len(_OF_A_SEX)]
        is_right &= by_age[0::3].sum(axis=0) == estimates[total - 1]
        is_right &= (by_age[0::3] == by_age[1::3] + by_age[2::3]).all(axis=0)
    return is_right


def _places(table: Table) -> Coded[Area | None]:
    """Each row's area, or None in Puerto Rico."""
    if (geo_id := table.find("geo_id")) is not None:
        return table.parse(_identified_place, geo_id, table.find("name"))
    state, county = table.find("state"), table.find("county")
    if all(map(_API_COLUMNS.fullmatch, table.keys)):
        if state is not None:
            return table.parse(_coded_place, state, county)
        if (nation := table.find("us")) is not None:
            return table.parse(lambda _: areas.NATION, nation)
    raise table.error(
        "with no column GEO_ID, an ACS table can have only us, state, or state and county beside "
        "its figures and NAME. Download it with GEO_ID."
    )


def _identified_place(geo_id: str, name: str) -> Area | None:
    return None if PUERTO_RICO.match(geo_id) else parse_place(geo_id, name)


def _coded_place(state: str, county: str) -> Area | None:
    return None if state == "72" else areas.parse_county(county, state)


def _named_place(name: str) -> Area | None:
    if name.endswith("Puerto Rico"):
        return None
    area = areas.parse_area(name)
    if area.area_type == "custom":
        raise BadValue(
            f"{quoted(name)} is not the nation, a state or a county. Download the table as a ZIP, "
            "which has the codes of its areas."
        )
    return area


def _period(table: Table, reading: Reading) -> tuple[int, int]:
    """The years of the estimates, which only the file's name gives."""
    if period := published_period(table.name):
        return period
    name = table.name.rpartition("/")[2]
    years = sorted({int(year) for year in _YEARS.findall(name)})
    spans = {int(before or after) for before, after in _SPAN.findall(name)}
    if len(years) == 2:
        spans.add(years[1] - years[0] + 1)
    if len(years) not in (1, 2) or len(spans) > 1 or not spans <= {1, 3, 5}:
        raise table.error(
            "only its name says which years an ACS table covers. Put them in it, like "
            "b18101_2018.csv for one-year estimates or b18101_2014-2018.csv for five-year ones."
        )
    if not spans:
        message = (
            f"Taken for the one-year estimates of {years[0]}, by its name. If they are five-year "
            f"ones, write {years[0] - 4}-{years[0]} there."
        )
        reading.notices.append(("period_assumed", message))
    return years[-1] - max(spans, default=1) + 1, years[-1]
