"""Runs dbt on the packaged project, from any folder, in a target folder that is given."""

import hashlib
import os
import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from lifetab import PROJECT_DIR
from lifetab.engine import secret, usage
from lifetab.errors import writing_temporary

KEPT_PARSES = 8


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
    environment = {"LIFETAB_WORK": ":memory:", **(environment or {})}
    with _environment(environment), _cached_parse(arguments, target_path):
        from dbt.cli.main import dbtRunner

        outcome = dbtRunner(callbacks=[on_event] if on_event else []).invoke(command)
    if isinstance(outcome.exception, OSError):
        with writing_temporary(target_path):
            raise outcome.exception
    return outcome


@contextmanager
def _cached_parse(arguments: Sequence[str], target_path: Path) -> Iterator[None]:
    """Lend dbt its last parse for this command, which it uses if the project has not changed.

    A parse holds the project's code and none of the input. Without one, a run is only slower.
    """
    key = hashlib.sha256(repr((PROJECT_DIR, version("lifetab"), arguments)).encode()).hexdigest()
    folder, parse = user_cache_path("lifetab"), target_path / "partial_parse.msgpack"
    with suppress(OSError):
        shutil.copyfile(folder / f"parse-{key}", parse)
    yield
    with suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        shutil.copyfile(parse, folder / f"parse-{os.getpid()}").replace(folder / f"parse-{key}")
        for old in sorted(folder.glob("parse-*"), key=os.path.getmtime)[:-KEPT_PARSES]:
            old.unlink()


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
