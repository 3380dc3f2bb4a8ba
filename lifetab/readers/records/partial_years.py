"""Which years the death records cover only in part, judged by their dates."""

import re

import duckdb
import pyarrow as pa

from lifetab.readers import dates
from lifetab.readers.records.counts import Lookup
from lifetab.readers.records.coverage import ODDS_OF_ALL, ODDS_OF_AREA, SHORTEST_GAP
from lifetab.readers.small_counts import shape_of
from lifetab.readers.spellings import NO_VALUE
from lifetab.readers.table import BadValue, cell_text, quoted, words

_MOST_UNREAD = 0.05

# A year is partial if it has a run of days without a death that chance would not leave, a month
# with under a third of the usual deaths, or a December that still lacks its late ones. One area
# among many needs the stronger evidence.
_GAPS = f"""
with months as (
    select year, area_key, month, min(first_day) as first_day, max(last_day) as last_day,
        sum(deaths) as deaths, min(part) as part
    from lifetab_dates
    group by grouping sets ((year, month), (year, area_key, month))
),
years as (
    select year, area_key, sum(deaths) as total, median(deaths) as usual,
        min(part) as part, max(last_day) as latest
    from months
    group by all
),
gaps as (
    select year, area_key, first_day - 1 as gap_end, false as is_thin,
        lag(last_day, 1, 0) over (partition by year, area_key order by month) + 1 as gap_start
    from months
    union all by name
    select year, area_key, latest + 1 as gap_start, {dates.DAYS} as gap_end, false as is_thin
    from years
    union all by name
    select months.year, months.area_key, first_day as gap_start, last_day as gap_end,
        true as is_thin
    from months inner join years on months.year = years.year
        and months.area_key is not distinct from years.area_key
    where usual >= 60 and deaths < usual / 3
        or month = 12 and deaths < least(0.6 * usual, usual - 4.5 * sqrt(usual))
)
select gaps.year, gaps.area_key, part, gap_start, gap_end, is_thin, total
from gaps inner join years on gaps.year = years.year
    and gaps.area_key is not distinct from years.area_key
where is_thin or (
    -- A few deaths close together, in a year beside those that the files are for.
    gaps.area_key is null and gap_end - gap_start > 300
    and total * 20 < (select max(total) from years where area_key is null)
) or (
    gap_end - gap_start + 1 >= {SHORTEST_GAP}
    and pow(1 - (gap_end - gap_start + 1) / {dates.DAYS}, total)
        < if(gaps.area_key is null, {ODDS_OF_ALL}, {ODDS_OF_AREA})
)
qualify row_number() over (
    partition by gaps.year, gaps.area_key order by is_thin, gap_start - gap_end, gap_start
) = 1
order by gaps.year, gaps.area_key nulls first
"""

# Records without dates may hold the rest of an area's year, if they are more than a few strays.
_MARK = """
update {table} as counts set is_partial = true
from lifetab_partial as partial
where list_contains($file_ids, file_id) and year_to = partial.year
    and counts.area_key = coalesce(partial.area_key, counts.area_key)
    and (year_to, counts.area_key) not in (
        select (year, area_key) from lifetab_counts group by year, area_key
        having sum(deaths) filter (not list_contains($dated, part)) > sum(deaths) / 20
    )
"""

_OVERLONG = """
with months as (
    select year, date_year * 12 + month as month, sum(deaths) as deaths
    from lifetab_dates where part = ? and date_year is not null
    group by all
),
windows as (
    select *, sum(deaths) over (partition by year order by month range 11 preceding) as inside
    from months
)
select year from windows group by year
having sum(deaths) - max(inside) >= greatest(max(inside) / 20, 10)
order by year
"""


