"""The footer of a WONDER export: its database, filters, options, dates and Census vintages."""

import datetime
import itertools
import re
from dataclasses import dataclass, field

import numpy as np

from lifetab.errors import InputError
from lifetab.readers.spellings import month_number
from lifetab.readers.table import Table, quoted, words

_OPTIONS = re.compile(
    r"title|group by|show .*|calculate rates per|(rate|population) options?|standard population"
    r"|data table"
)
_EVERYTHING = re.compile(
    r"all( (ages|races|origins|genders|sexes|years|dates|months|causes of death|categories|"
    r"values|places|weekdays|\d{4} to \d{4}))?|all the united states"
)
_DATE = r"([a-z]{3})[a-z]*\.? (\d{1,2}),* ?(\d{4})"
_FOOTER_START = re.compile(r"'?---|dataset:", re.IGNORECASE)
_MAX_LINES = 5_000


@dataclass(frozen=True)
class Filter:
    """A query parameter that limits the export."""

    name: str
    values: list[str]
    line: int

    def __str__(self) -> str:
        return f"{self.name}: {quoted('; '.join(self.values))} (footer, line {self.line})"


@dataclass
class Footer:
    line: int
    dataset: str = ""
    filters: list[Filter] = field(default_factory=list)
    group_by: list[str] = field(default_factory=list)
    # If these lines were cut off, an absent row may be either zero or suppressed.
    shows_zeros: bool = False
    shows_suppressed: bool = False
    text: str = ""  # all of it, in lower case

    @property
    def is_provisional(self) -> bool:
        return "provisional" in self.dataset.lower()

    @property
    def may_suppress_zeros(self) -> bool:
        """Whether the database hides every count under 10, as Compressed Mortality does."""
        rule = r"suppressed[^.]{0,80}((less|fewer) than (10|ten)|(0|zero)(-| to )(9|nine))"
        return "compressed mortality" in self.dataset.lower() or bool(re.search(rule, self.text))

    @property
    def exported_on(self) -> datetime.date | None:
        return self._date("query date: ")

    @property
    def data_as_of(self) -> datetime.date | None:
        return self.stated_as_of or self.exported_on

    @property
    def stated_as_of(self) -> datetime.date | None:
        return self._date(r"occurring through [^.]{0,30} as of ")

    @property
    def data_through(self) -> datetime.date | None:
        return self._date("occurring through ")

    @property
    def last_final_year(self) -> int | None:
        """The last year of final data in a provisional database, if the citation gives it."""
        found = re.search(r"from the final [a-z ,]+\d{4}-(\d{4})", self.text)
        return int(found[1]) if found else None

    def vintage(self, year: int, is_provisional: bool) -> int | None:
        """The Census vintage of a year's population. Up to 2010 it is not a yearly estimate."""
        if year <= 2010:
            return None
        if not self.is_provisional:
            return year
        stated = re.findall(
            r"figures for years? (\d{4})(?: and (\d{4}))?[^.]{0,400}?vintage (\d{4})", self.text
        )
        starts = {min(int(a), int(b or a)): int(vintage) for a, b, vintage in stated}
        earlier = [start for start in starts if start <= year]
        if earlier:
            return starts[max(earlier)]
        # Unstated, so take the population for a repeat: it is then flagged, not trusted.
        return (self.last_final_year or year - 1) if is_provisional else year

    @property
    def estimates_vintage(self) -> int | None:
        """The vintage of a database of population estimates, which is its last year."""
        return max(map(int, re.findall(r"\b\d{4}\b", self.dataset)), default=None)

    def _date(self, lead: str) -> datetime.date | None:
        found = re.search(lead + _DATE, self.text)
        try:
            return found and datetime.date(int(found[3]), month_number(found[1]), int(found[2]))
        except ValueError:
            return None


def split_footer(table: Table) -> tuple[Table, Footer]:
    """The data rows and the footer. An export is refused unless all its filters are known."""
    notes = table.find("notes") or 0
    start, column = len(table), notes
    for candidate in (0, notes):
        is_start = table.texts(candidate).where(_FOOTER_START.match)
        if is_start.any():
            start, column = int(is_start.argmax()), candidate
    if len(table) - start > _MAX_LINES:
        raise _rows_after_footer(table, int(table.lines[start]))
    counts = table.find("deaths", "births", "population")
    lines = []
    for index in range(start, len(table)):
        row = table.row(index)
        if row[column].lower() in ("", "total") and counts is not None and row[counts]:
            raise _rows_after_footer(table, int(table.lines[index]))
        # A line that lost its quotes is split at its commas, over neighbouring cells.
        text = ", ".join(itertools.takewhile(bool, row[column:]))
        lines.append((int(table.lines[index]), " ".join(text.split())))
    footer = _parse(table, lines)
    if not footer.group_by or not footer.dataset:
        raise table.error(
            "this WONDER export is cut short, or its footer was removed. Only the footer says "
            "whether it is limited to some causes, places or years. Export it again, and keep "
            "the lines from --- down.",
            int(table.lines[-1]) if len(table) else None,
        )
    return table.take(np.arange(len(table)) < start), footer


def _rows_after_footer(table: Table, line: int) -> InputError:
    return table.error(
        "rows follow the footer, so the file was sorted or joined to another export. Keep each "
        "export in its own file, with the footer at the end.",
        line,
    )


def _parse(table: Table, lines: list[tuple[int, str]]) -> Footer:
    footer = Footer(lines[0][0] if lines else 0, text=" ".join(text for _, text in lines).lower())
    if footer.text.count("query parameters:") > 1:
        raise _rows_after_footer(table, footer.line)
    parameters = _parameters(lines)
    # Until 2018, commas parted the values of a list. A county's state follows one too.
    is_old = any(words(name) == "group by" and "," in text for _, name, text in parameters)
    is_old |= any(text == "All" for *_, text in parameters) and "; " not in str(parameters)
    comma = r"|,(?! [A-Z]{2} \()" * is_old
    for line, name, value in parameters:
        key = words(name)
        values = [v.strip() for v in re.split(rf"(?:;{comma})(?![^()]*\))", value) if v.strip()]
        if key == "dataset":
            footer.dataset = value
        elif key == "group by":
            footer.group_by = values
        elif key == "show zero values":
            footer.shows_zeros = words(value) == "true"
        elif key == "show suppressed":
            footer.shows_suppressed = words(value) == "true"
        elif key == "query parameters" and not values:
            continue
        elif not (_OPTIONS.fullmatch(key) or _EVERYTHING.fullmatch(words(value))):
            footer.filters.append(Filter(name, values, line))
    return footer


def _parameters(lines: list[tuple[int, str]]) -> list[tuple[int, str, str]]:
    """Line, name and value of each entry in the footer's first block. Long entries wrap."""
    entries: list[tuple[int, str, str]] = []
    for line, text in lines:
        is_rule = text.lstrip("'").startswith("---")
        if entries and (is_rule or re.match(r"(?i)(help|query date):", text)):
            break
        found = re.fullmatch(r"([^:;]{1,100}):(?: (.*))?", text)
        _, last_name, last_value = entries[-1] if entries else (0, "", "")
        in_brackets = last_value.count("(") > last_value.count(")") and words(last_name) != "title"
        if found and not in_brackets:
            entries.append((line, found[1], found[2] or ""))
        elif entries:
            entries[-1] = (entries[-1][0], last_name, f"{last_value} {text}")
    return entries
