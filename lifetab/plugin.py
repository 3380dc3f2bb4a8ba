"""The dbt-duckdb plugin: it prepares the working database and lets macros call Python."""

import itertools
from pathlib import Path
from typing import Any

import click
import duckdb
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt.adapters.events.logging import AdapterLogger
from dbt.flags import get_flags
from filelock import BaseFileLock, FileLock, Timeout

from lifetab import PROJECT_DIR, database
from lifetab.engine.expectations import validator
from lifetab.engine.lifecycle import Build, Command
from lifetab.errors import LifetabError, describe, print_any_text

_PAGE = 4096
"""A DuckDB file is three headers of this size, then blocks of a multiple of it."""


class Plugin(BasePlugin):  # type: ignore[misc]
    """Named in profiles.yml. dbt-duckdb calls these methods."""

    def update_connection_config(self, creds: Any, config: dict[str, Any]) -> None:
        print_any_text()
        if get_flags().WHICH in ("build", "test"):
            validator.start()
        config.update(database.options())
        if creds.path != ":memory:":
            path, self._lock = claim_working_file(Path(creds.path))
            if path != Path(creds.path):
                AdapterLogger("lifetab").warning(
                    f"{creds.path} is in use or is no DuckDB database, so this run works in {path}."
                )
            creds.path = str(path)

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        database.register_udfs(conn)
        self._connection = conn
        self._build = Build(conn, _command())

    def store(self, target_config: Any) -> None:
        """Serve the macro `call_lifetab`.

        This is the one plugin method that a macro can reach. It returns nothing, so the answer
        goes back in the request. Unlike a UDF, it runs outside any query.
        """
        request = target_config.config
        if request["action"] in ("start", "require_settings"):
            # dbt can be invoked more than once in a process, on the same connection.
            self._build = Build(self._connection, _command())
        try:
            request["reply"] = getattr(self._build, request["action"])(*request["arguments"]) or []
        except (LifetabError, OSError, duckdb.Error) as error:
            request["error"] = describe(error)
        request["dropped"] = self._build.dropped


def _command() -> Command:
    flags, context = get_flags(), click.get_current_context(silent=True)
    is_sampled = any(getattr(flags, name, None) for name in ("EMPTY", "SAMPLE"))
    is_limited = any(getattr(flags, name, None) for name in ("SELECT", "EXCLUDE", "SELECTOR"))
    return Command(
        is_full=flags.WHICH == "build" and not (is_sampled or is_limited),
        is_retry=context is not None and context.command.name == "retry",
        is_sampled=is_sampled,
        project_dir=Path(getattr(flags, "PROJECT_DIR", None) or PROJECT_DIR),
        is_checked=flags.WHICH != "run" and not getattr(flags, "EMPTY", False),
    )


def claim_working_file(path: Path) -> tuple[Path, BaseFileLock]:
    """Lock the working database, or a spare beside it if that is in use or is some other file."""
    spares = (path.parent / f"{path.stem}-{number}" / path.name for number in itertools.count(2))
    for candidate in itertools.chain([path], spares):
        if not _may_be_database(candidate):
            continue
        candidate.parent.mkdir(parents=True, exist_ok=True)
        lock = FileLock(f"{candidate}.lock", thread_local=False, is_singleton=True)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            continue
        break
    return candidate, lock


def _may_be_database(path: Path) -> bool:
    """By size alone: closing a file would drop the lock that DuckDB may hold on it."""
    return not path.exists() or (
        path.stat().st_size >= 3 * _PAGE and path.stat().st_size % _PAGE == 0
    )
