"""Recognise each sheet of a file by its content, and hand it to the reader of that format."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from lifetab.errors import InputError
from lifetab.readers import (
    attributes,
    cause_sets,
    nchs_workbook,
    own_output,
    plain,
    ratios,
    regions,
)
from lifetab.readers.census import acs, disability
from lifetab.readers.census.estimates import is_census, read_census
from lifetab.readers.census.workbook import is_census_workbook, read_census_workbook
from lifetab.readers.folder import Source
from lifetab.readers.header import Header, possible_headers
from lifetab.readers.limits import MAX_COLUMNS, MAX_TITLE_ROWS
from lifetab.readers.reading import Reading
from lifetab.readers.records import nchs
from lifetab.readers.records.layout import RecordSheet
from lifetab.readers.records.plain import is_records, read_records
from lifetab.readers.seer import is_seer, read_seer
from lifetab.readers.sheets import FrameSheet, Sheet, WorkbookSheet, open_sheets
from lifetab.readers.small_counts import masked, shape_of
from lifetab.readers.table import quoted
from lifetab.readers.text import TextSheet
from lifetab.readers.wonder import resaved
from lifetab.readers.wonder.export import is_wonder, read_wonder


class ByContent(NamedTuple):
    """A format with no header to know it by. Both functions take a sheet of its class."""

    sheet_class: type[Sheet]
    matches: Callable[[Any], bool]
    read: Callable[[Any], Reading | RecordSheet]


class ByHeader(NamedTuple):
    """A format that is known by the names of its columns."""

    matches: Callable[[Header], bool]
    read: Callable[[Header], Reading | RecordSheet]


# The first match decides. Content is tried first, and then each opening line as a header.
FORMATS: list[ByContent | ByHeader] = [
    ByContent(WorkbookSheet, own_output.is_our_workbook, own_output.skip),
    ByContent(WorkbookSheet, nchs_workbook.is_nchs_workbook, nchs_workbook.read_nchs_workbook),
    ByContent(WorkbookSheet, is_census_workbook, read_census_workbook),
    ByContent(TextSheet, is_seer, read_seer),
    ByContent(TextSheet, acs.is_acs_notes, acs.skip_notes),
    ByContent(TextSheet, attributes.is_urban_rural_text, attributes.read_urban_rural_text),
    ByHeader(own_output.is_our_table, own_output.skip),
    ByHeader(resaved.is_population, resaved.read_population),
    ByHeader(is_wonder, read_wonder),
    ByHeader(is_census, read_census),
    ByHeader(disability.is_legend, acs.skip_notes),
    ByHeader(disability.is_disability, disability.read_disability),
    ByHeader(disability.is_table_view, disability.read_table_view),
    ByHeader(acs.is_acs, acs.read_acs),
    ByHeader(attributes.is_svi, attributes.read_svi),
    ByHeader(attributes.is_urban_rural, attributes.read_urban_rural),
    ByHeader(resaved.is_deaths, resaved.read_deaths),
    ByHeader(regions.is_regions, regions.read_regions),
    ByHeader(cause_sets.is_cause_sets, cause_sets.read_cause_sets),
    ByHeader(ratios.is_ratios, ratios.read_ratios),
    ByContent(TextSheet, nchs.is_fixed_width, nchs.read_fixed_width),
    ByHeader(nchs.is_nchs_csv, nchs.read_nchs_csv),
    ByHeader(attributes.is_attributes, attributes.read_attributes),
    ByHeader(plain.is_plain, plain.read_plain),
    ByHeader(is_records, read_records),
]


def read_file(source: Source | FrameSheet) -> list[tuple[str, Reading | RecordSheet]]:
    """The name and reading of each sheet. Sheets of notes beside sheets of data are skipped."""
    sheets = open_sheets(source)
    readings, unknown, faults = [], [], []
    for sheet in sheets:
        try:
            if reading := _read_sheet(sheet):
                readings.append((sheet.name, reading))
            else:
                unknown.append(sheet)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    if not readings:
        raise _not_recognised(sheets[0])
    for sheet in unknown:
        skipped = Reading("other", "not used: in no layout that lifetab reads")
        skipped.notices.append(("sheet_skipped", "Skipped: it is in no layout that lifetab reads."))
        readings.append((sheet.name, skipped))
    return readings


def _read_sheet(sheet: Sheet) -> Reading | RecordSheet | None:
    for form in FORMATS:
        if isinstance(form, ByContent) and type(sheet) is form.sheet_class and form.matches(sheet):
            return form.read(sheet)
    for header in possible_headers(sheet):
        if len(header.names) > MAX_COLUMNS:
            raise InputError(
                f"{sheet.name}, line {header.line}: there are more than {MAX_COLUMNS:,} columns, "
                "which is the limit. Delete those that are not needed."
            )
        for form in FORMATS:
            if isinstance(form, ByHeader) and form.matches(header):
                return form.read(header)
    return None


def _not_recognised(sheet: Sheet) -> InputError:
    headers = list(possible_headers(sheet))
    first = next((header for header in headers if any(header.names)), Header(sheet, 1, "", []))
    # In a file with no header, this is a row of counts or a death record.
    names = masked(", ".join(filter(None, first.names)), in_names=False)
    if re.search(r"\d[-/]\d\d?[-/]\d|\d{6}|\d[A-Za-z]{3}\d\d", " ".join(first.names)):
        names = shape_of(names)
    is_long = any(header.line > MAX_TITLE_ROWS for header in headers)
    reason = "is in no layout that lifetab reads"
    if any("rate" in key for key in first.keys) and first.has("age"):
        reason = "gives rates, but a life table needs counts of deaths and population"
    return InputError(
        f"{sheet.name} {reason}. It starts {quoted(names)}. lifetab reads CDC WONDER exports, "
        "Census estimates, NCHS life table workbooks, death records, and tables with the columns "
        "year, area, sex, age and a measure such as deaths or population. Rename its columns, "
        "describe it in lifetab.yml if it is a line list (`lifetab check` drafts that), or move it "
        "out of the input folder."
        + f" A header is looked for under at most {MAX_TITLE_ROWS} title rows: if it is further "
        "down, delete the rows above it." * is_long
    )
