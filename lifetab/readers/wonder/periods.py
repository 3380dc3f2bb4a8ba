"""The years and months of a WONDER export, and which of them are provisional or partial."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from lifetab.readers.months import WHOLE_YEAR, last_day
from lifetab.readers.spellings import full_year, month_number, parse_year
from lifetab.readers.table import BadValue, quoted
from lifetab.readers.wonder.axes import Axis, filter_values
from lifetab.readers.wonder.query import Query


class Period(NamedTuple):
    year_from: int
    year_to: int
    months: int  # one bit a month; 0 if pooled years hold different months

    @property
    def month(self) -> int:
        """The month, 1-12, if the period is one calendar month, and else 0."""
        is_one = self.year_from == self.year_to and self.months.bit_count() == 1
        return self.months.bit_length() if is_one else 0


@dataclass
class Calendar:
    """What an export's labels and footer say of each year."""

    query: Query
    provisional: set[int] = field(default_factory=set)
    partial: set[int] = field(default_factory=set)
    partial_months: set[tuple[int, int]] = field(default_factory=set)

    def is_provisional(self, year: int) -> bool:
        footer = self.query.footer
        last_final = footer.last_final_year
        if footer.is_provisional and last_final is None and not self.provisional:
            # Nothing says which years are final, so only long past ones are taken to be.
            last_final = footer.exported_on.year - 3 if footer.exported_on else 0
        is_late = footer.is_provisional and last_final is not None and year > last_final
        return is_late or any(year >= marked for marked in self.provisional)

    def is_partial(self, year: int) -> bool:
        footer = self.query.footer
        through = footer.data_through or footer.exported_on
        is_unfinished = through is not None and (through.year, through.month, through.day) < (
            (year, 12, 31)
        )
        return year in self.partial or (self.is_provisional(year) and is_unfinished)

    def is_cut_short(self, period: Period) -> bool:
        """Whether the data stop before the end of a month, or of the year of a longer period."""
        year, month = period.year_to, period.month
        if not self.is_partial(year) or month in (0, 12):
            return self.is_partial(year)
        through = self.query.footer.data_through or self.query.footer.exported_on
        is_unfinished = through is not None and through < last_day(year, month)
        return is_unfinished or (year, month) in self.partial_months

    def axis(self) -> Axis:
        query = self.query
        chosen = self._chosen_months()
        has_year, has_month = query.grouping("year"), query.grouping("month")

        def place(year: str, year_code: str, month: str, month_code: str) -> Period | None:
            when = self._year(year, year_code) if year or year_code else None
            if month or month_code:
                month_year, bit = self._month(month or month_code)
                when = when or month_year
                if when is None and has_year:
                    return None
                return (
                    Period(when, when, bit) if when else self._pooled(chosen)._replace(months=bit)
                )
            if when is not None:
                return Period(when, when, chosen.get(when, WHOLE_YEAR))
            # A total over the years in the rows is a period that nobody asked for.
            is_total = (has_year or has_month) and len(chosen) > 1
            return None if is_total else self._pooled(chosen)

        rows = query.table.parse(place, *query.columns("year"), *query.columns("month"))
        expected = []
        if has_month:
            years = {period[:2] for period in rows.values if period}
            through = None if query.footer.shows_suppressed else query.footer.data_through
            for first, last in sorted(years or {(year, year) for year in chosen}):
                months = chosen.get(last, WHOLE_YEAR)
                if self.is_partial(last):
                    # A month with no row is small, unless the data stop before its end.
                    months &= (
                        2 ** (through.month - 1) - 1 if through and through.year == last else 0
                    )
                expected += [Period(first, last, 1 << m) for m in range(12) if months >> m & 1]
        return Axis(rows, expected)

    def _chosen_months(self) -> dict[int, int]:
        """The months of each year that the filters, or else the database, cover."""
        query = self.query
        chosen: dict[int, int] = {}
        if limit := query.filter("year"):
            for year, months in filter_values(query, limit, self._year_or_month):
                chosen[year] = chosen.get(year, 0) | months
        elif found := re.search(r"(\d{4})(?:-(\d{4})| through)", query.footer.dataset):
            today = query.footer.exported_on
            last = int(found[2]) if found[2] else today.year if today else 2100
            chosen = dict.fromkeys(range(int(found[1]), last + 1), WHOLE_YEAR)
        if limit := query.filter("month"):
            months = sum({bit for _, bit in filter_values(query, limit, self._month)})
            chosen = dict.fromkeys(chosen or range(1900, 2101), months)
        return chosen

    def _pooled(self, chosen: dict[int, int]) -> Period:
        if not chosen or len(chosen) != max(chosen) - min(chosen) + 1 or max(chosen) >= 2100:
            raise self.query.refusal(
                "adds up years that are not stated or not consecutive. Export again, grouped by "
                "Year."
            )
        if self.query.subject == "population" and len(chosen) > 1:
            raise self.query.refusal(
                "covers several years. Export again, grouped by Yearly July 1st Estimates."
            )
        months = set(chosen.values())
        return Period(min(chosen), max(chosen), months.pop() if len(months) == 1 else 0)

    def _year(self, label: str, code: str = "") -> int:
        year = parse_year(re.sub(r"\s*\(.*\)", "", label or code))
        if code and parse_year(code) != year:
            raise BadValue(f"the year {quoted(label)} has the code {quoted(code)}. Export again.")
        self._note(year, label)
        return year

    def _note(self, year: int, label: str) -> None:
        if "provisional" in label.lower():
            self.provisional.add(year)
        if "partial" in label.lower():
            self.partial.add(year)

    def _year_or_month(self, text: str) -> tuple[int, int]:
        if re.fullmatch(r"\d{4}( \(.*\))?", text):
            return self._year(text), WHOLE_YEAR
        year, bit = self._month(text)
        if year is None:
            raise BadValue(text)
        return year, bit

    def _month(self, text: str) -> tuple[int | None, int]:
        """The year, if given, and bit of `March`, `3`, `Mar., 2021`, `2021/03` or `Mar-21`."""
        plain = re.sub(r"\s*\(.*\)", "", text.lower())
        found = re.fullmatch(r"(?P<month>[a-z]+|\d\d?)(?:[-., ]+(?P<year>\d{4}|\d\d))?", plain)
        found = found or re.fullmatch(r"(?P<year>\d{4})[-/](?P<month>\d\d)(?:-01)?", plain)
        name = found["month"] if found else ""
        month = month_number(name) or int(name.isdecimal() and name)
        if not found or not 1 <= month <= 12:
            raise BadValue(f"{quoted(text)} is not a month. Export again, and leave it as it is.")
        year = None
        if digits := found["year"]:
            year = parse_year(digits) if len(digits) == 4 else full_year(int(digits))
            self._note(year, text)
            if "partial" in text.lower():
                self.partial_months.add((year, month))
        return year, 1 << (month - 1)
