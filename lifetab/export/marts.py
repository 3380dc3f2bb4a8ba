"""The marts of a published build, in today's shape whichever release made them."""

from pathlib import Path

from duckdb import DuckDBPyConnection

from lifetab.engine.project import MARTS, project
from lifetab.published import open_published

# An earlier release has no such mart, but these rows of another.
EARLIER_FORMS = {
    "period_comparisons": "life_expectancy_changes where age = 0",
    "indicators": "(select *, measure as indicator, false as is_modelled from mortality_rates "
    "where value is not null)",
}


def open_marts(output: Path | str) -> DuckDBPyConnection:
    """As `open_published`. A mart that the build lacks is empty, and such a column is null."""
    connection = open_published(output)
    listed = "select table_name, list(column_name) from duckdb_columns() group by all"
    present = dict(connection.execute(listed).fetchall())
    for mart in MARTS:
        nulls = ", ".join(
            f'null::{column["data_type"]} as "{column["name"]}"'
            for column in project().properties[mart]["columns"]
            if column["name"] not in present.get(mart, ())
        )
        if nulls:
            rows = f"lifetab.{mart}" if mart in present else EARLIER_FORMS.get(mart)
            given = f"from {rows} union all by name" if rows else ""
            connection.execute(f"create temp view {mart} as {given} select {nulls} where false")
    return connection
