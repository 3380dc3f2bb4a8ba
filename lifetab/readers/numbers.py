"""Columns of numbers, with thousands separators, decimal commas and words for hidden counts."""

import operator
import re
from dataclasses import dataclass
from enum import IntEnum
from functools import partial
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lifetab.readers.small_counts import masked
from lifetab.readers.table import Coded, Floats, Integers, Table, quoted, words

Kind = Literal["whole", "count", "fraction"]
HIDDEN_BOUNDS = (1.0, 9.0)
_LARGEST = 1e12


class Status(IntEnum):
    """What a cell says. The status of a sum is the highest among its parts."""

    EXACT = 0
    ABSENT = 1  # the row is left out, but the count has bounds
    HIDDEN = 2
    UNKNOWN = 3  # the row is left out, and the count has no bounds
    NOT_APPLICABLE = 4
    BLANK = 5


_STATUS_OF_WORD = {
    "suppressed": Status.HIDDEN,
    **dict.fromkeys(["not applicable", "not available", "missing"], Status.NOT_APPLICABLE),
    **dict.fromkeys(["na", "n a", "nan", "null"], Status.BLANK),
}


def _number_pattern(thousands: str, decimal: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{thousands} ']\d{{3}})+|\d+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?", re.A)


_PATTERN_OF_DECIMAL_MARK = {".": _number_pattern(",", "."), ",": _number_pattern(".", ",")}
# Numbers that mean the same with either mark, and those that need a decimal point.
_DIGITS = r"^[0-9]+$"
_POINT = r"^([0-9]+\.([0-9]{1,2}|[0-9]{4,})|(0|[0-9]{4,})\.[0-9]{3})([eE][-+]?[0-9]{1,2})?$"
_SPACES = str.maketrans("\u00a0\u202f\u2009\u2019\u2212", "   '-")


@dataclass(frozen=True)
class Numbers:
    """A column's values, NaN where there is none, and the status of each cell."""

    values: Floats
    status: Integers

    @property
    def lower(self) -> Floats:
        return np.where(self.status == Status.HIDDEN, HIDDEN_BOUNDS[0], self.values)

    @property
    def upper(self) -> Floats:
        return np.where(self.status == Status.HIDDEN, HIDDEN_BOUNDS[1], self.values)

    @property
    def counts(self) -> dict[str, Floats | Integers]:
        """The columns that `Reading.observe` needs beside the keys."""
        return {"status": self.status, "lower": self.lower, "upper": self.upper}


def read_numbers(table: Table, column: int, kind: Kind) -> Numbers:
    """Read a column of numbers that cannot be negative. Faults go to the table.

    `kind` settles "1.234" and "1,234" where the rest of the column does not: a thousand in a
    column of whole numbers, a decimal in one of fractions. A count may be either.
    """
    cells = table.columns[column]
    if pa.types.is_string(cells.type):
        numbers = read_signed_texts(table, column, kind)
    else:
        values = cells.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
        numbers = Numbers(values, np.where(np.isnan(values), Status.BLANK, 0).astype(np.int8))

    def cell(row: int) -> str:
        return _cell_is(table, column, table.row(row)[column])

    table.fault_at(
        numbers.values < 0,
        lambda row: (
            f"{cell(row)}, but it cannot be negative. If that is a code, write Suppressed for a "
            "hidden count of 1-9, or leave the cell blank."
        ),
    )
    table.fault_at(numbers.values > _LARGEST, lambda row: f"{cell(row)}, too large. Correct it.")
    if kind == "whole":
        table.fault_at(
            (numbers.values > np.floor(numbers.values)),
            lambda row: (
                f"{cell(row)}, but this kind of file holds whole counts, not rates. Download it "
                "again and leave its numbers as they are."
            ),
        )
    if kind == "fraction":
        table.fault_at(
            numbers.status == Status.HIDDEN,
            lambda row: f"{cell(row)}, but only a count can be. Give the number or leave it blank.",
        )
    return numbers


def read_exact(table: Table, column: int, problem: str) -> Floats:
    """A column of whole numbers, of which none may be blank or hidden."""
    numbers = read_numbers(table, column, "whole")
    if not table.faults:
        table.fault_at(numbers.status != Status.EXACT, problem)
    return numbers.values


def _cell_is(table: Table, column: int, text: str) -> str:
    """The start of a fault. The form of a count of deaths shows what is wrong with it."""
    shown = masked(text) if column in table.death_columns else text
    return f"{table.header[column]} {'is' if shown == text else 'has the form'} {quoted(shown)}"


def read_signed_texts(table: Table, column: int, kind: Kind) -> Numbers:
    """Read a column of text as numbers of either sign."""
    cells = table.columns[column]
    has_point = pc.fill_null(pc.match_substring_regex(cells, _POINT), False)
    is_simple = pc.or_(pc.fill_null(pc.match_substring_regex(cells, _DIGITS), False), has_point)
    values = pc.if_else(is_simple, cells, None).cast(pa.float64())
    values = values.to_numpy(zero_copy_only=False, writable=True)
    status = np.zeros(len(table), np.int8)
    is_other = ~is_simple.to_numpy(zero_copy_only=False)
    if not is_other.any():
        return Numbers(values, status)
    others = table.take(is_other)
    raw = others.texts(column)
    texts = Coded(raw.codes, [text.translate(_SPACES) for text in raw.values])

    marks = [
        {mark for mark, pattern in _PATTERN_OF_DECIMAL_MARK.items() if pattern.fullmatch(text)}
        for text in texts.values
    ]
    shown = {next(iter(fits)) for fits in marks if len(fits) == 1}
    if pc.any(has_point).as_py():
        shown.add(".")
    decimal_mark = "." if "." in shown else "," if shown else None

    def read(text: str, fits: set[str]) -> tuple[float, Status] | str:
        if not fits:
            word = _STATUS_OF_WORD.get(words(text)) if text else Status.BLANK
            if word is not None:
                return np.nan, word
            return (
                "which is not a number. Write the number, Suppressed for a hidden count of 1-9, "
                "or nothing if it is not known."
            )
        mark = decimal_mark or _assumed_mark(text, kind, table.delimiter)
        if mark is None:
            return (
                "which could have a decimal mark or a thousands separator. Save the column "
                "without thousands separators, and any decimals with other than three digits."
            )
        if mark not in fits:
            return "but other cells of the column use a decimal point. Write them all one way."
        return float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", ".")), Status.EXACT

    results = Coded(texts.codes, list(map(read, texts.values, marks)))
    for problem in sorted({result for result in results.values if isinstance(result, str)}):
        rows = results.where(partial(operator.eq, problem))
        first = texts.values[texts.codes[rows.argmax()]]
        others.fault_at(rows, f"{_cell_is(table, column, first)}, {problem}")
    values[is_other] = results.array(lambda r: np.nan if isinstance(r, str) else r[0], float)
    status[is_other] = results.array(lambda r: Status.BLANK if isinstance(r, str) else r[1])
    return Numbers(values, status)


def _assumed_mark(text: str, kind: Kind, delimiter: str) -> str | None:
    """The decimal mark of a number whose column does not show it, or None if it is in doubt."""
    if "." not in text and "," not in text:
        return "."
    written, other = (".", ",") if "." in text else (",", ".")
    if kind == "fraction":
        return written
    if kind == "whole" or (written == "," and delimiter != ";"):
        return other
    return None
