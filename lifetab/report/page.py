"""The report's page: its template, styles and scripts around the data."""

from importlib.resources import files
from pathlib import Path

from duckdb import DuckDBPyConnection
from jinja2 import Environment, StrictUndefined

from lifetab.export.labels import CREDIT

ASSETS = Path(__file__).parent / "assets"
STYLES = ("report", "phone", "print")
SECTIONS = {
    "maps": "Maps",
    "rankings": "Rankings and changes",
    "trends": "Trends and gaps",
    "causes": "Causes",
    "patterns": "Mortality by age",
    "profile": "Area profile",
    "checks": "Checks",
}
# Joined into one module, in this order. Each section has a script of its own name.
SCRIPTS = (
    *("lists", "dom", "marts", "words", "grid", "charts", "tiles", "peers", "controls"),
    *("summary", *SECTIONS, "main"),
)


def render(connection: DuckDBPyConnection, payload: str, left_out: list[str]) -> str:
    ((first, last, is_synthetic),) = connection.execute(
        "select min(left(period, 4)), max(year)::varchar, bool_or(contains(marks, 's')) "
        "from page_tables where is_built"
    ).fetchall()
    years = first if first == last else f"{first}\N{EN DASH}{last}"
    template = Environment(autoescape=True, undefined=StrictUndefined).from_string(
        _asset("page.html")
    )
    return template.render(
        title=f"Life expectancy, {years}" + (" (synthetic data)" if is_synthetic else ""),
        credit=CREDIT,
        is_synthetic=is_synthetic,
        omissions=left_out,
        sections=SECTIONS,
        styles="\n".join(_asset(f"{name}.css") for name in STYLES),
        scripts="\n".join(_asset(f"{name}.js") for name in SCRIPTS),
        plotly=(files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8"),
        payload=payload,
    )


def _asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")
