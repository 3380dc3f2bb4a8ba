"""Hands dbt's manifest.json and run_results.json to an orchestrator, in <output>/dbt.

Errors can quote the input, and whoever reads the output may not see that. So the artifacts say
which nodes failed, and the words go only to the person who ran the build.
"""

import json
from pathlib import Path
from typing import Any

from lifetab.engine.publishing import Output
from lifetab.errors import LifetabError

FOLDER = "dbt"
WITHHELD = "The text is withheld, as it may quote the input. `lifetab build` printed it."

_MANIFEST, _RESULTS = "manifest.json", "run_results.json"


def keep(target: Path, folder: Path) -> None:
    """Replace the artifacts in an output folder by those in dbt's target folder, if any.

    A folder that the build could not take is left alone: the build has said why.
    """
    output, place = Output(folder), folder / FOLDER
    try:
        output.claim()
    except LifetabError:
        return
    try:
        if not _is_ours(place):
            raise LifetabError(f"{place} holds files of another dbt project.")
        artifacts = {
            name: json.loads((target / name).read_bytes())
            for name in (_MANIFEST, _RESULTS)
            if (target / name).exists()
        }
        _withhold(
            artifacts.get(_RESULTS, {}).get("results", []),
            artifacts.get(_MANIFEST, {}).get("nodes", {}),
        )
        # The results go first and come last, so they never stand beside another run's manifest.
        for name in (_RESULTS, _MANIFEST):
            (place / name).unlink(missing_ok=True)
        for name, content in artifacts.items():
            place.mkdir(exist_ok=True)
            pending = place / f".{name}"
            pending.write_text(json.dumps(content), encoding="utf-8")
            pending.replace(place / name)
    finally:
        output.release()


def _is_ours(place: Path) -> bool:
    if not (place / _MANIFEST).exists():
        return not (place / _RESULTS).exists()
    with (place / _MANIFEST).open("rb") as file:
        return b'"project_name": "lifetab"' in file.read(4096)


def _withhold(results: list[dict[str, Any]], nodes: dict[str, dict[str, Any]]) -> None:
    """Checks and hooks compile to their messages, errors quote values, and rows count deaths."""
    passed = {result["unique_id"] for result in results if result["status"] in ("pass", "success")}
    for result in results:
        result["adapter_response"] = {}
        if result["status"] in ("error", "success"):
            result["message"] = WITHHELD if result["status"] == "error" else "OK"
    for entry in [*results, *nodes.values()]:
        key = entry["unique_id"]
        is_report = key.startswith(("test.", "operation.")) and key not in passed
        if is_report and entry.get("compiled_code"):
            entry["compiled_code"] = f"-- {WITHHELD}"
