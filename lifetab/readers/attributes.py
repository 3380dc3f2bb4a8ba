"""Numbers that describe areas: the user's own, the Social Vulnerability Index, and NCHS's
urban-rural classes."""

import re

import numpy as np
import pandas as pd

from lifetab.errors import InputError
from lifetab.readers import areas
from lifetab.readers.areas import Area
from lifetab.readers.columns import AREAS, MEASURES, Columns
from lifetab.readers.header import Header
from lifetab.readers.numbers import read_signed_texts
from lifetab.readers.reading import Reading
from lifetab.readers.table import Coded, Floats, Table, quoted
from lifetab.readers.text import TextSheet

_NOT_OF_AN_AREA = (
    "year",
    "age",
    "sex",
    "date_of_death",
    "month",
    "cause",
    "icd10",
    "qx",
    "prevalence",
)
_SVI_COLUMN = re.compile(r"(RPL|SPL|EPL|EP|E)_\w+|AREA_SQMI", re.IGNORECASE)
_CODE = re.compile(r"-?9{2,}8?(\.9+)?|-9|-(\d)\1{2,}")
_EDITION = re.compile(r"code\d{4}")
_FIXED_WIDTH_LINE = re.compile(r"(\d{5}) [A-Z]{2} .{105} ([1-6.]) ([1-6.]) ([1-6.])\s*")
_FIXED_WIDTH_EDITIONS = ("CODE2013", "CODE2006", "CODE1990")
_URBAN_RURAL = "NCHS urban-rural classes"


def is_attributes(header: Header) -> bool:
    counts = (measure for measure in MEASURES if measure != "population")
    if not header.has(*AREAS) or header.has(*_NOT_OF_AN_AREA, *counts):
        return False
    return len(header.keys) > 1 + header.has("population")


def read_attributes(header: Header) -> Reading:
    table = header.rows()
    columns = Columns(table)
    parser, positions = columns.area() or (areas.parse_area, [None])
    places = table.parse(parser, *positions)
    is_synthetic = columns["is_synthetic"] is not None
    _require_one_row_each(table, places)
    numeric = [column for column in columns.unused() if _is_numeric(table, column)]
    if not numeric:
        raise table.error(
            "it names areas, but has no year or age, and no column of numbers that describe them. "
            "Add those columns, or move it out of the input folder."
        )
    reading = _reading("attributes", table, places, numeric)
    reading.is_synthetic = is_synthetic
    if others := [column for column in columns.unused() if column not in numeric]:
        message = f"Not used, as they do not hold numbers: {columns.names(others)}."
        reading.notices.append(("columns_ignored", message))
    return reading


def is_svi(header: Header) -> bool:
    return header.has("rpl_themes") and header.has("st_abbr") and not header.has("age")


def read_svi(header: Header) -> Reading:
    table = header.rows()
    if not header.has("county") or table.find("fips") is None:
        raise table.error(
            "this Social Vulnerability Index is not by county or tract. Download one that is."
        )
    places = table.parse(areas.parse_area, table.find("fips"))
    _require_one_row_each(table, places)
    table.header = [re.sub(r"\W+|(?i:(?<=^rpl)(?=theme))", "_", name) for name in table.header]
    wanted = [column for column, name in enumerate(table.header) if _SVI_COLUMN.fullmatch(name)]
    return _reading("Social Vulnerability Index", table, places, wanted)


def is_urban_rural(header: Header) -> bool:
    return header.has("ctyfips") and any(map(_EDITION.fullmatch, header.keys))


def read_urban_rural(header: Header) -> Reading:
    table = header.rows()
    places = table.parse(areas.parse_county, table.find("ctyfips"), table.find("stfips"))
    _require_one_row_each(table, places)
    editions = [column for column, key in enumerate(table.keys) if _EDITION.fullmatch(key)]
    for column in editions:
        table.header[column] = table.keys[column].upper()
        table.fault_at(
            table.texts(column).where(lambda text: not re.fullmatch(r"([1-6](\.0*)?)?", text)),
            f"{table.header[column]} is not a class from 1 to 6. Download the file again.",
        )
    return _reading(_URBAN_RURAL, table, places, editions)


