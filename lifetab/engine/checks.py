"""Decides which models a check node covers, and keeps what fails."""

from collections.abc import Collection, Mapping
from graphlib import TopologicalSorter

from duckdb import DuckDBPyConnection

from lifetab.engine import build_tables
from lifetab.engine.expectations import Suite, check, layer_of
from lifetab.engine.project import declared
from lifetab.engine.workspace import Node, runs


class Checks:
    """The checks of one run of dbt. Each method returns the failures that it finds."""

    def __init__(self) -> None:
        self.input_faults: list[str] = []
        self.failures: list[str] = []
        self._found: dict[str, list[str]] = {}

    def of_layer(
        self, cursor: DuckDBPyConnection, test: str, layer: str, nodes: Mapping[str, Node]
    ) -> list[str]:
        """The models of a layer that lie upstream of its node. "input" is the models of faults."""
        keys = [
            key
            for key in _lineage([test], nodes)
            if layer == layer_of(nodes[key]["fqn"][1:])
            or (layer == "input" and declared(nodes[key]).get("no_faults"))
        ]
        return self._of_nodes(cursor, keys, nodes)

    def of_rest(
        self, cursor: DuckDBPyConnection, built: Collection[str], nodes: Mapping[str, Node]
    ) -> list[str]:
        """Those of these models that no node has passed, as when the build stopped short of it."""
        passed = build_tables.passed_models(cursor)
        keys = [k for k in _lineage(built, nodes) if k in built and nodes[k]["name"] not in passed]
        return self._of_nodes(cursor, keys, nodes)

    def of_model(
        self, cursor: DuckDBPyConnection, schema: str, model: str, suite: Suite
    ) -> list[str]:
        """Run a suite, and record its results for data_quality."""
        results = check(cursor, model, suite, schema)
        build_tables.record(cursor, model, results)
        found = [message for result in results for message in result.messages]
        (self.input_faults if suite.no_faults else self.failures).extend(found)
        return found

    def _of_nodes(
        self, cursor: DuckDBPyConnection, keys: list[str], nodes: Mapping[str, Node]
    ) -> list[str]:
        """A fault spoils the models after it too, so only the first to fail is named."""
        for key in keys:
            node, arguments = nodes[key], declared(nodes[key])
            if not arguments or not runs(node) or key in self._found:
                continue
            suite = Suite(**{"layer": layer_of(node["fqn"][1:]), **arguments})
            failed = {name for name, found in self._found.copy().items() if found}
            if suite.no_faults or not (failed and failed.intersection(_lineage([key], nodes))):
                self._found[key] = self.of_model(cursor, node["schema"], node["alias"], suite)
        return [message for key in keys for message in self._found.get(key, [])]


def _lineage(keys: Collection[str], nodes: Mapping[str, Node]) -> list[str]:
    """These nodes and their ancestors, parents first."""
    parents: dict[str, set[str]] = {}
    new = nodes.keys() & keys
    while new:
        parents |= {key: nodes.keys() & nodes[key]["depends_on"].get("nodes", []) for key in new}
        new = set().union(*parents.values()) - parents.keys()
    return [
        *TopologicalSorter({key: sorted(parents[key]) for key in sorted(parents)}).static_order()
    ]
