"""The dbt project's models, seeds and checks, read without starting dbt.

dbt takes several seconds to start. lifetab's models use only `ref`, `source`, `config` and the
project's own macros, so plain Jinja renders them to the same SQL in a fraction of one. A user's
files may use all of dbt, so nothing is rendered, and no macro parsed, until it is needed.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import jinja2
import yaml

from lifetab import PROJECT_DIR
from lifetab.errors import LifetabError

LAYERS = ("staging", "intermediate", "marts")
"""The folders of models/ that lifetab uses."""

_SOURCES = ("raw", "build")
_COMMENT_OR_MACRO = re.compile(
    r"\{#.*?#\}|(\{%[-+]?\s*macro\s+(\w+).*?\{%[-+]?\s*endmacro\s*[-+]?%\})", re.DOTALL
)


class RenderError(LifetabError):
    """A model that plain Jinja cannot render."""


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
        """The models in lifetab's folders, with any that a user has put there."""
        return {
            name: path
            for name, path in self._model_files.items()
            if path.relative_to(self.root).parts[1] in LAYERS
        }

    @cached_property
    def own_models(self) -> list[str]:
        """The marts, the models of faults, and the models that these read."""
        own = self.lineage({*MARTS, *self.fault_models} & self.models.keys())
        return [name for name in self.models if name in own]

    @cached_property
    def fault_models(self) -> list[str]:
        """The models that are checked for `no_faults`, but for a user's that need dbt."""
        found = []
        for name in self.models:
            if name.endswith("_faults") and "no_faults" in repr(self.properties.get(name)):
                with suppress(RenderError):
                    self.lineage([name])
                    found.append(name)
        return found

    @cached_property
    def seeds(self) -> dict[str, Path]:
        return {path.stem: path for path in sorted(self.root.glob("seeds/**/*.csv"))}

    @cached_property
    def properties(self) -> dict[str, dict[str, Any]]:
        """The YAML entry of each model and seed."""
        loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
        entries = {}
        for path in [*self.root.glob("models/**/*.yml"), *self.root.glob("seeds/**/*.yml")]:
            # What is wrong with a file is for dbt to say.
            with suppress(yaml.YAMLError, AttributeError, KeyError, TypeError):
                file = yaml.load(path.read_bytes(), loader)
                for entry in [*(file.get("models") or []), *(file.get("seeds") or [])]:
                    entries[entry["name"]] = entry
        return entries

    def expectations(self, model: str) -> Mapping[str, Any]:
        return declared(self.properties.get(model, {}))

    def folders(self, model: str) -> tuple[str, ...]:
        """Where a model lies under models/."""
        return self.models[model].relative_to(self.root).parts[1:-1]

    def model(self, name: str) -> Rendered:
        if name not in self._rendered:
            path = self._model_files[name]
            try:
                self._rendered[name] = self.render(path.read_text(encoding="utf-8"))
            except Exception as error:
                raise RenderError(
                    f"The model {name} cannot be built without dbt ({error}). Run `dbt build`."
                ) from error
        return self._rendered[name]

    def render(self, template: str) -> Rendered:
        self._references.clear()
        sql = self._jinja.from_string(template).render()
        return Rendered(sql, frozenset(self._references))

    @cached_property
    def _model_files(self) -> dict[str, Path]:
        return {path.stem: path for path in sorted(self.root.glob("models/**/*.sql"))}

    def lineage(self, names: Iterable[str]) -> set[str]:
        """These models and all that they descend from, without the seeds."""
        found, new = set[str](), set(names)
        while new:
            found |= new
            parents = {parent for name in new for parent in self.model(name).parents}
            new = parents - found - self.seeds.keys()
        return found

    @cached_property
    def _jinja(self) -> jinja2.Environment:
        jinja = jinja2.Environment(
            extensions=["jinja2.ext.do", "jinja2.ext.loopcontrols"],
            undefined=jinja2.StrictUndefined,
        )
        for path in sorted(self.root.glob("macros/**/*.sql")):
            text = path.read_text(encoding="utf-8", errors="replace")
            for source, name in _COMMENT_OR_MACRO.findall(text):
                if name:
                    jinja.globals[name] = _lazy_macro(jinja, source, name)
        jinja.globals.update(ref=self._ref, source=_source, config=lambda **_: "")
        return jinja

    def _ref(self, name: str) -> str:
        if name not in self._model_files and name not in self.seeds:
            raise KeyError(f"ref({name!r}): no such model or seed")
        self._references.add(name)
        return f'main."{name}"'


def declared(entry: Mapping[str, Any]) -> Mapping[str, Any]:
    """The expectations in a model's YAML entry, or in dbt's node for it."""
    return entry.get("config", {}).get("meta", {}).get("expectations") or {}


def _source(schema: str, table: str) -> str:
    if schema not in _SOURCES:
        raise KeyError(f"source({schema!r}): not a source of lifetab's")
    return f"{schema}.{table}"


def _lazy_macro(jinja: jinja2.Environment, source: str, name: str) -> Callable[..., object]:
    """Compile a macro at its first call, by when every macro that it may call is known."""
    compiled = cache(lambda: getattr(jinja.from_string(source).module, name))
    return lambda *args, **kwargs: compiled()(*args, **kwargs)


@cache
def project() -> Project:
    """lifetab's own dbt project."""
    return Project(PROJECT_DIR)


def checked_after(layer: str) -> tuple[str, ...]:
    """The models that a layer's check node waits for."""
    text = (PROJECT_DIR / f"tests/dbt/check_{layer}.sql").read_text(encoding="utf-8")
    return tuple(re.findall(r"'(\w+)'", text.partition("after=")[2]))


MARTS = checked_after("marts")
"""lifetab's own marts. Its other models are those that these need, and the models of faults."""
