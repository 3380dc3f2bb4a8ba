"""What every working database needs, whether dbt or the scratch engine drives it."""

import uuid
from importlib import import_module
from typing import Any

from duckdb import DuckDBPyConnection

from lifetab.temporary import private_folder

Row = dict[str, Any]


def options() -> dict[str, Any]:
    """DuckDB downloads nothing, and spills to a private folder that goes with the process."""
    return {
        "autoinstall_known_extensions": "false",
        "temp_directory": str(private_folder() / uuid.uuid4().hex),
    }


def register_udfs(connection: DuckDBPyConnection) -> None:
    """Make the numerical kernels callable from SQL."""
    import_module("lifetab.udfs").register(connection)


def literal(text: object) -> str:
    """Text as an SQL string, for the statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def fetch(connection: DuckDBPyConnection, sql: str, **parameters: object) -> list[Row]:
    """The rows of a query, by column name."""
    result = connection.execute(sql, parameters)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def messages(connection: DuckDBPyConnection, relation: str) -> list[str]:
    """The distinct messages of a model of faults or warnings."""
    rows = connection.execute(f"select distinct message from {relation} order by 1").fetchall()
    return [message for (message,) in rows]
