"""The working database, which may be the user's own: what lifetab made there, and from what.

Every model that is there was built from the raw tables that are there. Whatever loads other input
or settings first drops lifetab's models, and nothing is replaced that lifetab did not make.
"""

import hashlib
import json
from collections.abc import Collection, Iterable, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from lifetab.engine.project import LAYERS
from lifetab.errors import LifetabError
from lifetab.readers.folder import list_files
from lifetab.readers.raw import RAW_TABLES

Node = Mapping[str, Any]
"""An entry of dbt's `graph.nodes`."""

Name = tuple[str, str]
"""The schema and name of a table or view."""

_HASHED_BYTES = 2**28
_RECORDS = {
    "made": "schema_name varchar, name varchar",
    "pending": "node varchar, is_selected boolean",
    "loaded": "state varchar",
}
_LOADED = {
    *(("raw", name) for name in (*RAW_TABLES, "settings")),
    *(("build", name) for name in ("run", "expectation_results")),
}


def name_of(node: Node) -> Name:
    return node["schema"].lower(), node["alias"].lower()


def quoted(name: Name) -> str:
    return ".".join('"' + part.replace('"', '""') + '"' for part in name)


def runs(node: Node) -> bool:
    """Whether `dbt build` gives this node a result."""
    is_ephemeral = node["config"].get("materialized") == "ephemeral"
    return node["resource_type"] in ("model", "seed", "snapshot", "test") and not is_ephemeral


def is_pipeline(node: Node) -> bool:
    """Whether this is one of lifetab's models, which a build can always make again."""
    is_replaced = node["config"].get("materialized") in ("table", "view")
    is_in_layer = node["package_name"] == "lifetab" and node["fqn"][1] in LAYERS
    return node["resource_type"] == "model" and is_in_layer and is_replaced


def is_mart(node: Node) -> bool:
    """Whether a full build publishes this node."""
    is_model = node["resource_type"] == "model"
    return is_model and node["fqn"][:2] == ["lifetab", "marts"] and runs(node)


def input_digest(folder: Path) -> str:
    """Stands for the input's content. Very large files go by their size and date."""
    digest = hashlib.sha256(version("lifetab").encode())
    for source in list_files(folder):
        try:
            facts = source.path.stat()
            is_hashed = source.path.is_file() and facts.st_size < _HASHED_BYTES
            content = source.sha256() if is_hashed else (facts.st_size, facts.st_mtime_ns)
        except OSError:
            content = ""  # the loader says what is wrong with it
        digest.update(repr((source.name, content)).encode())
    return digest.hexdigest()


class Workspace:
    """lifetab's records in the schema `build` of the working database."""

    def __init__(self, cursor: DuckDBPyConnection) -> None:
        self._cursor = cursor

    def claim(self, nodes: Iterable[Node]) -> None:
        """Take the names that these nodes and the loader write, unless they are someone else's."""
        ours = (node for node in nodes if is_pipeline(node) or node["resource_type"] == "seed")
        wanted = {*map(name_of, ours), *_LOADED, *(("build", f"lifetab_{t}") for t in _RECORDS)}
        present = self._present()
        has_record = ("build", "lifetab_made") in present
        made = set(self._rows("from build.lifetab_made") if has_record else [])
        if taken := sorted(".".join(name) for name in wanted & present.keys() - made):
            raise LifetabError(
                f"The working database has {', '.join(taken)}, which lifetab did not make and a "
                "build would replace. Nothing was changed. Rename that, or give lifetab another "
                "database through LIFETAB_WORK or the profile's path."
            )
        self._cursor.execute("create schema if not exists build")
        for table, columns in _RECORDS.items():
            self._cursor.execute(f"create table if not exists build.lifetab_{table} ({columns})")
        self._replace("made", [*(made & present.keys() | wanted)])

    def forget_missing(self) -> None:
        """Give up the names that were claimed and are not in use."""
        self._replace(
            "made", [*set(self._rows("from build.lifetab_made")) & self._present().keys()]
        )

    def drop(self, nodes: Iterable[Node]) -> list[Name]:
        """Drop what lifetab made for these nodes. Returns the names."""
        present = self._present()
        names = {*map(name_of, nodes)} & present.keys() & {*self._rows("from build.lifetab_made")}
        for name in names:
            self._cursor.execute(f"drop {present[name]} {quoted(name)}")
        return sorted(names)

    def lacks(self, nodes: Iterable[Node]) -> list[str]:
        present = self._present()
        return sorted(node["name"] for node in nodes if name_of(node) not in present)

    @property
    def state(self) -> dict[str, object]:
        """The input and settings that the raw tables hold; empty if there are none."""
        has_record = ("build", "lifetab_loaded") in self._present()
        rows = self._rows("from build.lifetab_loaded") if has_record else []
        return dict(json.loads(rows[0][0])) if rows else {}

    @state.setter
    def state(self, state: Mapping[str, object]) -> None:
        self._replace("loaded", [(json.dumps(state),)])

    @property
    def pending(self) -> dict[str, bool]:
        """The nodes that have yet to pass, and whether the last command selected each."""
        has_record = ("build", "lifetab_pending") in self._present()
        return dict(self._rows("from build.lifetab_pending")) if has_record else {}

    @pending.setter
    def pending(self, nodes: Mapping[str, bool]) -> None:
        self._replace("pending", [*nodes.items()])

    def _present(self) -> dict[Name, str]:
        rows = self._rows(
            "select lower(table_schema), lower(table_name), "
            "if(table_type = 'VIEW', 'view', 'table') "
            "from information_schema.tables where table_catalog = current_database()"
        )
        return {(schema, name): kind for schema, name, kind in rows}

    def _rows(self, query: str) -> list[Any]:
        return self._cursor.execute(query).fetchall()

    def _replace(self, table: str, rows: Collection[tuple[object, ...]]) -> None:
        self._cursor.execute(f"begin; delete from build.lifetab_{table}")
        if columns := [list(column) for column in zip(*rows, strict=True)]:
            values = ", ".join(["unnest(?)"] * len(columns))
            self._cursor.execute(f"insert into build.lifetab_{table} select {values}", columns)
        self._cursor.execute("commit")
