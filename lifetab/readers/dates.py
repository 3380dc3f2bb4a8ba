"""The part of a year that a date, month, quarter or week stands for."""

import calendar
import datetime
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import duckdb
import numpy as np
import pyarrow as pa

from lifetab.readers.spellings import month_number
from lifetab.readers.table import words

DAYS = 365
_COMMON_YEAR = 2001
MONTH_ENDS = np.cumsum([0, *(calendar.monthrange(_COMMON_YEAR, m)[1] for m in range(1, 13))])
"""The last day of each month in a year of 365, after a 0."""
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)

Date = tuple[int, int, int]
"""Year, month and day. A day that is left out, or coded 99, is 0."""

# The spellings that are read, as formats of strptime with a space for any punctuation.
_MONTH_FIRST = ["%m %d %y", "%m %d %Y", "%m%d%Y"]
_DAY_FIRST = ["%d %m %y", "%d %m %Y", "%d%m%Y"]
_DAYS = ["%Y %m %d", "%d %b %y", "%d %b %Y", "%b %d %y", "%b %d %Y", "%Y %b %d"]
_MONTHS = ["%m %y", "%m %Y", "%m%Y", "%Y %m", "%b %y", "%b %Y", "%y %b", "%Y %b"]
_DATES = """
select try_strptime(text, $1) as day, if(year(day) >= $3, day, try_strptime(text, $2)) as date,
    if(year(date) between $3 and 2100, (year(date), month(date), if(date = day, day(day), 0)), null)
from texts
"""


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
    """The days that each of a column's `calendar_dates` stands for."""
    dates = calendar_dates(texts)
    known = {date for date in dates if date}
    if not (may_be_blurred and 1 < len(known) == len({date[:2] for date in known})):
        return [date and _span(*date) for date in dates]
    # Dates that are alone in their months were blurred to those months, or to quarters.
    by_quarter = len({month % 3 for _, month, _ in known}) == 1
    return [date and (_quarter(*date[:2]) if by_quarter else _span(*date[:2])) for date in dates]


def calendar_dates(texts: Sequence[str], first_year: int = 1900) -> list[Date | None]:
    """A column of dates; None where a text is none. The month comes before the day, as in the
    United States, unless the column shows otherwise."""
    usual = _read(texts, _MONTH_FIRST, first_year)
    unread = [text for text, date in zip(texts, usual, strict=True) if date is None]
    if not any(_read(unread, _DAY_FIRST, first_year)):
        return usual
    return min(usual, _read(texts, _DAY_FIRST, first_year), key=lambda dates: dates.count(None))


def order_notices(texts: Sequence[str]) -> list[tuple[str, str]]:
    """A warning if a column of dates reads as well with the day first."""
    sample = texts[:: len(texts) // 1_000 + 1]
    ours, other = (_read(sample, order) for order in (_MONTH_FIRST, _DAY_FIRST))
    if ours == other or ours.count(None) != other.count(None):
        return []
    message = (
        "Its dates do not show whether the month or the day comes first, so 01/02 is taken for "
        "January 2. To be sure, write them like 2024-01-02."
    )
    return [("date_order_assumed", message)]


def from_sas(texts: Sequence[str]) -> list[str]:
    """Day numbers that count from 1960, as a spreadsheet's."""
    shift = (datetime.date(1960, 1, 1) - _SPREADSHEET_EPOCH).days
    return [str(int(text) + shift) if re.fullmatch(r"\d{4,5}", text) else text for text in texts]


def read_months(texts: Sequence[str], may_be_blurred: bool = True) -> list[Span | None]:
    """A column of months by number or name, or of dates."""

    def month(text: str, date: Span | None) -> Span | None:
        plain = _plain(text)
        number = int(plain) if plain.isdecimal() else month_number(plain) * plain.isalpha()
        return _span(None, number) if 0 < number < 13 else date

    return list(map(month, texts, read_dates(texts, may_be_blurred)))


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


def _plain(text: str) -> str:
    """The numbers and the month's name of a date, without its time of day."""
    plain = re.sub(r"[ t:]\d{1,2}:\d\d.*$|\.0+$", "", text.lower())
    if quarter := re.fullmatch(r"(\d{4})\W*q([1-4])", plain):
        return f"{quarter[1]} {3 * int(quarter[2])}"
    if re.fullmatch(r"\d{5}", plain):
        return f"{_SPREADSHEET_EPOCH + datetime.timedelta(int(plain)):%Y %m %d}"
    parts = re.findall(r"\d{1,8}|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec", plain)
    plain = " ".join(part.zfill(8) if len(part) == 7 else part for part in parts)
    return re.sub(r"^(19\d\d|20\d\d)(0\d|1[0-2])(\d\d)?$", r"\1 \2 \3", plain).strip()


def _read(texts: Sequence[str], order: list[str], first_year: int = 1900) -> list[Date | None]:
    if not any(texts):
        return [None] * len(texts)
    days = [*order, *_DAYS]
    months = [form.replace("%d", code) for code in ("99", "0", "00") for form in days] + _MONTHS
    with duckdb.cursor() as cursor:
        cursor.register("texts", pa.table({"text": pa.array(map(_plain, texts), pa.string())}))
        return [row[-1] for row in cursor.execute(_DATES, [days, months, first_year]).fetchall()]


def _span(year: int | None, month: int, day: int = 0) -> Span:
    length = calendar.monthrange(_COMMON_YEAR, month)[1]
    before = datetime.date(_COMMON_YEAR, month, 1).timetuple().tm_yday - 1
    return Span(year, before + min(day or 1, length), before + min(day or length, length))


def _quarter(year: int, month: int) -> Span:
    first = month - (month - 1) % 3
    return Span(year, _span(year, first).first, _span(year, first + 2).last)
