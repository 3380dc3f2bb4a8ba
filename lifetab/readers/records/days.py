"""When in the year the deaths were: the first and last day with one, by year, area and month."""

import re

from duckdb import DuckDBPyConnection

from lifetab.readers import dates
from lifetab.readers.records.counts import Lookup, count_into
from lifetab.readers.records.layout import Layout
from lifetab.readers.small_counts import shape_of
from lifetab.readers.spellings import NO_VALUE
from lifetab.readers.table import cell_text, quoted, words

_MOST_UNREAD = 0.05

_INSERT = """
insert into lifetab_dates
select file_id, year, area_key, month(date '2000-12-31' + span[2]::integer), min(span[2]),
    max(span[3]), sum(deaths), span[1], bool_or(span[2] = span[3])
from counts where span is not null group by all
"""

_OVERLONG = """
with months as (
    select year, date_year * 12 + month as month, sum(deaths) as deaths
    from lifetab_dates where file_id = ? and date_year is not null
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


def count_days(
    file_id: int, layout: Layout, role: str, column: int, years: Lookup, places: Lookup
) -> Lookup | None:
    """Add the dates of the view `lifetab_records` to `lifetab_dates`, if they are dates of death.
    Returns the days that each value of the column stands for."""
    connection, table = layout.file.connection, layout.file.table
    keys = ", ".join(dict.fromkeys([*years.columns, *places.columns, f"c{column}"]))
    connection.execute(
        "create or replace temp table lifetab_days as select *, "
        rf"regexp_replace(c{column}::varchar, '[ T]\d\d?:\d\d.*', '') as day "
        f"from (select {keys}, count(*) as deaths from lifetab_records group by all)"
    )
    deaths = _deaths_by_day(connection)
    texts = [cell_text(text) for text in deaths]
    spans = dict(zip(deaths, _read(role, texts, years), strict=True))
    known = {text: span for text, span in spans.items() if span}
    where, total = f"in {quoted(table.header[column])}", sum(deaths.values())
    if sum(deaths[text] for text in known) < (1 - _MOST_UNREAD) * total:
        unread = next(text for text in spans if text not in known)
        raise table.error(
            f"{where}, values like {quoted(shape_of(unread))} cannot be read, so lifetab cannot "
            "tell whether whole years are covered. Write dates like 2023-09-30 and months as 1 to "
            "12, or remove the column if they are."
        )
    in_years = sum(deaths[t] for t, span in known.items() if span.year in (None, *years.values))
    # One date throughout, or dates of other years, say when the file was made.
    is_constant = role == "date_of_death" and len(known) == 1 and not layout.has_sure_dates
    if in_years <= total / 4 or is_constant:
        return None
    layout.reading.notices += dates.order_notices(texts)
    cells = connection.sql(f"select distinct c{column}, day from lifetab_days").to_arrow_table()
    found = Lookup(cells.drop_columns("day"), [*map(known.get, cells["day"].to_pylist())])
    lookups = {"year": years, "area_key": places, "span": found}
    count_into(connection, _INSERT, file_id, lookups, "lifetab_days", "sum(deaths)")
    if overlong := connection.execute(_OVERLONG, [file_id]).fetchone():
        raise table.error(
            f"{where}, the dates of the records of {overlong[0]} run over more than twelve "
            "months. Give each record the year of its death."
        )
    return found


def _deaths_by_day(connection: DuckDBPyConnection) -> dict[str, int]:
    """A year alone, or a run of nines, says nothing of the time of year."""
    rows = connection.sql("select day, sum(deaths) from lifetab_days group by day order by day")
    return {
        text: deaths
        for text, deaths in rows.fetchall()
        if (plain := words(text or "")) not in NO_VALUE
        and not re.fullmatch(r"[9 ]{2,}|(19|20)\d\d", plain)
    }


def _read(role: str, texts: list[str], years: Lookup) -> list[dates.Span | None]:
    """Day numbers are a spreadsheet's, unless only SAS's fall in the records' years."""
    readings = [dates.READERS[role](each) for each in (texts, dates.from_sas(texts))]
    return max(readings, key=lambda spans: any(s and s.year in years.values for s in spans))
