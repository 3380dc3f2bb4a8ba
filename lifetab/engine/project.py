"""The dbt project's models, seeds and checks, read without starting dbt.

dbt takes several seconds to start. The models use only `ref`, `source`, `config` and the
project's own macros, so plain Jinja renders them to the same SQL in a fraction of one.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import jinja2
import jinja2.nodes
import yaml

from lifetab import PROJECT_DIR


@dataclass(frozen=True)
class Rendered:
    """SQL, and the models and seeds that it refers to."""

    sql: str
    parents: frozenset[str]


@dataclass
class Project:
    """The files of a dbt project, by name."""

    root: Path
    _rendered: dict[str, Rendered] = field(default_factory=dict)
    _references: set[str] = field(default_factory=set)

    @cached_property
    def models(self) -> dict[str, Path]:
        return {path.stem: path for path in sorted(self.root.glob("models/**/*.sql"))}

    @cached_property
    def seeds(self) -> dict[str, Path]:
        return {path.stem: path for path in sorted(self.root.glob("seeds/**/*.csv"))}

    @cached_property
    def properties(self) -> dict[str, dict[str, Any]]:
        """The YAML entry of each model and seed."""
        loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
        paths = [*self.root.glob("models/**/*.yml"), *self.root.glob("seeds/**/*.yml")]
        files = [yaml.load(path.read_bytes(), loader) or {} for path in paths]
        return {
            entry["name"]: entry
            for file in files
            for entry in file.get("models", []) + file.get("seeds", [])
        }

    def test_arguments(self, model: str, test: str) -> list[dict[str, Any]]:
        """The arguments of each use of a generic test on a model, still holding their Jinja."""
        uses = self.properties.get(model, {}).get("data_tests", [])
        return [
            use[test].get("arguments", {}) for use in uses if isinstance(use, dict) and test in use
        ]

    def model(self, name: str) -> Rendered:
        if name not in self._rendered:
            self._rendered[name] = self.render(self.models[name].read_text(encoding="utf-8"))
        return self._rendered[name]

    def render(self, template: str) -> Rendered:
        self._references.clear()
        sql = self._jinja.from_string(template).render()
        return Rendered(sql, frozenset(self._references))

    @cached_property
    def _jinja(self) -> jinja2.Environment:
        jinja = jinja2.Environment(
            extensions=["jinja2.ext.do", "jinja2.ext.loopcontrols"],
            undefined=jinja2.StrictUndefined,
        )
        jinja.globals.update(
            {
                "ref": self._ref,
                "source": lambda schema, table: f"{schema}.{table}",
                "config": lambda **_: "",
            }
        )
        for path in sorted(self.root.glob("macros/**/*.sql")):
            # macros/dbt/ holds hooks and generic tests, in syntax that only dbt knows.
            if path.parent.name != "dbt":
                tree = jinja.parse(path.read_text(encoding="utf-8"))
                for node in tree.find_all(jinja2.nodes.Macro):
                    jinja.globals[node.name] = _lazy_macro(jinja, tree, node.name)
        return jinja

    def _ref(self, name: str) -> str:
        if name not in self.models and name not in self.seeds:
            raise KeyError(f"ref({name!r}): no such model or seed")
        self._references.add(name)
        return f'main."{name}"'


def _lazy_macro(
    jinja: jinja2.Environment, tree: jinja2.nodes.Template, name: str
) -> Callable[..., object]:
    """Compile a macro at its first call, by when every macro that it may call is known."""
    compiled = cache(lambda: getattr(jinja.from_string(tree).module, name))
    return lambda *args, **kwargs: compiled()(*args, **kwargs)


@cache
def project() -> Project:
    """lifetab's own dbt project."""
    return Project(PROJECT_DIR)
