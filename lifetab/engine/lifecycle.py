"""What happens around dbt's models: loading before them, checks between, publishing after."""

import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from lifetab import PROJECT_DIR
from lifetab.engine import build_tables, revisions, settings
from lifetab.engine.checks import Checks
from lifetab.engine.expectations import Suite, Table
from lifetab.engine.project import declared
from lifetab.engine.publishing import Mart, Output
from lifetab.engine.summary import explain_no_tables, has_rates, summarise
from lifetab.engine.workspace import Name, Node, Workspace, input_digest, is_mart, is_pipeline, runs
from lifetab.errors import InputError, LifetabError

PARTIAL = "Nothing was published: only a full `dbt build`, with every model and test, publishes."
FAILED = "Nothing was published, as a model or test failed. Any earlier output is as it was."

_PASSED = {"success", "pass", "warn", "no-op"}
_TABLES = "model.lifetab.int_tables"
_INPUT, _SAMPLING = "the input", "--empty or --sample"


@dataclass(frozen=True)
class Command:
    """How dbt was invoked. A retry has the flags of the command that it repeats."""

    is_full: bool
    is_retry: bool = False
    is_sampled: bool = False
    project_dir: Path = PROJECT_DIR
    is_checked: bool = True
    """Whether the command runs checks, as `dbt run` and a dry run do not."""


