"""The part of a year that a date, month, quarter or week stands for."""

import calendar
import datetime
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from lifetab.readers.spellings import full_year, month_number
from lifetab.readers.table import words

DAYS = 365
_COMMON_YEAR = 2001
MONTH_ENDS = np.cumsum([0, *(calendar.monthrange(_COMMON_YEAR, m)[1] for m in range(1, 13))])
"""The last day of each month in a year of 365, after a 0."""
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)


class Span(NamedTuple):
    """Days of a year of 365, counted from 1. The year is None if the text does not give it."""

    year: int | None
    first: int
    last: int

    @property
    def month(self) -> int:
        """The month that holds all its days; 0 if there is none."""
        first, last = np.searchsorted(MONTH_ENDS, [self.first, self.last])
        return int(first) if first == last else 0


def day_text(year: int, day: int) -> str:
    date = datetime.date(_COMMON_YEAR, 1, 1) + datetime.timedelta(day - 1)
    return f"{year}-{date:%m-%d}"


def read_dates(texts: Sequence[str], may_be_blurred: bool = True) -> list[Span | None]:
    """A column of dates; None where a text is none. The month comes before the day, as in the
    United States, unless the column shows otherwise."""
    dates = _dates([_parts(text) for text in texts])
    known = {date for date in dates if date}
    if not (may_be_blurred and 1 < len(known) == len({date[:2] for date in known})):
        return [date and _span(*date) for date in dates]
    # Dates that are alone in their months were blurred to those months, or to quarters.
    by_quarter = len({month % 3 for _, month, _ in known}) == 1
    return [date and (_quarter(*date[:2]) if by_quarter else _span(*date[:2])) for date in dates]


def calendar_dates(texts: Sequence[str], needs_century: bool) -> list[tuple[int, int, int] | None]:
    """The year, month and day of each date, with 0 for a part that is not known."""
    parts = [_parts(text) for text in texts]
    found: list[tuple[int, int, int] | None] = []
    for numbers, date in zip(parts, _dates(parts, first_year=1870), strict=True):
        years = [int(n) for n in numbers if len(n) == 4 and 1870 <= int(n) <= 2100]
        if date and (years or not needs_century):
            found.append((date[0], date[1], date[2] or 0))
        elif len(years) == 1 and all(int(n) in (0, 99, *years) for n in numbers):
            found.append((years[0], 0, 0))
        else:
            found.append(None)
    return found


def _dates(
    parts: list[list[str]], first_year: int = 1900
) -> list[tuple[int, int, int | None] | None]:
    readings = [
        [_date(p, is_day_first, first_year) for p in parts] for is_day_first in (False, True)
    ]
    return min(readings, key=lambda reading: reading.count(None))


def from_sas(texts: Sequence[str]) -> list[str]:
    """Day numbers that count from 1960, as a spreadsheet's."""
    shift = (datetime.date(1960, 1, 1) - _SPREADSHEET_EPOCH).days
    return [str(int(text) + shift) if re.fullmatch(r"\d{4,5}", text) else text for text in texts]


def read_months(texts: Sequence[str]) -> list[Span | None]:
    def month(text: str, date: Span | None) -> Span | None:
        parts = _parts(text)
        return _span(None, int(parts[0])) if len(parts) == 1 and 0 < int(parts[0]) < 13 else date

    return list(map(month, texts, read_dates(texts)))


def _read_periods(count: int) -> Callable[[Sequence[str]], list[Span | None]]:
    """A reader of periods that are numbered through the year, as Q3 or 37."""

    def period(text: str) -> Span | None:
        found = re.fullmatch(r"(?:\d{4} ?)?(?:[a-z]+ ?)?0?([1-9]\d?)(?: 0)?", words(text))
        if not found or int(found[1]) > count + (count == 52):
            return None
        number = min(int(found[1]), count)
        return Span(None, (number - 1) * DAYS // count + 1, number * DAYS // count)

    return lambda texts: list(map(period, texts))


READERS: dict[str, Callable[[Sequence[str]], list[Span | None]]] = {
    "date_of_death": read_dates,
    "month": read_months,
    "week": _read_periods(52),
    "quarter": _read_periods(4),
}
"""The reader of each column that says when in the year a death was, the most exact first."""


def _parts(text: str) -> list[str]:
    """The numbers of a date, without its time of day. A month's name comes first, as a number."""
    plain = re.sub(r"[ t:]\d{1,2}:\d\d.*$|\.0+$", "", text.lower())
    numbers = re.findall(r"\d{1,8}", plain)
    if quarter := re.fullmatch(r"(\d{4})\W*q([1-4])", plain):
        return [quarter[1], str(3 * int(quarter[2]))]
    if month := next(filter(None, map(month_number, re.findall(r"[a-z]{3,}", plain))), 0):
        return [f"{month:03}", *sorted(numbers, key=lambda n: len(n) == 4)]
    if len(numbers) != 1 or len(digits := numbers[0]) < 5:
        return numbers
    if len(digits) == 5:
        return (_SPREADSHEET_EPOCH + datetime.timedelta(int(digits))).isoformat().split("-")
    if digits[:2] in ("19", "20") and digits[4:6] <= "12":
        return [part for part in (digits[:4], digits[4:6], digits[6:]) if part]
    return [digits[:-6] or "0", digits[-6:-4], digits[-4:]]


def _date(
    parts: list[str], is_day_first: bool, first_year: int
) -> tuple[int, int, int | None] | None:
    """Year, month and day. A day that is left out, or coded 99, is None."""
    if len(parts) not in (2, 3):
        return None
    if len(parts[0]) == 4:
        year, month, *day = map(int, parts)
    else:
        month, *day, year = map(int, parts)
        if day and is_day_first and len(parts[0]) < 3:
            month, day = day[0], [month]
        year = full_year(year)
    if not (first_year <= year <= 2100 and 1 <= month <= 12):
        return None
    if day in ([], [0], [99]):
        return year, month, None
    return (year, month, day[0]) if day[0] <= calendar.monthrange(year, month)[1] else None


def _span(year: int | None, month: int, day: int | None = None) -> Span:
    length = calendar.monthrange(_COMMON_YEAR, month)[1]
    before = datetime.date(_COMMON_YEAR, month, 1).timetuple().tm_yday - 1
    return Span(year, before + min(day or 1, length), before + min(day or length, length))


def _quarter(year: int, month: int) -> Span:
    first = month - (month - 1) % 3
    return Span(year, _span(year, first).first, _span(year, first + 2).last)
