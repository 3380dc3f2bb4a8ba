"""Write docs/index.html: dbt's documentation and lineage graph, as one offline page."""

import argparse
import json
import tempfile
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from lifetab.database import fetch
from lifetab.engine.expectations import LAYERS
from lifetab.engine.runner import run_dbt
from lifetab.errors import LifetabError
from lifetab.export.files import write_file
from lifetab.lineage import Manifest, checks, graph, manual
from lifetab.published import open_published

# Whatever a later dbt puts in its page, the browser is told to fetch nothing.
OFFLINE = (
    '<meta http-equiv="Content-Security-Policy" content="default-src data: blob:; '
    "script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline' data:\">"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", type=Path, default=Path("output"), help="a build's folder")


def run(args: argparse.Namespace) -> int:
    with open_published(args.output) as connection:
        page, manifest, catalog = _generate()
        catalog["nodes"] = {
            node_id: entry
            for node_id, node in manifest["nodes"].items()
            if node["resource_type"] == "model" and (entry := _catalog_entry(connection, node))
        }
        _explain(manifest, fetch(connection, "from data_quality order by model, expectation"))
    page = page.replace("<head>", f"<head>{OFFLINE}", 1)
    for name, content in (("MANIFEST", manifest), ("CATALOG", catalog)):
        inline = json.dumps(content, separators=(",", ":")).replace("<", r"\u003c")
        page = page.replace(f'"{name}.JSON INLINE DATA"', inline)
    path = args.output / "docs" / "index.html"
    write_file(path, page.encode())
    print(f"Wrote {path}.")
    return 0


def _generate() -> tuple[str, Manifest, dict[str, Any]]:
    """dbt's page, manifest and an empty catalog. Nothing is built and no input is read."""
    with tempfile.TemporaryDirectory(prefix="lifetab-docs-") as folder:
        target = Path(folder)
        result = run_dbt(["docs", "generate", "--empty-catalog"], target)
        if not result.success:
            raise LifetabError(f"dbt could not document the project: {result.exception}")
        page = (target / "index.html").read_text(encoding="utf-8")
        manifest = json.loads((target / "manifest.json").read_bytes())
        catalog = json.loads((target / "catalog.json").read_bytes())
    manifest["disabled"] = {}
    for node in manifest["nodes"].values():
        for key in ("root_path", "compiled_path"):  # the page is shared: name no local folder
            node.pop(key, None)
    return page, manifest, catalog


def _explain(manifest: Manifest, results: list[dict[str, Any]]) -> None:
    """Add what an auditor needs: the method's steps, the checks' results and the manual."""
    overview = manifest["docs"]["doc.lifetab.__overview__"]
    graph.draw_steps(manifest, overview["block_contents"])
    graph.drop_implied_arrows(manifest)
    checks.describe_checks(manifest, results)
    manual.add_manual(manifest)
    overview["block_contents"] = "\n\n".join(
        [
            manual.link_references(overview["block_contents"]),
            checks.results_by_layer(manifest, results, LAYERS),
        ]
    )
    for kind in ("nodes", "sources", "exposures"):
        for node in manifest[kind].values():
            node["description"] = manual.link_references(node["description"])


def _catalog_entry(connection: DuckDBPyConnection, node: dict[str, Any]) -> dict[str, Any] | None:
    """The columns and types of a model as published, or None if it is not a mart."""
    columns = fetch(
        connection,
        "select column_name as name, data_type as type, column_index as index, comment "
        "from duckdb_columns() where table_name = $model and not internal",
        model=node["name"],
    )
    if not columns:
        return None
    return {
        "unique_id": node["unique_id"],
        "metadata": {"type": "BASE TABLE", "schema": "main", "name": node["name"]},
        "columns": {column["name"]: column for column in columns},
        "stats": {},
    }