class Build:
    """One run of dbt. Only a full one, or its retry, takes the output folder and may publish."""

    def __init__(self, connection: DuckDBPyConnection, command: Command) -> None:
        self.dropped: list[Name] = []
        self._connection = connection
        self._command = command
        self._output: Output | None = None
        self._has_started = self._has_failed_to_start = False
        self._checks = Checks()

    def start(
        self, variables: settings.Settings, nodes: Mapping[str, Node], selected: Collection[str]
    ) -> None:
        """Validate the settings, and read the input unless the raw tables already hold it."""
        self._has_failed_to_start = True
        with self._connection.cursor() as cursor:
            workspace = Workspace(cursor)
            is_new = not self._command.is_retry or not workspace.pending
            if self._command.is_retry:
                selected = [key for key, is_selected in workspace.pending.items() if is_selected]
            workspace.claim(nodes[key] for key in selected or nodes if key in nodes)
            if is_new:
                workspace.pending = {key: key in selected for key in nodes if runs(nodes[key])}
            chosen = settings.resolve(variables, self._command.project_dir)
            source, output = settings.folders(os.environ)
            if self._command.is_full:
                self._output = Output(output)
                self._output.claim()

            state = {_INPUT: input_digest(source), _SAMPLING: self._command.is_sampled} | chosen
            if self._must_load(workspace, state, nodes, selected):
                workspace.state = {}
                seeds = [nodes[key] for key in selected if key.startswith("seed.") and key in nodes]
                self.dropped = workspace.drop([*filter(is_pipeline, nodes.values()), *seeds])
                settings.write(cursor, chosen)
                build_tables.create(cursor, chosen)
                import_module("lifetab.engine.loading").load_folder(cursor, source)
                workspace.state = state
            else:
                settings.write(cursor, chosen)
                build_tables.forget(cursor, [nodes[k]["name"] for k in selected if k in nodes])
        self._has_started, self._has_failed_to_start = True, False

    def _must_load(
        self,
        workspace: Workspace,
        state: Mapping[str, object],
        nodes: Mapping[str, Node],
        selected: Collection[str],
    ) -> bool:
        """Whether to start afresh. Mixing old models with new input is refused."""
        if self._command.is_retry and not selected:
            raise LifetabError("This database holds no build to retry. Run `dbt build`.")
        kept = {key for key, node in nodes.items() if is_pipeline(node)} - {*selected}
        if not self._command.is_full:
            reads = (nodes[key]["depends_on"].get("nodes", []) for key in selected if key in nodes)
            kept &= {parent for parents in reads for parent in parents}
        elif not kept:
            return True
        needed = [nodes[key] for key in sorted(kept)]
        changed = _changes(workspace.state, state)
        if missing := workspace.lacks(needed):
            raise _stale(missing[0], "is not built")
        if needed and changed:
            raise _stale(needed[0]["name"], f"predates a change of {', '.join(changed)}")
        return bool(changed)

    def guard(self, nodes: Mapping[str, Node]) -> None:
        """Before `dbt seed`, which reads no input: keep it from replacing the user's tables."""
        with self._connection.cursor() as cursor:
            Workspace(cursor).claim(n for n in nodes.values() if n["resource_type"] == "seed")

    def require_settings(self, variables: settings.Settings) -> None:
        """Refuse settings that a command cannot apply, as it only reads what is built."""
        chosen = settings.resolve(variables, self._command.project_dir)
        given = {name: chosen[name] for name in variables if name in chosen}
        with self._connection.cursor() as cursor:
            state = Workspace(cursor).state
        if state and (changed := _changes(state, given)):
            raise LifetabError(
                f"The models in the working database were built with another {', '.join(changed)}, "
                "and this command only reads them. Run `dbt build` with these --vars first."
            )

    def check_upstream(self, test: str, layer: str, nodes: Mapping[str, Node]) -> list[str]:
        """Serve a layer's check node. Returns the failures."""
        with self._connection.cursor() as cursor:
            return self._checks.of_layer(cursor, test, layer, nodes)

    def check(self, schema: str, model: str, arguments: Mapping[str, Any]) -> list[str]:
        """Serve the generic tests. Returns the failures."""
        with self._connection.cursor() as cursor:
            suite = Suite(**{"may_be_empty": False, **arguments})
            return self._checks.of_table(cursor, Table(model, suite, schema))

    def finish(self, statuses: Mapping[str, str], nodes: Mapping[str, Node]) -> list[str]:
        """Publish if every seed, model and test ran and passed. Returns what to tell the user."""
        try:
            if self._has_failed_to_start:
                return []
            with self._connection.cursor() as cursor:
                workspace = Workspace(cursor)
                pending = {
                    k: v for k, v in workspace.pending.items() if statuses.get(k) not in _PASSED
                }
                if self._has_started:
                    workspace.pending = pending
                    workspace.forget_missing()
                if self._has_started and self._command.is_checked:
                    built = nodes.keys() if self._output else statuses.keys()
                    self._checks.of_rest(cursor, built - pending.keys(), nodes)
                # Faults of the input, or a lack of tables, explain whatever failed after them.
                if self._checks.input_faults:
                    raise InputError(self._checks.input_faults)
                has_tables = _TABLES in nodes and _TABLES not in pending
                explanation = self._output and has_tables and explain_no_tables(cursor)
                if explanation and not has_rates(cursor):
                    raise LifetabError(explanation)
                if self._checks.failures:
                    raise LifetabError("\n".join(self._checks.failures))
                if set(statuses.values()) - _PASSED:
                    return [FAILED]
                if self._output is None or pending:
                    return [PARTIAL]
                # The summary comes first, so that nothing can fail once the build is current.
                warned = [nodes[key]["name"] for key in statuses if statuses[key] == "warn"]
                summary = summarise(cursor, self._output.folder, warned)
                moved = revisions.line(cursor, self._output.folder)
                self._output.publish(cursor, _marts(nodes))
            return [summary + moved]
        finally:
            if self._output:
                self._output.release()


def _changes(before: Mapping[str, object], now: Mapping[str, object]) -> list[str]:
    """What differs, of all that can change a result."""
    return [key for key in now if key != "memory_limit" and before.get(key, ...) != now[key]]


def _stale(name: str, why: str) -> LifetabError:
    return LifetabError(
        f"This command needs {name}, which {why}. Nothing was changed. Run a full "
        "`dbt build`, or select a model with its ancestors, as in `--select +life_expectancy`."
    )


def _marts(nodes: Mapping[str, Node]) -> list[Mart]:
    """Every model under models/marts, ordered by the keys that its expectations name."""
    return [
        Mart(
            node["alias"],
            node["description"],
            {name: column["description"] for name, column in node["columns"].items()},
            declared(node).get("keys", ()),
            node["schema"],
        )
        for _, node in sorted(nodes.items())
        if is_mart(node)
    ]
