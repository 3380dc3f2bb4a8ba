"""The dbt source `build`: what the marts build_info and data_quality say of a build."""

import datetime
import json
from importlib.metadata import version

from duckdb import DuckDBPyConnection

from lifetab.engine import expectations, settings
from lifetab.published import FORMAT_VERSION


def create(cursor: DuckDBPyConnection, chosen: settings.Settings) -> None:
    """Start the record of a build with these settings."""
    cursor.execute("create schema if not exists build")
    now = datetime.datetime.now(datetime.UTC)
    cursor.execute(
        "create or replace table build.run as select ?::varchar as lifetab_version, "
        "?::integer as format_version, ?::varchar as settings, ?::timestamp as built_at",
        [version("lifetab"), FORMAT_VERSION, json.dumps(chosen), now.replace(tzinfo=None)],
    )
    cursor.execute(
        "create or replace table build.expectation_results (layer varchar, model varchar, "
        "expectation varchar, expectation_type varchar, column_name varchar, "
        "row_count bigint, failure_count bigint)"
    )


def record(cursor: DuckDBPyConnection, model: str, results: list[expectations.Result]) -> None:
    """Keep the latest result of each expectation, as a retry or `dbt test` runs it again."""
    cursor.execute(
        "delete from build.expectation_results where model = ? and list_contains(?, expectation)",
        [model, [result.expectation.description for result in results]],
    )
    values: list[object] = []
    for result in results:
        what = result.expectation
        values += [result.layer, result.model, what.description, what.type, what.column]
        values += [result.row_count, result.failure_count]
    if results:
        rows = ", ".join(["(?, ?, ?, ?, ?, ?, ?)"] * len(results))
        cursor.execute(f"insert into build.expectation_results values {rows}", values)
