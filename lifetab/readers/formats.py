"""Recognise each sheet of a file by its content, and hand it to the reader of that format."""

from collections.abc import Callable

from lifetab.errors import InputError
from lifetab.readers import cause_sets, nchs_workbook, plain, ratios, regions
from lifetab.readers.census.estimates import is_census, read_census
from lifetab.readers.census.workbook import is_census_workbook, read_census_workbook
from lifetab.readers.columns import has_column
from lifetab.readers.folder import Source
from lifetab.readers.limits import MAX_COLUMNS, MAX_TITLE_ROWS
from lifetab.readers.reading import Reading
from lifetab.readers.records import RecordSheet, is_records
from lifetab.readers.sheets import Sheet, WorkbookSheet, open_sheets
from lifetab.readers.table import Table, column_key, quoted
from lifetab.readers.wonder.export import is_wonder, read_wonder

# In order: the first test that a header passes decides.
_FORMATS: list[tuple[Callable[[list[str]], bool], Callable[[Table], Reading]]] = [
    (is_wonder, read_wonder),
    (is_census, read_census),
    (regions.is_regions, regions.read_regions),
    (cause_sets.is_cause_sets, cause_sets.read_cause_sets),
    (ratios.is_ratios, ratios.read_ratios),
    (plain.is_plain, plain.read_plain),
]


def read_file(source: Source) -> list[tuple[str, Reading | RecordSheet]]:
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
    if isinstance(sheet, WorkbookSheet):
        if nchs_workbook.is_ours(sheet):
            return _own_output()
        if nchs_workbook.is_nchs_workbook(sheet):
            return nchs_workbook.read_nchs_workbook(sheet)
        if is_census_workbook(sheet):
            return read_census_workbook(sheet)
    for line, delimiter, header in sheet.headers():
        if len(header) > MAX_COLUMNS:
            raise InputError(
                f"{sheet.name}, line {line}: there are more than {MAX_COLUMNS:,} columns, which "
                "is the limit. Delete those that are not needed."
            )
        if "tableid" in map(column_key, header) and has_column(header, "year"):
            return _own_output()
        if header[-1:] == ["source"] and _has_our_source(sheet, line):
            return _own_output()
        for is_format, read in _FORMATS:
            if is_format(header):
                return read(sheet.table(line, delimiter, header))
        if is_records(header):
            return RecordSheet(sheet, line, delimiter, header)
    return None


def _has_our_source(sheet: Sheet, header_line: int) -> bool:
    """The CSV files of `lifetab export` name lifetab in their last column."""
    cells = (row[-1] for line, _, row in sheet.headers() if line == header_line + 1 and row)
    return any(cell.lower().startswith(nchs_workbook.OUR_NOTE) for cell in cells)


def _own_output() -> Reading:
    reading = Reading("lifetab output", "not used: lifetab's own output is not an official table")
    reading.notices.append(("own_output", "Skipped, as it is lifetab's own output."))
    return reading


def _not_recognised(sheet: Sheet) -> InputError:
    first = next((cells for _, _, cells in sheet.headers() if any(cells)), [])
    names = ", ".join(filter(None, first))
    is_long = any(line > MAX_TITLE_ROWS for line, _, _ in sheet.headers())
    reason = "is in no layout that lifetab reads"
    if any("rate" in column_key(cell) for cell in first) and has_column(first, "age"):
        reason = "gives rates, but a life table needs counts of deaths and population"
    return InputError(
        f"{sheet.name} {reason}. It starts {quoted(names)}. lifetab reads CDC WONDER exports, "
        "Census estimates, NCHS life table workbooks, death records, and tables with the columns "
        "year, area, sex, age and a measure such as deaths or population. Rename its columns, or "
        "move it out of the input folder."
        + f" A header is looked for under at most {MAX_TITLE_ROWS} title rows: if it is further "
        "down, delete the rows above it." * is_long
    )
