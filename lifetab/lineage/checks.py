"""Says on the pages what is checked of each model, and what this build's checks found."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import yaml

from lifetab.database import Row
from lifetab.lineage import Manifest, link


def describe_checks(manifest: Manifest, results: list[Row]) -> None:
    """A model's page lists its expectations, and the page of a layer's check lists its models."""
    nodes = {node["name"]: node for node in manifest["nodes"].values()}
    checked: dict[str, list[str]] = defaultdict(list)
    for name, node in sorted(nodes.items()):
        if not (declared := node["meta"].pop("expectations", None)):
            continue
        rows = [row for row in results if row["model"] == name]
        node["description"] += f"\n\n#### Checks\n\n{_outcome(rows)}\n\n"
        node["description"] += "".join(f"- {row['expectation']}\n" for row in rows)
        node["description"] += (
            '\nAs declared (docs/architecture.md, "Checks"):\n\n'
            f"```yaml\n{yaml.safe_dump(declared, sort_keys=False, default_flow_style=None)}```"
        )
        if rows:
            words = "; ".join(row["expectation"] for row in rows)
            checked[f"check_{rows[0]['layer']}"].append(f"| {link(node)} | {words} |\n")
    for name in checked.keys() & nodes.keys():
        nodes[name]["description"] += "\n\n| Model | Expectations |\n| --- | --- |\n"
        nodes[name]["description"] += "".join(checked[name])


def results_by_layer(manifest: Manifest, results: list[Row], layers: Sequence[str]) -> str:
    nodes = {node["name"]: node for node in manifest["nodes"].values()}
    table = "| Layer | Models | Passed | Passed on an empty table | Failed | Check |\n"
    table += "| --- " * 6 + "|\n"
    for layer in layers:
        rows = [row for row in results if row["layer"] == layer]
        counts = Counter("empty" if _is_empty(row) else row["result"] for row in rows)
        table += (
            f"| {layer} | {len({row['model'] for row in rows})} | {counts['passed']} | "
            f"{counts['empty']} | {counts['failed']} | {link(nodes[f'check_{layer}'])} |\n"
        )
    return table


def _outcome(rows: list[Row]) -> str:
    if not rows:
        return "This build recorded no result for this model."
    if any(row["result"] == "failed" for row in rows):
        return "Some of these failed in this build, with a warning:"
    if _is_empty(rows[0]):
        return "The model had no rows in this build, so these passed on an empty table:"
    return "This build passed:"


def _is_empty(row: Row) -> bool:
    return bool(row["result"] == "passed" and row.get("is_empty", row["row_count"] == 0))