class RecordDates:
    """The first and last day with a death, for each file, year, area and month."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        self._parts: list[int] = []
        self.partial: set[tuple[int, str | None]] = set()
        """The years that are found partial, each for one area or for all (None)."""

    @property
    def tables(self) -> list[str]:
        return ["lifetab_dates"] if self._parts else []

    def add(
        self,
        part: int,
        role: str,
        column: int,
        years: Lookup,
        places: Lookup,
        is_sure: bool,
        notices: list[tuple[str, str]],
    ) -> Lookup | None:
        """Note the dates of the view `lifetab_records`. If they are dates of death, returns the
        days that each value of the column stands for."""
        connection = self._connection
        keys = ", ".join(dict.fromkeys([*years.columns, *places.columns]))
        connection.execute(
            f"create or replace temp table lifetab_days as select {keys}, deaths, day as cell, "
            r"regexp_replace(day::varchar, '[ T]\d\d?:\d\d.*', '') as day from "
            f"(select {keys}, c{column} as day, count(*) as deaths "
            "from lifetab_records group by all)"
        )
        try:
            days = "select day, sum(deaths) from lifetab_days group by day order by day"
            found = [row for row in connection.execute(days).fetchall() if _is_stated(row[0])]
            spans = _read(role, [cell_text(text) for text, _ in found], years)
            known = [(*row, span) for row, span in zip(found, spans, strict=True) if span]
            total = sum(deaths for _, deaths in found)
            if sum(deaths for _, deaths, _ in known) < (1 - _MOST_UNREAD) * total:
                raise BadValue(
                    f"values like {quoted(shape_of(found[spans.index(None)][0]))} cannot be "
                    "read, so "
                    "lifetab cannot tell whether whole years are covered. Write dates like "
                    "2023-09-30 and months as 1 to 12, or remove the column if they are."
                )
            in_years = sum(n for _, n, span in known if span.year in (None, *years.values))
            # One date throughout, or dates of other years, say when the file was made.
            if in_years <= total / 4 or (
                role == "date_of_death" and len(known) == 1 and not is_sure
            ):
                return None
            self._insert(part, [(text, span) for text, _, span in known], years, places)
            if overlong := connection.execute(_OVERLONG, [part]).fetchone():
                raise BadValue(
                    f"the dates of the records of {overlong[0]} run over more than twelve months. "
                    "Give each record the year of its death."
                )
            notices += dates.order_notices([cell_text(text) for text, _ in found])
            cells = connection.sql("select distinct cell, day from lifetab_days").to_arrow_table()
            of_day = {text: span for text, _, span in known}
            values = [of_day.get(day) for day in cells["day"].to_pylist()]
            return Lookup(pa.table({f"c{column}": cells["cell"]}), values)
        finally:
            connection.execute("drop table lifetab_days")

    def _insert(
        self, part: int, spans: list[tuple[str, dates.Span]], years: Lookup, places: Lookup
    ) -> None:
        connection = self._connection
        if not self._parts:
            connection.execute(
                "create or replace temp table lifetab_dates (part smallint, year smallint, "
                "area_key varchar, month tinyint, first_day integer, last_day integer, "
                "deaths bigint, date_year smallint, has_days boolean)"
            )
        self._parts.append(part)
        rows = [
            {"day": text, "first": span.first, "last": span.last, "date_year": span.year}
            for text, span in spans
        ]
        views = {
            "spans": pa.Table.from_pylist(rows),
            "years": years.keys.append_column("year", pa.array(years.values)),
            "places": places.keys.append_column("area_key", pa.array(places.values)),
        }
        for name, view in views.items():
            connection.register(f"lifetab_{name}", view)
        connection.execute(
            f"insert into lifetab_dates select {part}, year, area_key, "
            "month(date '2000-12-31' + first::integer), min(first), max(last), sum(deaths), "
            "date_year, bool_or(first = last) "
            "from lifetab_days as records inner join lifetab_spans using (day) "
            f"inner join lifetab_years as years on {years.match('years')} "
            f"inner join lifetab_places as places on {places.match('places')} group by all"
        )
        for name in views:
            connection.unregister(f"lifetab_{name}")

    def mark_partial_years(
        self, file_ids: dict[int, int], names: dict[str, str]
    ) -> list[tuple[int, str]]:
        """Mark the raw rows of these parts. Returns a notice, by file, for each partial year."""
        if not self._parts:
            return []
        connection = self._connection
        connection.execute(
            "delete from lifetab_dates where not list_contains(?, part)", [[*file_ids]]
        )
        connection.execute(f"create or replace temp table lifetab_partial as {_GAPS}")
        parameters = {"file_ids": [*file_ids.values()], "dated": self._parts}
        marked = [
            connection.execute(_MARK.format(table=table), parameters).fetchall()[0][0]
            for table in ("raw.deaths", "raw.cause_deaths")
        ]
        gaps = connection.execute("from lifetab_partial").fetchall()
        connection.execute("drop table lifetab_partial")
        self.partial = {(year, area_key) for year, area_key, *_ in gaps}
        whole_years = {year for year, area_key, *_ in gaps if area_key is None}
        return [
            (file_ids[part], _notice(year, names.get(area_key), *gap))
            for year, area_key, part, *gap in gaps
            if any(marked) and (area_key is None or year not in whole_years)
        ]


def _is_stated(text: str | None) -> bool:
    """A year alone, or a run of nines, says nothing of the time of year."""
    plain = words(text or "")
    return plain not in NO_VALUE and not re.fullmatch(r"[9 ]{2,}|(19|20)\d\d", plain)


def _read(role: str, texts: list[str], years: Lookup) -> list[dates.Span | None]:
    """Day numbers are a spreadsheet's, unless only SAS's fall in the records' years."""
    readings = [dates.READERS[role](each) for each in (texts, dates.from_sas(texts))]
    return max(readings, key=lambda spans: any(s and s.year in years.values for s in spans))


def _notice(year: int, area: str | None, start: int, end: int, is_thin: bool, total: int) -> str:
    def text(day: int) -> str:
        """Among few deaths, a day would be one person's."""
        return dates.day_text(year, day)[: None if total >= dates.DAYS else -3]

    if is_thin:
        # The first and last days of a thin month would show how few its deaths are.
        first, last = (dates.day_text(year, day)[:-3] for day in (start, end))
        when = f"in {first}" if first == last else f"from {first} to {last}"
        how = f"are far below the usual number {when}"
    elif end == dates.DAYS:
        how = f"end {'on' if total >= dates.DAYS else 'in'} {text(start - 1)}"
    else:
        how = f"have none from {text(start)} to {text(end)}"
    return (
        f"The deaths of {year}{f' in {area}' if area else ''} {how}, so the year is partial and "
        "has no yearly table. "
        + (
            "If it is unfinished, see the nowcasts mart; if not, add the rest of its records."
            if end > dates.MONTH_ENDS[11]
            else "Add the records of the rest of the year."
        )
    )
