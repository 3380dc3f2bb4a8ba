"""The dbt source `build`: what the marts build_info and data_quality say of a build."""

import datetime
import json
from collections.abc import Iterable
from importlib.metadata import version

from duckdb import DuckDBPyConnection

from lifetab.database import literal
from lifetab.engine import settings
from lifetab.engine.expectations import Result, Table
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


def record(cursor: DuckDBPyConnection, tables: list[Table], found: list[list[Result]]) -> None:
    """Keep the latest result of each expectation, as a retry or `dbt test` runs it again."""
    rows = {}
    for table, results in zip(tables, found, strict=True):
        for result in results:
            what, counts = result.expectation, (result.row_count, result.failure_count)
            key = table.suite.layer, table.name, what.description
            rows[_row(key)] = _row([*key, what.type, what.column, *counts])
    if rows:
        names = _row(table.name for table in tables)
        cursor.execute(
            f"delete from build.expectation_results where model in {names} and (failure_count > 0 "
            f"or (layer, model, expectation) in (select * from (values {', '.join(rows)}))); "
            f"insert into build.expectation_results values {', '.join(rows.values())}"
        )


def forget(cursor: DuckDBPyConnection, models: list[str]) -> None:
    """Drop the results of models that are about to be built again."""
    cursor.execute("delete from build.expectation_results where list_contains(?, model)", [models])


def passed_models(cursor: DuckDBPyConnection) -> set[str]:
    query = "select model from build.expectation_results group by 1 having sum(failure_count) = 0"
    return {model for (model,) in cursor.execute(query).fetchall()}


def _row(values: Iterable[object]) -> str:
    return f"({', '.join('null' if value is None else literal(value) for value in values)})"
