"""Reads the user's GeoJSON, and matches its features to the build's counties and custom areas."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any

from lifetab.database import Row
from lifetab.errors import LifetabError

DECIMALS = 5  # about a metre
Polygon = list[list[tuple[float, float]]]


@dataclass
class Shapes:
    """Polygons by `type:code`, and what to tell the user about the matching."""

    polygons: dict[str, list[Polygon]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def read_shapes(paths: Sequence[Path], key: str | None, areas: Sequence[Row]) -> Shapes:
    """`key` names the property with an area's code or name; without it, the best one is taken."""
    if key and not paths:
        raise LifetabError("--geojson-key names a property of a file: give --geojson too.")
    shapes = Shapes()
    names = _names(areas) if paths else {}
    for path in paths:
        features = _features(path)
        chosen, owners = _match(path, features, key, names)
        for number, (feature, owner) in enumerate(zip(features, owners, strict=True), start=1):
            if owner:
                polygons = _polygons(feature, f"{path}, feature {number}")
                shapes.polygons.setdefault(owner, []).extend(polygons)
        others = [
            str(_properties(feature).get(chosen))
            for feature, owner in zip(features, owners, strict=True)
            if not owner
        ]
        note = f'{path}: drew {len(set(owners) - {None}):,} areas, matched by "{chosen}".'
        if others:
            note += f" {len(others):,} features match no area, such as {', '.join(others[:3])}."
        shapes.notes.append(note)
    return shapes


def _spelling(value: object) -> str:
    """A GIS may have changed the case of a name, or stored a code as a number."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = str(value).strip().casefold()
    return (text.lstrip("0") or "0") if text.isdigit() else text


def _names(areas: Sequence[Row]) -> dict[str, str]:
    """Each code and name, as written and loosely spelled, that belongs to one area only."""
    owners = defaultdict(set)
    for area in areas:
        if area["area_type"] in ("county", "custom"):
            for name in (area["area_code"], area["area_name"], area["short_name"]):
                for text in (f"={name}", f"~{_spelling(name)}"):
                    owners[text].add(f"{area['area_type']}:{area['area_code']}")
    return {name: found.pop() for name, found in owners.items() if len(found) == 1}


def _features(path: Path) -> list[dict[str, Any]]:
    cure = "Save the areas as a GeoJSON FeatureCollection, in UTF-8."
    try:
        content = json.loads(path.read_bytes())
    except json.JSONDecodeError as error:
        raise LifetabError(f"{path}, line {error.lineno}: this is not JSON. {cure}") from None
    except UnicodeDecodeError:
        raise LifetabError(f"{path}: this is not text in UTF-8. {cure}") from None
    features = None
    if isinstance(content, dict):
        features = [content] if content.get("type") == "Feature" else content.get("features")
    if not (features and isinstance(features, list) and all(type(f) is dict for f in features)):
        raise LifetabError(f"{path}: it holds no GeoJSON features. {cure}")
    return features


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    given = feature.get("properties")
    own = {"id": feature["id"]} if "id" in feature else {}
    return own | (given if isinstance(given, dict) else {})


def _match(
    path: Path, features: list[dict[str, Any]], key: str | None, names: dict[str, str]
) -> tuple[str, list[str | None]]:
    """The property that names the areas, and each feature's area by it."""
    rows = [_properties(feature) for feature in features]
    present = list(dict.fromkeys(name for row in rows for name in row))
    listed = ", ".join(present) or "none"
    if key and key not in present:
        raise LifetabError(f'{path}: no feature has the property "{key}". They have: {listed}.')

    def owner(value: object) -> str | None:
        return None if value is None else names.get(f"={value}", names.get(f"~{_spelling(value)}"))

    owners = {name: [owner(row.get(name)) for row in rows] for name in ([key] if key else present)}
    counts = {name: len(set(found) - {None}) for name, found in owners.items()}
    best = [name for name, count in counts.items() if 0 < count == max(counts.values())]
    if not best:
        raise LifetabError(
            f"{path}: no feature has the code or name of a county or custom area in this report "
            f"(properties tried: {key or listed}). Add a property with the `area` of your input."
        )
    if rivals := [name for name in best if owners[name] != owners[best[0]]]:
        raise LifetabError(
            f'{path}: the properties "{best[0]}" and "{rivals[0]}" both name areas, but not the '
            "same ones. Choose one with --geojson-key."
        )
    return best[0], owners[best[0]]


def _polygons(feature: dict[str, Any], place: str) -> list[Polygon]:
    try:
        geometry = feature["geometry"]
        given = geometry["coordinates"]
        polygons = [
            [_ring(ring) for ring in rings]
            for rings in {"Polygon": [given], "MultiPolygon": given}[geometry["type"]]
        ]
    except (KeyError, IndexError, TypeError, ValueError):
        polygons = []
    # Rounding can shrink a sliver to a line.
    polygons = [
        [ring for ring in rings if len(ring) > 3]
        for rings in polygons
        if rings and len(rings[0]) > 3
    ]
    if not polygons:
        raise LifetabError(
            f"{place}: its geometry is not a Polygon or MultiPolygon. Give the area's outline, "
            "or remove the feature."
        )
    points = (point for rings in polygons for ring in rings for point in ring)
    if not all(abs(x) <= 360 and abs(y) <= 90 for x, y in points):
        raise LifetabError(
            f"{place}: its coordinates are not longitude and latitude. Save the file in WGS 84 "
            "(EPSG:4326)."
        )
    return polygons


def _ring(points: list[list[float]]) -> list[tuple[float, float]]:
    closed = [*points, points[0]]
    rounded = ((round(float(x), DECIMALS), round(float(y), DECIMALS)) for x, y, *_ in closed)
    return [point for point, _ in groupby(rounded)]
