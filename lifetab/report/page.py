"""The report and the brief: a template, styles and scripts around the data."""

import base64
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from lifetab.database import fetch
from lifetab.export.labels import GROUPS, MARKS, SEXES
from lifetab.published import UNSAFE, disclosure_line
from lifetab.report.geojson import Shapes
from lifetab.report.outlines import VENDOR, census_outlines
from lifetab.report.payload import gather, pack
from lifetab.report.wording import public_cause, source_line
from lifetab.seeds import read_seed

ASSETS = Path(__file__).parent / "assets"
PAGES = {
    "place": "Overview",
    "map": "Map and ranking",
    "gaps": "Sex and group",
    "tables": "Life table",
    "about": "About",
}


def render(connection: DuckDBPyConnection, kind: str, shapes: Shapes, **values: Any) -> bytes:
    """The `report` or a `brief`. `values` go to its template. Needs `payload.scope` to have run."""
    files = fetch(connection, "select format, description, is_synthetic from build_info")
    [(baseline,)] = connection.execute(
        "select max(from_period) from life_expectancy_changes where is_from_baseline"
    ).fetchall()
    states = connection.execute(
        "select distinct left(area_code, 2) from (select area_type, area_code from page_areas "
        "union all select area_type, area_code from region_members) where area_type = 'county'"
    ).fetchall()
    [(has_real, is_older)] = connection.execute(
        "select bool_or(not contains(marks, 's')), bool_and(is_corrected is null) "
        "from marked_tables where is_built"
    ).fetchall()
    disclosure = disclosure_line(connection)
    source = f"{source_line(files, bool(has_real))} {disclosure}".strip()
    parts = gather(connection)
    parts["outlines"] = census_outlines({code for (code,) in states}) | {"own": shapes.polygons}
    parts["labels"] = {
        "sexes": SEXES,
        "groups": GROUPS,
        "marks": MARKS,
        "pages": PAGES,
        "causes": {
            row["cause"]: public_cause(row["short_name"]) for row in read_seed("cause_short_names")
        },
        "source": source,
        "baseline": baseline,
        "omissions": values.get("omissions", []),
    }
    templates = Environment(
        loader=FileSystemLoader(ASSETS), autoescape=True, undefined=StrictUndefined
    )
    page = templates.get_template(f"{kind}.html").render(
        source=source,
        is_synthetic=any(file["is_synthetic"] for file in files),
        unsafe=UNSAFE if disclosure == UNSAFE else "",
        has_real=has_real,
        is_older=is_older,
        styles=_joined(ASSETS / "styles", ".css", "base", "figures", kind),
        libraries=_joined(VENDOR, ".min.js", "d3", "topojson-client"),
        licences=_joined(VENDOR, "", *sorted(path.name for path in VENDOR.glob("LICENSE-*"))),
        kind=kind,
        modules=_modules(),
        parts={name: pack(part) for name, part in parts.items()},
        **values,
    )
    return page.encode()


def _modules() -> dict[str, str]:
    """Each script as a data: URL, by the path under assets/ that others import it by."""
    urls = {}
    for path in sorted(ASSETS.rglob("*.js")):
        name = path.relative_to(ASSETS).as_posix()
        source = path.read_bytes() + f"//# sourceURL={name}".encode()  # names it in a stack trace
        urls[name] = f"data:text/javascript;base64,{base64.b64encode(source).decode()}"
    return urls


def _joined(folder: Path, suffix: str, *names: str) -> str:
    return "\n".join((folder / f"{name}{suffix}").read_text(encoding="utf-8") for name in names)
