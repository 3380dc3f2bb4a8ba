"""Writes one laid-out table as a workbook or a CSV file. Text always stays text."""

import csv
import datetime
import io
from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from typing import Any

import xlsxwriter

from lifetab.published import CREDIT, EXACT, UNSAFE

Cell = str | float | int | bool | None
CellRange = tuple[int, int, int, int]  # first row, first column, last row, last column; from 0

FONT = {"font_name": "Arial", "font_size": 8}
LINE_HEIGHT = 11.5
PORTRAIT_WIDTH = 110
CHARACTERS_PER_WIDTH = 1.2  # column widths are counted in characters of a larger font
FORMULA_STARTS = ("=", "+", "-", "@")


@dataclass(frozen=True)
class Column:
    """How one column looks in a workbook, and its name in a CSV file."""

    name: str
    number_format: str = "General"
    width: float = 14.0
    align: str = "right"
    wraps: bool = False


@dataclass(frozen=True)
class Sheet:
    """A title row, rows of headings, the body, and one cell of notes under it."""

    name: str
    title: str
    headings: Sequence[Sequence[str | None]]
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    note: str
    merged_headings: Sequence[CellRange] = ()


class _Exact(float):
    """XlsxWriter prints 16 significant digits, and a double can need 17 to be read back."""

    def __format__(self, format_spec: str) -> str:
        return repr(float(self))


def workbook_bytes(sheet: Sheet, disclosure: str, *others: Sheet) -> bytes:
    """The sheets as an xlsx file whose document properties name lifetab as its author."""
    buffer = io.BytesIO()
    warning = " (NOT FOR PUBLICATION)" * (disclosure == UNSAFE)
    properties = {"title": sheet.title + warning, "comments": f"{CREDIT} {disclosure}".strip()}
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties(properties | {"author": "lifetab"})
        for each in (sheet, *others):
            _write_sheet(book, each, each.title + warning, f"{each.note}\n{disclosure}".strip())
    return buffer.getvalue()


def _write_sheet(book: Any, sheet: Sheet, title: str, note: str) -> None:
    page = book.add_worksheet(sheet.name)
    for index, column in enumerate(sheet.columns):
        page.set_column(index, index, column.width)
    first_row = 1 + len(sheet.headings)
    _write_banner(book, page, sheet, 0, title, {"bold": True, "bottom": 1})
    _write_headings(book, page, sheet)
    _write_body(book, page, sheet, first_row)
    _write_banner(book, page, sheet, first_row + len(sheet.rows), note, {"top": 1})
    page.freeze_panes(first_row, 0)
    page.repeat_rows(0, first_row - 1)
    page.fit_to_pages(1, 0)
    if sum(column.width for column in sheet.columns) > PORTRAIT_WIDTH:
        page.set_landscape()
    page.hide_gridlines(2)


def csv_bytes(sheet: Sheet, disclosure: str) -> bytes:
    """The body as CSV under one header row. A last column says where the figures come from."""
    text = io.StringIO(newline="")
    writer = csv.writer(text)
    writer.writerow([*(column.name for column in sheet.columns), "source"])
    source = CREDIT if disclosure == EXACT else f"{CREDIT} {disclosure}".strip()
    writer.writerows([*map(inert, row), source] for row in sheet.rows)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel misreads accents


def inert(cell: Cell) -> Cell:
    """Puts an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(cell, str) and cell.lstrip().startswith(FORMULA_STARTS):
        return f"'{cell}"
    return cell


def _write_banner(
    book: Any, page: Any, sheet: Sheet, row: int, text: str, style: dict[str, Any]
) -> None:
    look = book.add_format({**FONT, "text_wrap": True, "valign": "top", **style})
    page.merge_range(row, 0, row, len(sheet.columns) - 1, "", look)
    _write_text(page, row, 0, text, look)
    page.set_row(row, _height(text, sum(column.width for column in sheet.columns)))


def _write_headings(book: Any, page: Any, sheet: Sheet) -> None:
    spanning = {(row, first) for row, first, _, last in sheet.merged_headings if last > first}
    for cells in sheet.merged_headings:
        page.merge_range(*cells, "", book.add_format(FONT))
    for row, headings in enumerate(sheet.headings, start=1):
        for index, heading in enumerate(headings):
            is_span = (row, index) in spanning
            look = book.add_format(
                {
                    **FONT,
                    "text_wrap": True,
                    "align": "center" if is_span else sheet.columns[index].align,
                    "bottom": int(is_span or row == len(sheet.headings)),
                }
            )
            if heading is None:
                page.write_blank(row, index, None, look)
            else:
                _write_text(page, row, index, heading, look)
        pairs = zip(headings, sheet.columns, strict=True)
        page.set_row(row, max(_height(text or "", column.width) for text, column in pairs))


def _write_body(book: Any, page: Any, sheet: Sheet, first_row: int) -> None:
    looks = [
        book.add_format(
            {**FONT, "num_format": each.number_format, "align": each.align, "text_wrap": each.wraps}
        )
        for each in sheet.columns
    ]
    for row, cells in enumerate(sheet.rows, start=first_row):
        for index, (cell, look) in enumerate(zip(cells, looks, strict=True)):
            if isinstance(cell, str):
                _write_text(page, row, index, cell, look)
            elif isinstance(cell, bool):
                page.write_boolean(row, index, cell, look)
            elif isinstance(cell, datetime.date):
                page.write_datetime(row, index, cell, look)
            elif cell is not None:
                page.write_number(row, index, _Exact(cell), look)


def _write_text(page: Any, row: int, column: int, text: str, look: Any) -> None:
    """Never `write`, which takes some text for a formula or a link."""
    if text.startswith("<r>") and text.endswith("</r>"):
        text += " "  # XlsxWriter would copy such text into the file as its own markup
    page.write_string(row, column, text, look)


def _height(text: str, width: float) -> float:
    """Row height for wrapped text; spreadsheets do not size merged cells themselves."""
    lines = sum(ceil(len(line) / (width * CHARACTERS_PER_WIDTH)) for line in text.split("\n"))
    return max(lines, 1) * LINE_HEIGHT + 4
