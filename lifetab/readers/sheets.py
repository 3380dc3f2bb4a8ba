"""Open a file of any supported container as sheets: text, Excel workbook or Parquet."""

import hashlib
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from python_calamine import CalamineError, CalamineWorkbook

from lifetab.errors import InputError
from lifetab.readers import limits
from lifetab.readers.folder import Source
from lifetab.readers.table import Table, cell_text
from lifetab.readers.text import TextSheet, too_many_cells

_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,7})"[^>]*(?<!/)>')
_NO_VALUE = re.compile(
    rb'<c r="(\w+)"(?:[^>]* t="e"|(?![^>]*t="str")[^>]*><f[^<]*(?:</f>)?(?:</c>|<v ?/>|<v></v>))'
)


class WorkbookSheet:
    """One sheet of a workbook, as rows of text."""

    def __init__(self, name: str, rows: list[list[str]], creator: str | None) -> None:
        self.name = name
        self.rows = rows
        self.creator = creator  # from the workbook's properties

    def headers(self) -> Iterator[tuple[int, str, list[str]]]:
        for line, cells in enumerate(self.rows[: limits.MAX_TITLE_ROWS + 1], start=1):
            yield line, "", cells

    def table(self, line: int, delimiter: str, header: list[str]) -> Table:
        body = self.rows[line:]
        columns = [pa.array([row[i] for row in body], pa.string()) for i in range(len(header))]
        lines = np.arange(len(body), dtype=np.int32) + line + 1
        table = Table(self.name, header, columns, lines, np.full(len(body), len(header)), line)
        return table.take(table.filled_counts() > 0)


class FrameSheet:
    """A data frame in memory. Its "lines" are its rows, counted from 1."""

    def __init__(self, name: str, frame: pa.Table) -> None:
        self.name, self.frame = name, frame

    def sha256(self) -> str:
        stream = pa.BufferOutputStream()
        with pa.ipc.new_stream(stream, self.frame.schema) as writer:
            writer.write_table(self.frame)
        return hashlib.sha256(stream.getvalue()).hexdigest()

    def headers(self) -> Iterator[tuple[int, str, list[str]]]:
        yield 1, "", self.frame.column_names

    def table(self, line: int, delimiter: str, header: list[str]) -> Table:
        return _typed_table(self.name, header, self.frame)


class ParquetSheet:
    """A Parquet file. Its "lines" are its rows, counted from 1."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.name = source.name

    def headers(self) -> Iterator[tuple[int, str, list[str]]]:
        with self._open() as file:
            names = file.schema_arrow.names
        yield 1, "", names

    def table(self, line: int, delimiter: str, header: list[str]) -> Table:
        with self._open() as file:
            if file.metadata.num_rows * len(header) > limits.MAX_TABLE_CELLS:
                raise too_many_cells(self.name, limits.MAX_TABLE_CELLS)
            return _typed_table(self.name, header, file.read())

    @contextmanager
    def _open(self) -> Iterator[pq.ParquetFile]:
        try:
            with pq.ParquetFile(self.source.path) as file:
                yield file
        except (pa.ArrowException, OSError, ValueError):
            raise _damaged(self.name, "Parquet file") from None


def _typed_table(name: str, header: list[str], frame: pa.Table) -> Table:
    columns = [_simple(column.combine_chunks()) for column in frame.columns]
    lines = np.arange(1, len(frame) + 1, dtype=np.int32)
    table = Table(name, header, columns, lines, np.full(len(frame), len(header), np.int16))
    return table.take(table.filled_counts() > 0)


Sheet = TextSheet | WorkbookSheet | ParquetSheet | FrameSheet


def open_sheets(source: Source | FrameSheet) -> list[Sheet]:
    """The sheets of a file, by its content. Empty sheets of a workbook are left out."""
    if isinstance(source, FrameSheet):
        return [source]
    start = source.first_bytes()
    if not start:
        raise InputError(f"{source.name} is empty. Download it again, or remove it.")
    if source.first_bytes(12).endswith(b"DUCK"):
        raise InputError(
            f"{source.name} is a DuckDB database. Name its table of death records in lifetab.yml, "
            "or move it out of the input folder."
        )
    if start.startswith(b"PAR1"):
        return [ParquetSheet(source)]
    if start.startswith((b"PK", b"\xd0\xcf\x11\xe0")):
        return list(workbook_sheets(source))
    return [TextSheet(source)]


def workbook_sheets(source: Source) -> list[WorkbookSheet]:
    try:
        if is_xlsx := source.first_bytes(2) == b"PK":
            _check_cells(source)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(source.path.read_bytes()))
        creator = workbook.workbook_properties.creator if is_xlsx else None
        grids = {
            name: workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in workbook.sheet_names
        }
    except (CalamineError, zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError):
        raise _damaged(source.name, "Excel workbook") from None
    texts = {name: [list(map(cell_text, row)) for row in grid] for name, grid in grids.items()}
    texts = {name: rows for name, rows in texts.items() if any(map(any, rows))}
    if not texts:
        raise InputError(f"{source.name} is an empty workbook. Remove it.")
    return [
        WorkbookSheet(source.name + (f", sheet {name}" if len(texts) > 1 else ""), rows, creator)
        for name, rows in texts.items()
    ]


def _check_cells(source: Source) -> None:
    """Calamine gives an error or an unsaved formula as a blank, and takes memory for every cell
    up to the farthest. Refuse such a workbook first."""
    with zipfile.ZipFile(source.path) as archive:
        names = archive.namelist()
        if not any(name.startswith("xl/") for name in names):
            raise InputError(f"{source.name} is not an Excel workbook. Save it as xlsx or CSV.")
        if sum(entry.file_size for entry in archive.infolist()) > limits.MAX_TABLE_BYTES:
            raise too_many_cells(source.name, limits.MAX_SHEET_CELLS)
        cells = 0
        for name in (name for name in names if re.fullmatch(r"xl/worksheets/[^/]+", name)):
            xml = archive.read(name)
            if found := _NO_VALUE.search(xml):
                raise InputError(
                    f"{source.name}, cell {found[1].decode()}: the cell holds an error, or a "
                    "formula with no saved result. Correct it in a spreadsheet and save again."
                )
            rows, columns = 0, {b"A"}
            for cell in _CELL.finditer(xml):
                rows = max(rows, int(cell[2]))
                columns.add(cell[1])
            cells += rows * max(map(_column_number, columns))
            if cells > limits.MAX_SHEET_CELLS:
                raise too_many_cells(source.name, limits.MAX_SHEET_CELLS)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _simple(column: pa.Array) -> pa.Array:
    """A Parquet column as numbers, or else as text."""
    column.validate(full=True)
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_integer(column.type):
        return column
    if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
        return column.cast(pa.float64())
    if pa.types.is_nested(column.type):
        return pa.array(map(cell_text, column.to_pylist()), pa.string())
    return column.cast(pa.string())


def _damaged(name: str, kind: str) -> InputError:
    return InputError(
        f"{name} cannot be read as the {kind} that it appears to be: it is cut short, damaged or "
        "has a password. Save it again."
    )
