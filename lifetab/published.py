"""Reading a published build."""

from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from lifetab.errors import LifetabError

DATABASE = "lifetab.duckdb"
PARQUET = "parquet"
FORMAT_VERSION = 1
"""Raised when a change to the marts would break a query written for the earlier ones."""


def open_published(output: Path | str) -> DuckDBPyConnection:
    """A read-only connection to the marts. It stays on its build even if another is published."""
    path = Path(output) / DATABASE
    rebuild = f"`lifetab build INPUT --output {output}`"
    if not path.is_file():
        raise LifetabError(f"{path} does not exist. Run {rebuild} first.")
    try:
        connection = duckdb.connect(path.resolve(), read_only=True)
        [(found,)] = connection.execute("select max(format_version) from build_info").fetchall()
    except duckdb.Error as error:
        reason = str(error).splitlines()[0]
        raise LifetabError(
            f"{path} cannot be read as a lifetab database ({reason}). Close any program that "
            f"has it open for writing, or run {rebuild} again."
        ) from None
    if found != FORMAT_VERSION:
        connection.close()
        raise LifetabError(
            f"{path} has format version {found}, and this lifetab reads version "
            f"{FORMAT_VERSION}. Run {rebuild} again."
        )
    connection.execute("set enable_progress_bar = false")
    return connection
