"""The part of its year that a row of the plain layout covers: its month, and its dates."""

import re

import numpy as np
import pandas as pd

from lifetab.readers import dates
from lifetab.readers.columns import Columns
from lifetab.readers.months import WHOLE_YEAR, as_months
from lifetab.readers.numbers import Numbers, Status
from lifetab.readers.reading import Reading
from lifetab.readers.spellings import Interval
from lifetab.readers.table import BadValue, Coded, Integers, quoted, words

_OF_THE_YEAR = {"", "all", "all months", "total", "year", "annual", "na", "n a", "null"}
# These would pass for dates: a negative number, a fraction or a range, and a quarter.
_NO_MONTH = re.compile(r"-.*|\d\d?(\W+\d\d?)(?<!\.0)|\d{4}\W*[qQ].*")


class PlainMonths:
    """The column `month`, in which a blank stands for the whole year."""

    def __init__(
        self, columns: Columns, periods: Coded[Interval], as_of: "pd.Series[pd.Timestamp]"
    ) -> None:
        self._columns, self._as_of = columns, as_of
        table = columns.table
        texts = table.texts(columns["month"]).values
        spans = dict(zip(texts, dates.read_months(texts, may_be_blurred=False), strict=True))
        parsed = table.parse(lambda text: _month(text, spans[text]), columns["month"])
        self.is_given = parsed.where(bool)
        self._months = np.zeros(0, np.int16)
        if not self.is_given.any():
            return
        table.stop_if_faulty()
        self._months = parsed.array(lambda found: found[1] if found else 0, np.int16)
        self._years = periods.array(lambda period: period[1])
        table.fault_at(
            self.is_given & periods.where(lambda period: period[0] != period[1]),
            "a month is given for several years together. Give each year's months apart.",
        )
        own_years = parsed.array(lambda found: found[0] if found else 0)
        table.fault_at(
            (own_years > 0) & (own_years != self._years),
            "the month is of another year than the row. Correct one or the other.",
        )

    def check_measures(self, numbers: dict[str, Numbers]) -> None:
        """Only deaths go by month."""
        if not self.is_given.any():
            return
        table = self._columns.table
        given = {name: found.status != Status.BLANK for name, found in numbers.items()}
        given |= {
            n: table.is_filled(i) for n in ("qx", "prevalence") if (i := table.find(n)) is not None
        }
        for name in sorted(given.keys() - {"deaths", "population"}):
            table.fault_at(
                self.is_given & given[name],
                f"{name} is given for a month, but only deaths go by month. Give it for "
                "whole years, with the month blank.",
            )
        table.stop_if_faulty()

    def with_months(self, deaths: pd.DataFrame) -> pd.DataFrame:
        """Each row's months, and whether a month's count is provisional or partial.

        Unless a column says so, a count is provisional until the end of the next year.
        """
        is_month, months, as_of = self.is_given, self._months, self._as_of
        is_provisional = deaths["is_provisional"].to_numpy()
        if self._columns["is_provisional"] is None:
            is_provisional = is_month & (as_of.dt.year <= self._years + 1).to_numpy()
        first, last = (dates.MONTH_ENDS[m] + self._years * dates.DAYS for m in (months - 1, months))
        first_days, last_days = covered_days(self._columns, first + 1, last)
        is_short = (first_days > first + 1) | (last_days < last)
        return deaths.assign(
            months=np.where(is_month, 1 << np.maximum(months - 1, 0), WHOLE_YEAR),
            is_provisional=is_provisional,
            is_partial=np.where(is_month, is_short, deaths.get("is_partial", False)),
            data_as_of=as_of.where(is_provisional),
        )

    def check_years(self, deaths: pd.DataFrame) -> None:
        """A row that has lost its month would pass for a year with too few deaths."""
        is_year = deaths["months"] == WHOLE_YEAR
        if not is_year.any():
            return
        keys = deaths.columns.difference(
            ["line", "status", "lower", "upper", "months", "is_partial"]
        )
        own = deaths["lower"].mask(is_year | deaths.duplicated([*keys, "months"]), 0)
        sums = own.groupby([deaths[key] for key in keys], dropna=False, observed=True).transform(
            "sum"
        )
        if len(lines := deaths["line"][is_year & (deaths["upper"] < sums - 0.5)]):
            raise self._columns.table.error(
                "the month is blank, which stands for the whole year, but the year's months have "
                "more deaths than this. Write its month, or correct the count.",
                int(lines.iloc[0]),
            )

    def rows(self, deaths: pd.DataFrame) -> pd.DataFrame:
        """The rows of `raw.monthly_deaths`. A final count keeps its date there."""
        return as_months(deaths.assign(data_as_of=self._as_of))

    def without_repeats(self, population: pd.DataFrame, reading: Reading) -> pd.DataFrame:
        """A population that is the same in every month is that of the year."""
        if not (is_month := pd.Series(self.is_given)[population.index]).any():
            return population
        rows = population.drop_duplicates(list(population.columns.drop("line")))
        keys = list(rows.columns.drop(["line", "status", "lower", "upper"]))
        if len(others := rows[rows.duplicated(keys)]):
            raise self._columns.table.error(
                "the population differs from month to month. Give the population of July 1 once "
                "for each year, with the month blank.",
                int(others["line"].iloc[0]),
            )
        line = population["line"][is_month].iloc[0]
        message = f"Took the population beside a month, as on line {line}, for that of its year."
        reading.notices.append(("population_of_month", message))
        return rows

    def description(self) -> list[str]:
        if not self.is_given.any():
            return []
        days = sorted(map(str, self._as_of[self.is_given].dropna().drop_duplicates().dt.date))
        shown = days if len(days) < 4 else [days[0], "...", days[-1]]
        return ["by month" + f", as of {', '.join(shown)}" * bool(days)]


def date_texts(columns: Columns, *roles: str) -> list[str]:
    """The texts of several columns together, so that one shows the order of the others' dates."""
    return [text for role in roles for text in columns.table.texts(columns[role]).values]


def covered_days(columns: Columns, start: Integers, end: Integers) -> tuple[Integers, Integers]:
    """Each row's first and last day by its own dates, else these. Days count on from year 0."""
    texts = date_texts(columns, "start_date", "end_date", "data_as_of")
    spans = dict(zip(texts, dates.read_dates(texts, may_be_blurred=False), strict=True))

    def days_in(role: str, default: Integers) -> Integers:
        if (column := columns[role]) is None:
            return default
        is_end = role != "start_date"
        days = columns.table.texts(column).array(lambda text: _day_number(spans[text], is_end))
        return np.where(days > 0, days, default)

    last_days = days_in("end_date", end)
    return days_in("start_date", start), np.minimum(last_days, days_in("data_as_of", last_days))


def _day_number(span: dates.Span | None, is_end: bool) -> int:
    return (span.year or 0) * dates.DAYS + (span.last if is_end else span.first) if span else 0


def _month(text: str, span: dates.Span | None) -> tuple[int, int] | None:
    """The year, or 0 if the text has none, and the month."""
    if words(text) in _OF_THE_YEAR:
        return None
    if span is None or not span.month or _NO_MONTH.fullmatch(text):
        raise BadValue(
            f"the month is {quoted(text)}. Write 1 to 12, or leave it blank for the whole year."
        )
    return span.year or 0, span.month
