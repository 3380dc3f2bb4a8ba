"""Delimited text, in the encodings and with the separators that people save."""

import csv
import itertools
import re
from collections.abc import Iterator
from io import TextIOWrapper
from pathlib import Path

import chardet
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from lifetab.errors import InputError, writing_temporary
from lifetab.readers import limits
from lifetab.readers.folder import Source
from lifetab.readers.table import Integers, Table, cell_text

DELIMITERS = "\t,;|"
_BLOCK = 2**22
_BULK_BYTES = 2**22
_CHUNK_CELLS = 20_000
_PADDING = " \t\r\n\u00a0\u202f\u200b\ufeff\x1a"
_Body = tuple[list[pa.Array], Integers, Integers]  # columns, line numbers and widths
_SPACES_ONLY = re.compile(r"\n[ \t]+(?=\n)")
_UTF_8 = ["ascii", "utf-8", "utf-8-sig"]
_ENCODINGS = [*_UTF_8, "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "latin-1"]


class TextSheet:
    """A text file. Its separator is the one that makes a known header of an opening line."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.name = source.name
        self._encoding = chardet.detect(
            _sample(source.path), include_encodings=_ENCODINGS, compat_names=False
        )["encoding"]
        try:
            self._scan()
        except UnicodeError:
            raise InputError(
                f"{self.name} is cut short, damaged or in two encodings. Save it again as UTF-8."
            ) from None
        with self.open() as stream:
            self._opening = list(itertools.islice(stream, limits.MAX_TITLE_ROWS + 1))

    def open(self) -> TextIOWrapper:
        return self.source.path.open(encoding=self._encoding)

    def tidy_copy(self, path: Path) -> bool:
        """Write the text as UTF-8 with one kind of line end, unless it is so already."""
        if not self._is_tidy:
            with (
                writing_temporary(path),
                self.open() as text,
                path.open("w", encoding="utf-8", newline="") as copy,
            ):
                copy.writelines(line if line.strip() else "\n" for line in text)
        return not self._is_tidy

    def headers(self) -> Iterator[tuple[int, str, list[str]]]:
        """Each way to take an opening line for the header: line, separator and names."""
        for line, text in enumerate(self._opening, start=1):
            for delimiter in sorted(DELIMITERS, key=text.count, reverse=True):
                cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
                yield line, delimiter, [cell_text(cell.lstrip("\ufeff")) for cell in cells]

    def table(self, line: int, delimiter: str, header: list[str]) -> Table:
        size = self.source.path.stat().st_size
        if size > limits.MAX_TABLE_BYTES:
            raise InputError(
                f"{self.name} is {limits.size_text(size)}; the limit for a text table of counts "
                f"is {limits.size_text(limits.MAX_TABLE_BYTES)}. Split it by year."
            )
        body = self._read_regular(line, delimiter, len(header)) if size > _BULK_BYTES else None
        columns, lines, widths = body or self._read_ragged(line, delimiter, len(header))
        table = Table(self.name, header, columns, lines, widths, line, delimiter)
        table.ends_mid_line = self._ends_mid_line
        return table.take((table.filled_counts() > 0) | (table.widths > len(header)))

    def _read_regular(self, line: int, delimiter: str, width: int) -> _Body | None:
        """Arrow's fast parser, if each line is one full row and no cell holds a quotation mark."""
        rows = self._lines - (not self._ends_mid_line) - line
        if rows * width > limits.MAX_TABLE_CELLS:
            raise too_many_cells(self.name, limits.MAX_TABLE_CELLS)
        names = [str(position) for position in range(width)]
        encoding = "utf-8" if self._encoding in _UTF_8 else self._encoding
        try:
            with self.source.path.open("rb") as stream:
                parsed = pyarrow.csv.read_csv(
                    stream,
                    pyarrow.csv.ReadOptions(skip_rows=line, column_names=names, encoding=encoding),
                    pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
                    pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
                )
        except pa.ArrowInvalid:
            return None
        has_quote = (pc.any(pc.match_substring(cells, '"')).as_py() for cells in parsed.columns)
        if len(parsed) != rows or any(has_quote):
            return None
        columns = [pc.utf8_trim(cells, _PADDING).combine_chunks() for cells in parsed.columns]
        lines = np.arange(line + 1, line + 1 + rows, dtype=np.int32)
        return columns, lines, np.full(rows, width, np.int16)

    def _read_ragged(self, line: int, delimiter: str, width: int) -> _Body:
        chunks, lines, widths = [], [], []
        for rows, numbers in self._chunks(line, delimiter, width):
            widths.append(_make_rectangular(rows, width))
            cells = pa.array(list(itertools.chain.from_iterable(rows)), pa.string())
            cells = pc.utf8_trim(cells, _PADDING)
            starts = np.arange(len(rows)) * width
            chunks.append([cells.take(starts + column) for column in range(width)])
            lines.append(np.array(numbers, np.int32))
        columns = [pa.concat_arrays(parts) for parts in zip(*chunks, strict=True)]
        return columns, np.concatenate(lines), np.concatenate(widths)

    def _chunks(
        self, header_line: int, delimiter: str, width: int
    ) -> Iterator[tuple[list[list[str]], list[int]]]:
        """The rows under the header, and the line on which each starts."""
        with self.open() as stream:
            body = itertools.islice(stream, header_line, None)
            reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True, strict=True)
            rows: list[list[str]] = []
            numbers: list[int] = []
            line, chunk_rows = header_line + 1, max(1, _CHUNK_CELLS // width)
            try:
                for row in reader:
                    if row:
                        rows.append(row)
                        numbers.append(line)
                    line = header_line + 1 + reader.line_num
                    if len(rows) == chunk_rows:
                        if line * width > limits.MAX_TABLE_CELLS:
                            raise too_many_cells(self.name, limits.MAX_TABLE_CELLS)
                        yield rows, numbers
                        rows, numbers = [], []
            except csv.Error:
                # A file cut inside its last quoted cell still has a last row: a short one.
                if self._ends_mid_line and line == header_line + reader.line_num == self._lines:
                    rows.append(["(cut short)"])
                    numbers.append(line)
                else:
                    raise InputError(
                        f"{self.name}, line {line}: a quotation mark is not closed, or text "
                        "follows the closing one. Correct it, or save the file again as CSV."
                    ) from None
            yield rows, numbers

    def _scan(self) -> None:
        """Decode the whole file in blocks, refusing binary data and endless lines."""
        self._lines, rest = 1, ""
        self._is_tidy = self._encoding in _UTF_8
        if self._encoding is None:
            raise _not_text(self.name)
        with self.open() as stream:
            while block := stream.read(_BLOCK):
                if "\0" in block:
                    raise _not_text(self.name)
                text, start = rest + block, 0
                while len(text) - start > limits.MAX_LINE_CHARACTERS:
                    end = text.rfind("\n", start, start + limits.MAX_LINE_CHARACTERS + 1)
                    if end < 0:
                        line = self._lines + text.count("\n", 0, start)
                        raise InputError(
                            f"{self.name}, line {line}: the line is over the limit of "
                            f"{limits.MAX_LINE_CHARACTERS:,} characters. Save the file as CSV, "
                            "with one row on each line."
                        )
                    start = end + 1
                self._lines += block.count("\n")
                self._is_tidy &= not _SPACES_ONLY.search(text)
                rest = text.rpartition("\n")[2]
            self._is_tidy &= not isinstance(stream.newlines, tuple)
        self._ends_mid_line = bool(rest)


def _sample(path: Path) -> bytes:
    """A file's start and its blocks that are not ASCII: its one accent may be on its last line."""
    with path.open("rb") as stream:
        blocks = iter(lambda: stream.read(2**16), b"")
        others = (block for block in blocks if not block.isascii())
        return next(blocks, b"") + b"".join(itertools.islice(others, 2))


def _not_text(name: str) -> InputError:
    return InputError(
        f"{name} is not a text, Excel or Parquet file, or it is damaged. Save it as CSV, or move "
        "it out of the input folder."
    )


def too_many_cells(name: str, limit: int) -> InputError:
    return InputError(
        f"{name} has more than {limit:,} cells, which is the limit for this kind of file. "
        "Delete unused rows and columns, or split it by year."
    )


def _make_rectangular(rows: list[list[str]], width: int) -> Integers:
    """Pad or cut the rows to the header's width, and return the width that each had."""
    widths = np.fromiter(map(len, rows), np.int32, len(rows))
    for index in np.flatnonzero(widths != width):
        row = rows[index]
        if len(row) > width and not "".join(row[width:]).strip():
            widths[index] = width
        rows[index] = (row + [""] * width)[:width]
    return widths
