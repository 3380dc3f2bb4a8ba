"""What happens around dbt's models: loading before them, checks between, publishing after."""

import json
import os
import tempfile
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from lifetab import database, expectations, settings
from lifetab.errors import InputError, LifetabError
from lifetab.published import FORMAT_VERSION
from lifetab.publishing import Mart, Output
from lifetab.summary import explain_no_tables, summarise
from lifetab.temporary import private_folder

PARTIAL = "Nothing was published: only a full `dbt build`, with every model and test, publishes."

Node = Mapping[str, Any]
"""An entry of dbt's `graph.nodes`."""


class Build:
    """One run of dbt. Only a full one takes the output folder and may publish."""

    def __init__(self, connection: DuckDBPyConnection, is_full: bool) -> None:
        self._connection = connection
        self._is_full = is_full
        self._output: Output | None = None
        self._has_failed_to_start = False
        self._input_faults: list[str] = []
        self._failures: list[str] = []

    def start(self, variables: settings.Settings) -> None:
        """Validate the settings and read the input into the raw tables."""
        self._has_failed_to_start = True
        chosen = settings.resolve(variables)
        source, output = settings.folders(os.environ)
        if self._is_full:
            self._output = Output(output)
            self._output.claim()
        with self._connection.cursor() as cursor:
            settings.write(cursor, chosen)
            _create_build_tables(cursor, chosen)
            _load(cursor, source)
        self._has_failed_to_start = False

    def check(self, model: str, arguments: Mapping[str, Any]) -> list[str]:
        """Run a model's expectations, record them for data_quality, and return the failures."""
        with self._connection.cursor() as cursor:
            results = expectations.check(cursor, model, expectations.Suite(**arguments))
            _record(cursor, results)
        failures = [str(result) for result in results if result.failure_count]
        self._failures += failures
        return failures

    def find_faults(self, model: str) -> list[str]:
        """The rows of a model that lists what is wrong with the input."""
        with self._connection.cursor() as cursor:
            faults = database.messages(cursor, f'main."{model}"')
        self._input_faults += faults
        return faults

    def finish(self, statuses: Mapping[str, str], nodes: Mapping[str, Node]) -> list[str]:
        """Publish if every seed, model and test ran and passed. Returns what to tell the user."""
        try:
            if self._has_failed_to_start:
                return []
            # Faults of the input, or a lack of tables, explain whatever failed after them.
            if self._input_faults:
                raise InputError(self._input_faults)
            if self._is_full and statuses.get("model.lifetab.int_tables") == "success":
                with self._connection.cursor() as cursor:
                    if explanation := explain_no_tables(cursor):
                        raise LifetabError(explanation)
            if self._failures:
                raise LifetabError("\n".join(self._failures))
            if set(statuses.values()) - {"success", "pass", "no-op"}:
                return []
            needed = {key for key, node in nodes.items() if node["resource_type"] != "operation"}
            if self._output is None or needed - statuses.keys():
                return [PARTIAL]
            with self._connection.cursor() as cursor:
                # The summary comes first, so that nothing can fail once the build is current.
                summary = summarise(cursor, self._output.folder)
                self._output.publish(cursor, _marts(nodes))
            return [summary]
        finally:
            if self._output:
                self._output.release()


def _load(cursor: DuckDBPyConnection, source: Path | None) -> None:
    from lifetab.loading import load_folder

    if source:
        load_folder(cursor, source)
        return
    from lifetab.demo import write_demo

    with tempfile.TemporaryDirectory(dir=private_folder()) as folder:
        load_folder(cursor, write_demo(Path(folder)))


def _create_build_tables(cursor: DuckDBPyConnection, chosen: settings.Settings) -> None:
    """The dbt source `build`, which the marts build_info and data_quality read."""
    cursor.execute("create schema if not exists build")
    cursor.execute(
        "create or replace table build.run as select ?::varchar as lifetab_version, "
        "?::integer as format_version, ?::varchar as settings",
        [version("lifetab"), FORMAT_VERSION, json.dumps(chosen)],
    )
    cursor.execute(
        "create or replace table build.expectation_results (layer varchar, model varchar, "
        "expectation varchar, expectation_type varchar, column_name varchar, "
        "row_count bigint, failure_count bigint)"
    )


def _record(cursor: DuckDBPyConnection, results: list[expectations.Result]) -> None:
    values: list[object] = []
    for result in results:
        what = result.expectation
        values += [result.layer, result.model, what.description, what.type, what.column]
        values += [result.row_count, result.failure_count]
    if results:
        rows = ", ".join(["(?, ?, ?, ?, ?, ?, ?)"] * len(results))
        cursor.execute(f"insert into build.expectation_results values {rows}", values)


def _marts(nodes: Mapping[str, Node]) -> list[Mart]:
    """Every model under models/marts, ordered by the keys that its expectations name."""
    keys = {
        node["attached_node"]: node["test_metadata"]["kwargs"].get("keys", ())
        for node in nodes.values()
        if (node.get("test_metadata") or {}).get("name") == "expectations"
    }
    return [
        Mart(
            node["name"],
            node["description"],
            {name: column["description"] for name, column in node["columns"].items()},
            keys.get(key, ()),
        )
        for key, node in sorted(nodes.items())
        if node["resource_type"] == "model" and node["fqn"][1] == "marts"
    ]
