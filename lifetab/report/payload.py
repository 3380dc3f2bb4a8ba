"""Gathers from the marts what the page shows, and packs it for embedding."""

import base64
import gzip
import json
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from lifetab.export.labels import GROUPS, MARKS, SEXES, TABLE_TYPES

SQL_FOLDER = Path(__file__).parent / "sql"
MAX_AGE_ROWS = 130_000  # seven years of the states' tables; keeps such a page under 10 MB
KINDS = {"nation": "the nation", "state": "states", "county": "counties", "custom": "custom areas"}


def gather(connection: DuckDBPyConnection) -> dict[str, Any]:
    """The labels, and each `data_*` view by column. Needs `selection.select` to have run."""
    connection.execute("set variable max_age_rows = ?", [MAX_AGE_ROWS])
    for script in ("scope.sql", "datasets.sql"):
        connection.execute((SQL_FOLDER / script).read_text(encoding="utf-8"))
    views = connection.execute(
        "select view_name from duckdb_views() where temporary and starts_with(view_name, 'data_')"
    ).fetchall()
    labels = {"sexes": SEXES, "groups": GROUPS, "types": TABLE_TYPES, "marks": MARKS}
    return {
        "labels": labels,
        "datasets": {
            view.removeprefix("data_"): connection.table(view).to_arrow_table().to_pydict()
            for (view,) in sorted(views)
        },
    }


def pack(payload: dict[str, Any]) -> str:
    """Compressed JSON as base64, in which no text of the user's can be read as markup."""
    text = json.dumps(payload, separators=(",", ":"), allow_nan=False)
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=6, mtime=0)).decode()


def omissions(connection: DuckDBPyConnection) -> list[str]:
    """What the build holds and the page does not. Needs `gather` to have run."""
    ((built, on_page, without_ages, kinds),) = connection.execute(
        """
        select
            (select count(*) from marked_tables where is_built),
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
            f"This report is filtered by year or area: it holds {on_page:,} of the build's "
            f"{built:,} tables. Ranks are those of the whole build."
        )
    if without_ages:
        notes.append(
            f"To keep the file small, figures by age and by cause are left out for "
            f"{without_ages:,} tables of {' and '.join(KINDS[kind] for kind in kinds)}. Their life "
            "expectancy, ranks and changes are here; `lifetab report --area` or `--year` makes a "
            "report with the rest."
        )
    return notes