def is_urban_rural_text(sheet: TextSheet) -> bool:
    with sheet.open() as stream:
        return bool(_FIXED_WIDTH_LINE.fullmatch(stream.readline()))


def read_urban_rural_text(sheet: TextSheet) -> Reading:
    with sheet.open() as stream:
        lines = {line: text for line, text in enumerate(stream, 1) if text.strip("\x1a \r\n")}
    rows = []
    for line, text in lines.items():
        if not (found := _FIXED_WIDTH_LINE.fullmatch(text)):
            raise InputError(
                f"{sheet.name}, line {line}: this is not a row of NCHS's urban-rural classes. "
                "Download the file again."
            )
        classes = zip(_FIXED_WIDTH_EDITIONS, found.groups()[1:], strict=True)
        rows += [(line, found[1], edition, float(code)) for edition, code in classes if code != "."]
    frame = pd.DataFrame(rows, columns=["line", "area_key", "attribute", "value"])
    return _described(_URBAN_RURAL, len(lines), frame)


def _require_one_row_each(table: Table, places: Coded[Area]) -> None:
    table.stop_if_faulty()
    keys = pd.Series(places.labels(lambda area: area.area_key))
    if keys.duplicated().any():
        raise table.error(
            "this area has had a row already, but a file with no year or age describes each area "
            "once. Remove the repeat. For counts, name the columns year, sex and age; for a line "
            "list, describe it in lifetab.yml (`lifetab check` drafts that).",
            int(table.lines[keys.duplicated().argmax()]),
        )


def _is_numeric(table: Table, column: int) -> bool:
    """A column of numbers with a few slips is one too, so that they are reported."""
    cells = table.texts(column)
    numbers = cells.where(lambda text: re.fullmatch(r"[^\w]*\d[\d\W]*(e[-+]?\d+)?", text.lower()))
    return bool(table.header[column]) and 2 * int(numbers.sum()) > table.is_filled(column).sum()


def _values(table: Table, column: int) -> Floats:
    cells = table.columns[column]
    if cells.type == "string":
        return read_signed_texts(table, column, "count").values
    return np.asarray(cells.cast("float64", safe=False).to_numpy(zero_copy_only=False))


def _missing_codes(values: Floats) -> list[float]:
    """Numbers like -999 or 9999 that lie far outside the others of their column."""
    distinct = np.unique(values[np.isfinite(values)])
    codes = [value for value in distinct if _CODE.fullmatch(f"{value:.15g}")]
    others = np.setdiff1d(distinct, codes)
    reach = 3 * np.abs(others).max(initial=0)
    is_signed = others.min(initial=0) < 0
    return [c for c in codes if c == -999 or (c < 0 and not is_signed) or abs(c) > reach > 0]


def _reading(name: str, table: Table, places: Coded[Area], columns: list[int]) -> Reading:
    keys = pd.DataFrame({"line": table.lines, "area_key": places.labels(lambda a: a.area_key)})
    frames, coded = [], []
    for column in columns:
        table.find(table.header[column])  # stops if two columns have the name
        values = _values(table, column)
        table.fault_at(
            np.isinf(values), f"{quoted(table.header[column])} is too large. Correct it."
        )
        codes = _missing_codes(values)
        coded += [f"{code:.0f} in {quoted(table.header[column])}" for code in codes]
        is_given = ~np.isnan(values) & ~np.isin(values, codes)
        frames.append(keys.assign(attribute=table.header[column], value=values)[is_given])
    table.stop_if_faulty()
    reading = _described(name, len(table), pd.concat(frames, ignore_index=True))
    if coded and name == "attributes":
        reading.notices.append(("missing_code", f"Took {', '.join(coded)} for a missing value."))
    return reading


def _described(name: str, row_count: int, frame: pd.DataFrame) -> Reading:
    names = sorted(frame["attribute"].unique(), key=lambda name: not name.startswith("RPL_"))
    listed = ", ".join(names[:6]) + f" and {len(names) - 6} more" * (len(names) > 6)
    reading = Reading(name, f"{listed}, for {row_count:,} areas", row_count)
    reading.add("attributes", frame)
    return reading
