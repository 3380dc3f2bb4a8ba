"""A table of cells, whatever file it came from, and the faults found in it.

Readers never loop over rows. They parse each distinct value of a column once, and spread the
results over the rows through integer codes.
"""

import datetime
import math
import re
import unicodedata
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import DTypeLike, NDArray

from lifetab.errors import InputError

T = TypeVar("T")
Mask = NDArray[np.bool_]
Integers = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]

NO_ROWS = "the header has no rows under it. Save the file again, with its data."
_EXAMPLES_PER_COLUMN = 3


class BadValue(ValueError):
    """A cell that cannot be read. The message says what is wrong and gives the cure."""


def words(text: str) -> str:
    """Text reduced to lower-case words, for comparing spellings."""
    plain = unicodedata.normalize("NFKC", text).casefold().replace("'", "").replace("\u2019", "")
    return " ".join(re.findall(r"[^\W_]+", plain))


def column_key(name: str) -> str:
    """A column's name without case, spaces or punctuation."""
    return words(name).replace(" ", "")


def quoted(text: str) -> str:
    """The user's text, short enough and on one line for a message."""
    text = "".join(c if c.isprintable() else " " for c in text[:81])
    return f'"{text}"' if len(text) <= 80 else f'"{text[:77]}..."'


def cell_text(value: object) -> str:
    """A typed cell of a workbook or Parquet file, as text that reads back as the same value."""
    if value is None:
        return ""
    if isinstance(value, float | Decimal):
        number = float(value)
        if math.isnan(number):
            return ""
        if number.is_integer():
            return str(int(number))
        # A fourth decimal keeps 1.234 from looking like a thousands separator.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(number))
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    text = str(value).strip()
    if re.fullmatch(r"\d(\.\d+)?E\+0\d", text) and float(text).is_integer():
        return str(int(float(text)))  # a code in a column formatted as scientific
    # Spreadsheet users write ="06" to keep a leading zero.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


@dataclass(frozen=True)
class Coded(Generic[T]):
    """A column as its distinct values, and for each row the position of its value."""

    codes: Integers
    values: list[T]

    def array(self, of: Callable[[T], Any], dtype: DTypeLike = np.int32) -> NDArray[Any]:
        """A property of each row's value."""
        distinct: NDArray[Any] = np.array([of(value) for value in self.values], dtype=dtype)
        return distinct[self.codes]

    def where(self, test: Callable[[T], object]) -> Mask:
        return self.array(lambda value: bool(test(value)), bool)

    def labels(self, of: Callable[[T], Hashable] = lambda value: value) -> Any:
        """A text property of each row's value, as a categorical; None is missing."""
        distinct = pd.Categorical(pd.array([of(value) for value in self.values], dtype="string"))
        return distinct.take(self.codes)


