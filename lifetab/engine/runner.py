"""Runs dbt on the packaged project, from any folder, writing only where it is told to."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lifetab import PROJECT_DIR
from lifetab.engine import secret, shortcuts, usage
from lifetab.errors import writing_temporary


def run_dbt(
    arguments: Sequence[str],
    target_path: Path,
    environment: Mapping[str, str] | None = None,
    on_event: Callable[[Any], None] | None = None,
) -> Any:
    """Run a dbt command silently, on a working database in memory; returns a dbtRunnerResult."""
    options = {
        "--project-dir": PROJECT_DIR,
        "--profiles-dir": PROJECT_DIR,
        "--target-path": target_path.resolve(),
        "--log-path": target_path.resolve(),
        "--log-level": "none",
        "--log-level-file": "none",
    }
    command = [*arguments, *(f"{name}={value}" for name, value in options.items())]
    with _environment({"LIFETAB_WORK": ":memory:", **(environment or {})}):
        from dbt.cli.main import dbtRunner

        shortcuts.speed_up_dbt()
        with shortcuts.muted_dbt_events():
            outcome = dbtRunner(callbacks=[on_event] if on_event else []).invoke(command)
    if isinstance(outcome.exception, OSError):
        with writing_temporary(target_path):
            raise outcome.exception
    return outcome


@contextmanager
def _environment(values: Mapping[str, str]) -> Iterator[None]:
    """Set these variables, and hide those meant for the user's other dbt projects or builds."""
    saved = dict(os.environ)
    if foreign := {name for name in saved if name.startswith(("DBT_", "LIFETAB_"))}:
        read_here = usage.names_read(PROJECT_DIR, "env_var") - {"LIFETAB_INPUT", "LIFETAB_OUTPUT"}
        for name in foreign - read_here - {secret.VARIABLE}:
            del os.environ[name]
    os.environ.update(values, DBT_SEND_ANONYMOUS_USAGE_STATS="false")
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(saved)
