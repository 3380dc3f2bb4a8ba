"""Decides which models a check node covers, and keeps what fails."""

from collections.abc import Collection, Mapping
from graphlib import TopologicalSorter

from duckdb import DuckDBPyConnection

from lifetab.engine import build_tables
from lifetab.engine.expectations import Result, Suite, Table, check, layer_of
from lifetab.engine.project import declared
from lifetab.engine.workspace import Node, runs
from lifetab.errors import LifetabError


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

    def of_table(self, cursor: DuckDBPyConnection, table: Table) -> list[str]:
        [results] = check(cursor, [table])
        build_tables.record(cursor, [table], [results])
        return self._report(table, results)

    def _of_nodes(
        self, cursor: DuckDBPyConnection, keys: list[str], nodes: Mapping[str, Node]
    ) -> list[str]:
        """A fault spoils the models after it too, so only the first to fail is named."""
        tables = {
            key: _table(nodes[key])
            for key in keys
            if declared(nodes[key]) and runs(nodes[key]) and key not in self._found
        }
        found = check(cursor, [*tables.values()])
        build_tables.record(cursor, [*tables.values()], found)
        for (key, table), results in zip(tables.items(), found, strict=True):
            self._found[key] = _messages(results)
            before = _lineage([key], nodes)[:-1] if self._found[key] else []
            if table.suite.no_faults or not any(map(self._found.get, before)):
                self._report(table, results)
        return [message for key in keys for message in self._found.get(key, [])]

    def _report(self, table: Table, results: list[Result]) -> list[str]:
        (self.input_faults if table.suite.no_faults else self.failures).extend(_messages(results))
        return _messages(results)


def _messages(results: list[Result]) -> list[str]:
    return [message for result in results for message in result.messages]


def _table(node: Node) -> Table:
    try:
        suite = Suite(**{"layer": layer_of(node["fqn"][1:]), **declared(node)})
    except TypeError as error:
        raise LifetabError(f"The expectations of {node['name']} are wrong: {error}.") from None
    return Table(node["alias"], suite, node["schema"])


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
