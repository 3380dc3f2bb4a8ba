"""Drops each working table once nothing is left to read it, which saves spilling it to disk."""

import re
import threading
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from pathlib import Path

from duckdb import DuckDBPyConnection

from lifetab.engine.workspace import Name, Node, is_mart, is_pipeline, name_of, quoted

_HEARD = ("expectations", "no_faults")
_LARGE_SOURCES = {f"source.lifetab.raw.{name}": ("raw", name) for name in ("deaths", "population")}
_WORD = r"(?:raw\.)?\w+"
_WORD_OUTSIDE_REF = re.compile(rf"(?<!ref\(['\"])\b{_WORD}")


class Sweeper:
    """A model has finished reading once lifetab has checked it and, if a mart, published it.

    Nothing is heard of other nodes, so what they read stays to the end. So do the tables in `kept`,
    and those that a macro names without `ref`.
    """

    def __init__(self, nodes: Mapping[str, Node], kept: Collection[str], project_dir: Path) -> None:
        self._nodes = nodes
        self._keys = {name_of(node)[1]: key for key, node in nodes.items() if is_pipeline(node)}
        self._tables = _LARGE_SOURCES | {
            key: name_of(nodes[key])
            for key in self._keys.values()
            if nodes[key]["config"]["materialized"] == "table"
        }
        self._keys |= {".".join(name): key for key, name in _LARGE_SOURCES.items()}
        self._lock = threading.Lock()
        self._awaited = Counter[Name | None]()
        self._reads = defaultdict[Name | None, set[str]](set)
        self._to_publish: dict[Name, set[str]] = {}
        for key, node in nodes.items():
            model = name_of(node) if node["resource_type"] == "model" else None
            is_heard = (node.get("test_metadata") or {}).get("name") in _HEARD
            if is_heard and node["attached_node"] in nodes:
                model = name_of(nodes[node["attached_node"]])
                self._awaited[model] += 1
            self._reads[model] |= self._through_views(self._named_by(node))
            if is_mart(node):
                self._to_publish[name_of(node)] = self._through_views({key})

        macros = [
            path.read_text("utf-8", "replace") for path in project_dir.glob("macros/**/*.sql")
        ]
        names = self._keys.keys() & {*kept, *_WORD_OUTSIDE_REF.findall(" ".join(macros).lower())}
        self._reads[None] |= self._through_views({self._keys[name] for name in names})

    def checked(self, cursor: DuckDBPyConnection, schema: str, model: str) -> None:
        name = schema.lower(), model.lower()
        with self._lock:
            self._awaited[name] -= 1
            if self._awaited[name] == 0:
                self._drop_unread(cursor, self._reads.pop(name))

    def published(self, cursor: DuckDBPyConnection, schema: str, mart: str) -> None:
        self._drop_unread(cursor, self._to_publish.pop((schema.lower(), mart.lower())))

    def _drop_unread(self, cursor: DuckDBPyConnection, keys: set[str]) -> None:
        for key in keys.difference(*self._reads.values(), *self._to_publish.values()):
            if key in self._tables:
                cursor.execute(f"drop table if exists {quoted(self._tables[key])}")

    def _named_by(self, node: Node) -> set[str]:
        """A node's parents, and the models that it names plainly, as a check or a hook may."""
        text = _text([node.get(part) for part in ("raw_code", "config", "test_metadata")])
        words = re.findall(_WORD, text.lower())
        parents: set[str] = set(node.get("depends_on", {}).get("nodes", []))
        return parents | {self._keys[word] for word in self._keys.keys() & words}

    def _through_views(self, keys: set[str]) -> set[str]:
        """To read a view is to read all that it does."""
        found, new = set[str](), keys
        while new:
            found |= new
            nodes = [self._nodes[key] for key in new if key in self._nodes]
            views = [n for n in nodes if n["config"].get("materialized") in ("view", "ephemeral")]
            new = {key for view in views for key in self._named_by(view)} - found
        return found


def _text(value: object) -> str:
    """All the text in a value, at any depth."""
    if isinstance(value, dict):
        value = [*value.values()]
    return " ".join(map(_text, value)) if isinstance(value, list) else str(value)