@dataclass
class Table:
    """The rows under a header. `lines` numbers them as the user's editor does."""

    name: str
    header: list[str]
    columns: list[pa.Array]
    lines: Integers
    widths: Integers  # cells on each row as written, without blanks beyond the header's end
    header_line: int = 1
    delimiter: str = ""
    ends_mid_line: bool = False
    note_line: int | None = None  # where the notes under the rows start
    faults: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.keys = [column_key(name) for name in self.header]
        self.death_columns = [i for i, key in enumerate(self.keys) if "death" in key]

    def __len__(self) -> int:
        return len(self.lines)

    def find(self, *names: str) -> int | None:
        """The position of the first of these columns that the table has."""
        for key in map(column_key, names):
            if self.keys.count(key) > 1:
                name = quoted(self.header[self.keys.index(key)])
                raise self.error(f"two columns are named {name}. Remove or rename one.")
            if key in self.keys:
                return self.keys.index(key)
        return None

    def take(self, rows: Mask) -> "Table":
        """Some of the rows. Faults found in them are this table's too."""
        if rows.all():
            return self
        columns = [column.filter(rows) for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows], widths=self.widths[rows])

    def row(self, index: int) -> list[str]:
        return [cell_text(column[int(index)].as_py()) for column in self.columns]

    def is_filled(self, column: int) -> Mask:
        cells = self.columns[column]
        if pa.types.is_string(cells.type):
            filled = pc.fill_null(pc.not_equal(cells, ""), False)
        else:
            filled = pc.invert(pc.is_null(cells, nan_is_null=True))
        return np.asarray(filled.to_numpy(zero_copy_only=False))

    def filled_counts(self) -> Integers:
        counts = np.zeros(len(self), np.int16)
        for column in range(len(self.columns)):
            counts += self.is_filled(column)
        return counts

    def texts(self, column: int | None) -> Coded[str]:
        """A column's distinct texts. A column that the table lacks is blank."""
        if column is None or pa.types.is_null(self.columns[column].type):
            return Coded(np.zeros(len(self), np.int8), [""] * min(1, len(self)))
        encoded = pc.dictionary_encode(self.columns[column], null_encoding="encode")
        values = [cell_text(value) for value in encoded.dictionary.to_pylist()]
        return Coded(encoded.indices.to_numpy(), values)

    def parse(self, parser: Callable[..., T], *columns: int | None) -> Coded[T]:
        """Call `parser` once for each distinct combination of these columns' texts.

        Bad values become faults, so call `stop_if_faulty` before using the result.
        """
        distinct = combine([self.texts(column) for column in columns])
        values: list[Any] = []
        bad: list[tuple[int, str]] = []
        for position, texts in enumerate(distinct.values or [("",) * len(columns)]):
            try:
                values.append(parser(*texts))
            except BadValue as error:
                values.append(None)
                bad.append((position, str(error)))
        for shown, (position, message) in enumerate(bad[:_EXAMPLES_PER_COLUMN], start=1):
            if shown == _EXAMPLES_PER_COLUMN < len(bad):
                more = self._more(len(bad) - shown).capitalize()
                message += f" {more} values of this column are bad too."
            self.fault_at(distinct.codes == position, message)
        return Coded(distinct.codes, values)

    def fault_at(self, rows: Mask, message: str | Callable[[int], str]) -> None:
        """Record one fault for these rows, if there are any, at the first of them."""
        if count := int(rows.sum()):
            first = int(rows.argmax())
            more = f" (and {self._more(count - 1)})" if count > 1 else ""
            text = message if isinstance(message, str) else message(first)
            self.faults.append(f"{self.name}, line {self.lines[first]}{more}: {text}")

    def _more(self, count: int) -> str:
        """Where each row is one death, a number of rows is a count of deaths."""
        is_by_death = any(self.texts(column).values == ["1"] for column in self.death_columns)
        return "more" if is_by_death else f"{count:,} more"

    def stop_if_faulty(self) -> None:
        if self.faults:
            raise InputError(self.faults)

    def error(self, message: str, line: int | None = None) -> InputError:
        """A fault that ends the reading of this table, with those found before it."""
        where = f"{self.name}, line {self.header_line if line is None else line}"
        return InputError([*self.faults, f"{where}: {message}"])


def combine(columns: Sequence[Coded[Any]]) -> Coded[tuple[Any, ...]]:
    """The distinct combinations of several columns' values."""
    codes = columns[0].codes
    values: list[tuple[Any, ...]] = [(value,) for value in columns[0].values]
    for column in columns[1:]:
        size = len(column.values)
        if size == 1:
            values = [(*value, column.values[0]) for value in values]
        elif size:
            codes, pairs = pd.factorize(codes.astype(np.int64) * size + column.codes)
            values = [(*values[pair // size], column.values[pair % size]) for pair in pairs]
    return Coded(codes, values)


def data_rows(table: Table) -> Table:
    """The rows of a rectangular table, with the notes that were written under them set apart."""
    filled = table.filled_counts()
    end = len(table)
    while end and filled[end - 1] == 1 and re.search(r"[^\W\d]\S*\s+\S", table.row(end - 1)[0]):
        end -= 1
    table.note_line = int(table.lines[end]) if end < len(table) else None
    is_header = np.ones(len(table), bool)
    for column in np.flatnonzero(table.header)[:2]:
        is_header &= table.texts(column).where(table.header[column].__eq__)
    rows = table.take((np.arange(len(table)) < end) & ~is_header)
    if not len(rows):
        raise table.error(NO_ROWS)
    check_widths(rows)
    if rows.ends_mid_line and not rows.note_line and len(rows) > 1:
        _check_last_number(rows)
    return rows


def check_widths(table: Table) -> None:
    """Stop at rows with too many or too few cells: their values may be in the wrong columns."""
    named = max(index for index, name in enumerate(table.header) if name) + 1
    is_long = table.widths > len(table.header)
    if table.delimiter:
        for column in range(named, len(table.header)):
            is_long |= table.is_filled(column)
    table.fault_at(
        is_long,
        "the row has more cells than the header has names. Put quotes around any text or number "
        "that holds the separator.",
    )
    table.fault_at(
        table.widths < named,
        lambda row: (
            f"the row has {table.widths[row]} cells and the header {named}, so the file is cut "
            "short or a cell is missing. Save or download it again."
        ),
    )
    table.stop_if_faulty()


def _check_last_number(table: Table) -> None:
    above, last = table.row(len(table) - 2)[-1], table.row(len(table) - 1)[-1]
    is_whole = re.fullmatch(r"\d{1,15} \d{0,15}", f"{above} {last}")
    if is_whole and last and int(last) * 8 < int(above) and len(above) > 2:
        raise table.error(
            "the file stops without a line break, at a number far below the one above it, so it "
            "looks cut short. Download it again or, if it is whole, end it with a line break.",
            int(table.lines[-1]),
        )
