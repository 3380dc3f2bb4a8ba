"""Each part of the Python code imports only the parts below it."""

import ast
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SHARED = {"errors", "temporary", "database", "published", "seeds"}
MAY_USE = {
    **{name: set() for name in SHARED},
    "udfs": set(),
    "readers": set(),
    "engine": {"readers", "udfs"},
    "export": {"engine"},  # for the marts' contracts
    "report": {"export", "engine"},  # for the labels that it shares, and the marts' macros
    "lineage": set(),
    "commands": {"udfs", "readers", "engine", "export", "report", "lineage", "demo", "scratch"},
}
PARTS = {"udfs", *(path.stem for path in (ROOT / "lifetab").iterdir())}


def imports(source, package):
    """The full name of everything that a module imports, inside functions too."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def forbidden(part, names):
    """Those of these names that lie in a part of lifetab that this part may not use."""
    banned = PARTS - MAY_USE[part] - SHARED - {part}
    ours = [name for name in names if name.startswith(("lifetab.", "udfs"))]
    return [name for name in ours if name.removeprefix("lifetab.").split(".")[0] in banned]


def imports_by_file(part):
    place = ROOT / part if part == "udfs" else ROOT / "lifetab" / part
    paths = list(place.rglob("*.py")) or [place.with_suffix(".py")]
    for path in paths:
        package = ".".join(path.relative_to(ROOT).parent.parts)
        yield path, list(imports(path.read_text(encoding="utf-8"), package))


@pytest.mark.parametrize("part", sorted(MAY_USE))
def test_a_part_imports_only_those_below_it(part):
    for path, names in imports_by_file(part):
        assert not forbidden(part, names), path


def test_kernels_use_only_numpy_and_scipy():
    for path, names in imports_by_file("udfs"):
        allowed = {"udfs", "numpy", "scipy", *sys.stdlib_module_names}
        if path.name in ("__init__.py", "arrow.py"):  # these hand the kernels to DuckDB
            allowed |= {"duckdb", "pyarrow"}
        assert {name.split(".")[0] for name in names} <= allowed, path


@pytest.mark.parametrize(
    "source",
    [
        "import lifetab.engine.loading",
        "from lifetab import commands",
        "from ..engine import settings",
        "def late():\n    from lifetab.scratch import build",
    ],
)
def test_a_planted_import_is_found(source):
    assert forbidden("readers", imports(source, "lifetab.readers"))
