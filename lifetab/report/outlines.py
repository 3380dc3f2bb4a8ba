"""The Census Bureau's outlines of states and counties, cut down to those that a page draws."""

import json
from collections.abc import Iterator, Set
from pathlib import Path
from typing import Any

from lifetab.seeds import read_seed

VENDOR = Path(__file__).parent / "vendor"
LAYERS = ("states", "counties")

Topology = dict[str, Any]


def census_outlines(states: Set[str]) -> dict[str, Any]:
    """Every state, and the counties of these states, today's and former ones."""
    atlases = []
    for name in ("counties", "former-counties"):
        atlas = json.loads((VENDOR / f"{name}.json").read_text(encoding="utf-8"))
        wanted = {code for code in codes_in(atlas) if len(code) == 2 or code[:2] in states}
        atlases.append(subset(atlas, wanted))
    # A county that was split before either edition is drawn as its parts.
    parts = {
        row["whole_code"]: row["new_codes"].split()
        for row in read_seed("county_changes")
        if row["kind"] == "split"
    }
    return {"atlases": atlases, "parts": parts}


def codes_in(atlas: Topology) -> set[str]:
    return {shape["id"] for layer in LAYERS for shape in atlas["objects"][layer]["geometries"]}


def subset(atlas: Topology, codes: Set[str]) -> Topology:
    """The shapes with these FIPS codes. Other arcs are emptied, so that no index changes."""
    layers = {
        layer: [
            {key: shape[key] for key in ("type", "id", "arcs")}
            for shape in atlas["objects"][layer]["geometries"]
            if shape["id"] in codes
        ]
        for layer in LAYERS
    }
    used = set(_arcs([shape["arcs"] for shapes in layers.values() for shape in shapes]))
    return {
        "type": "Topology",
        "transform": atlas["transform"],
        "objects": {
            layer: {"type": "GeometryCollection", "geometries": shapes}
            for layer, shapes in layers.items()
        },
        "arcs": [arc if index in used else [] for index, arc in enumerate(atlas["arcs"])],
    }


def _arcs(nested: list[Any]) -> Iterator[int]:
    for arc in nested:
        if isinstance(arc, list):
            yield from _arcs(arc)
        else:
            yield arc if arc >= 0 else ~arc  # a negative index walks an arc backwards
