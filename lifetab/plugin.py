"""The dbt-duckdb plugin: it prepares the working database and lets macros call Python."""

import itertools
from pathlib import Path
from typing import Any

import duckdb
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt.contracts.graph.nodes import Exposure
from dbt.flags import get_flags
from filelock import BaseFileLock, FileLock, Timeout

from lifetab import database
from lifetab.errors import LifetabError
from lifetab.expectations import validator
from lifetab.lifecycle import Build

# When the start hook fails, dbt 1.11 logs the schema of every node that it skips. An exposure has
# none, and the AttributeError would take the place of the hook's message.
Exposure.schema = ""


class Plugin(BasePlugin):  # type: ignore[misc]
    """Named in profiles.yml. dbt-duckdb calls these methods."""

    def update_connection_config(self, creds: Any, config: dict[str, Any]) -> None:
        if get_flags().WHICH in ("build", "test"):
            validator.start()
        config.update(database.options())
        if creds.path != ":memory:":
            path, self._lock = claim_working_file(Path(creds.path), is_fresh=_is_full_build())
            creds.path = str(path)

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        database.register_udfs(conn)
        self._connection = conn
        self._build = Build(conn, _is_full_build())

    def store(self, target_config: Any) -> None:
        """Serve the macro `call_lifetab`.

        This is the one plugin method that a macro can reach. It returns nothing, so the answer
        goes back in the request. Unlike a UDF, it runs outside any query.
        """
        request = target_config.config
        if request["action"] == "start":
            # dbt can be invoked more than once in a process, on the same connection.
            self._build = Build(self._connection, _is_full_build())
        try:
            request["reply"] = getattr(self._build, request["action"])(*request["arguments"]) or []
        except (LifetabError, OSError, duckdb.Error) as error:
            request["error"] = str(error)


def _is_full_build() -> bool:
    flags = get_flags()
    limits = ("SELECT", "EXCLUDE", "SELECTOR", "EMPTY", "SAMPLE")
    return flags.WHICH == "build" and not any(getattr(flags, name, None) for name in limits)


def claim_working_file(path: Path, is_fresh: bool) -> tuple[Path, BaseFileLock]:
    """Lock the working database, or a spare one beside it if another run has it.

    A full build starts from no file at all, so nothing that an earlier one left can harm it.
    """
    spares = (path.parent / f"{path.stem}-{number}" / path.name for number in itertools.count(2))
    for candidate in itertools.chain([path], spares):
        candidate.parent.mkdir(parents=True, exist_ok=True)
        lock = FileLock(f"{candidate}.lock", thread_local=False, is_singleton=True)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            continue
        break
    if is_fresh or candidate != path:
        for leftover in (candidate, *candidate.parent.glob(f"{candidate.name}.wal*")):
            leftover.unlink(missing_ok=True)
    return candidate, lock
