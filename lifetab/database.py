"""What every working database needs, whether dbt or the scratch engine drives it."""

import atexit
import shutil
import tempfile
import uuid
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection


def options() -> dict[str, Any]:
    """DuckDB downloads nothing, and spills to a private folder that goes with the process."""
    return {
        "autoinstall_known_extensions": "false",
        "temp_directory": str(_spill_folder() / uuid.uuid4().hex),
    }


@cache
def _spill_folder() -> Path:
    folder = Path(tempfile.mkdtemp(prefix="lifetab-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def register_udfs(connection: DuckDBPyConnection) -> None:
    """Make the numerical kernels callable from SQL."""
    import_module("lifetab.udfs").register(connection)


def literal(text: object) -> str:
    """Text as an SQL string, for the statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def messages(connection: DuckDBPyConnection, relation: str) -> list[str]:
    """The distinct messages of a model of faults or warnings."""
    rows = connection.execute(f"select distinct message from {relation} order by 1").fetchall()
    return [message for (message,) in rows]
