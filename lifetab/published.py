"""Reading a published build."""

import json
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from lifetab.database import fetch, literal, options
from lifetab.errors import LifetabError

DATABASE = "lifetab.duckdb"
PARQUET = "parquet"
FORMAT_VERSION = 1
"""Raised when a change to the marts would break a query written for the earlier ones."""

CREDIT = "Computed with lifetab; not an NCHS publication."
EXACT = "Counts of deaths are as given: the input needs no protection."
PROTECTED = (
    "Confidential counts of deaths are protected by random noise and rounding to 5, so sums do "
    "not add up exactly."
)
UNSAFE = (
    "NOT FOR PUBLICATION: confidential counts of deaths were left exact, and small ones can be "
    "worked out from these figures."
)
_LINES = {"exact": EXACT, "protected": PROTECTED, "not for publication": UNSAFE}


def open_published(output: Path | str) -> DuckDBPyConnection:
    """A read-only connection to the marts. It stays on its build even if another is published."""
    path = Path(output) / DATABASE
    rebuild = f"`lifetab build INPUT --output {output}`"
    if not path.is_file():
        raise LifetabError(f"{path} does not exist. Run {rebuild} first.")
    try:
        # Opened by name, DuckDB would hand back an earlier build that is still open.
        connection = duckdb.connect(config=options())
        connection.execute(f"attach {literal(path.resolve())} as lifetab (read_only); use lifetab")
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


def disclosure_line(connection: DuckDBPyConnection) -> str:
    """What a build says of its counts. An earlier release's can only be known as unsafe."""
    files = fetch(connection, "from build_info")
    if files[0].get("disclosure"):
        return _LINES[files[0]["disclosure"]]
    has_records = any(file.get("format") == "death records" for file in files)
    return (
        UNSAFE if has_records and json.loads(files[0]["settings"])["disclosure"] != "strict" else ""
    )
