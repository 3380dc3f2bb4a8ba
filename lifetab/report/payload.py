"""Gathers from the marts what a page shows, and packs it for embedding."""

import base64
import gzip
import json
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection

from lifetab.engine.project import project
from lifetab.errors import LifetabError
from lifetab.export.selection import select
from lifetab.report.wording import public_cause, public_name, public_text

SQL_FOLDER = Path(__file__).parent / "sql"
MAX_AGE_ROWS = 450_000  # about two periods of every county's modelled tables, or 8 MB
KINDS = {"nation": "the nation", "state": "states", "county": "counties", "custom": "custom areas"}
REWORDED: dict[str, Callable[[str], str]] = {
    "cause": public_cause,
    **dict.fromkeys(("name", "parent_name", "grouping"), public_name),
    **dict.fromkeys(("reason", "break_reason", "incomparable_reason"), public_text),
    **dict.fromkeys(("caution", "from_caution", "detail"), public_text),
}

Parts = dict[str, dict[str, Any]]


def scope(
    connection: DuckDBPyConnection,
    years: Sequence[str],
    areas: Sequence[str],
    is_brief: bool = False,
) -> None:
    """Creates `page_areas` and `page_tables`. A brief keeps the years before its own as well."""
    select(connection, years, areas)
    if is_brief and years:
        connection.execute(
            "insert into asked_periods select period from (select period, year from marked_tables "
            "union select period, year from mortality_rates) where year < ?",
            [int(years[0][-4:])],
        )
    connection.execute("set variable max_age_rows = ?", [MAX_AGE_ROWS])
    connection.execute("set variable is_brief = ?", [is_brief])
    connection.execute("set variable years = ?", [[int(year[-4:]) for year in years] or None])
    connection.execute(_script("scope"))
    if not connection.execute(
        "select 1 from page_tables where is_built union all select 1 from other_series limit 1"
    ).fetchall():
        raise LifetabError(
            "This build has no life table, rate or count of excess deaths to show. "
            "`lifetab check INPUT` says what its input lacks."
        )


def gather(connection: DuckDBPyConnection) -> Parts:
    """Each `payload_*` view by part and column. Needs `scope` to have run."""
    connection.execute(_script("differences") + _script("tables") + _script("series"))
    views = connection.execute(
        "select view_name from duckdb_views() "
        "where temporary and starts_with(view_name, 'payload_')"
    ).fetchall()
    parts: Parts = defaultdict(dict)
    for (view,) in sorted(views):
        table = connection.table(view).to_arrow_table()
        start = 0
        # Rows come ordered by part, and the counts in order of first appearance.
        for run in pc.value_counts(table["part"]).to_pylist():
            rows = table.slice(start, run["counts"]).drop_columns("part")
            columns = {name: _column(name, rows[name]) for name in rows.column_names}
            parts[run["values"]][view.removeprefix("payload_")] = columns
            start += run["counts"]
    return parts


def _column(name: str, values: pa.ChunkedArray) -> Any:
    """A list of values; for text, the distinct `texts` and each row's position in them."""
    if not pa.types.is_string(values.type):
        return values.to_pylist()
    coded = values.combine_chunks().dictionary_encode()
    texts = list(map(REWORDED.get(name, str), coded.dictionary.to_pylist()))
    return {"texts": texts, "codes": coded.indices.to_pylist()}


def pack(part: dict[str, Any]) -> str:
    """Compressed JSON as base64, in which no text of the user's can be read as markup."""
    text = json.dumps(part, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=6, mtime=0)).decode()


def omissions(connection: DuckDBPyConnection) -> list[str]:
    """What the build holds and the page does not. Needs `scope` to have run."""
    ((built, on_page, without_ages, kinds),) = connection.execute(
        """
        select
            (select count(*) from marked_tables where is_built and is_quoted),
            count(*),
            count(*) filter (where not has_ages),
            list_sort(list(distinct area_type) filter (where not has_ages))
        from page_tables
        where is_built
        """
    ).fetchall()
    notes = []
    if on_page < built:
        notes.append(
            f"This report covers some years or places only: it holds {on_page:,} of "
            f"{built:,} life tables. Ranks are among all of them."
        )
    if without_ages:
        notes.append(
            f"To keep the file small, figures by age and by cause are left out for "
            f"{without_ages:,} tables of {' and '.join(KINDS[kind] for kind in kinds)}. Their life "
            "expectancy, ranks and changes are here; a report for one place or year has the rest."
        )
    return notes


@cache
def _script(name: str) -> str:
    return project().render((SQL_FOLDER / f"{name}.sql").read_text(encoding="utf-8")).sql
