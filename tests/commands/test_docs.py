"""`lifetab docs`, and the manual's map from the NCHS reports to the marts."""

import json
import re

import pytest

from lifetab import PROJECT_DIR
from lifetab.engine.project import project
from lifetab.report.page import PAGES
from tests.support.outputs import query, run

STATE_ITEMS = ["Table A", "Table B", "Table I", "Table II", "Figure 1", "Figure 2", "Figure 3"]
STATE_ITEMS += [f"Figure {number}" for number in ("I", "II", "III", "IV", "V", "VI")]
REPORT_ITEMS = {
    "State 2018": STATE_ITEMS,
    "State 2021": [*STATE_ITEMS, "Table C", "Figure 4"],
    "State 2022": [*STATE_ITEMS, "Table C", "Figure 4"],
    "Provisional 2020": ["Table", *(f"Figure {number}" for number in range(1, 7))],
    "Provisional 2021": ["Table", *(f"Figure {number}" for number in range(1, 8))],
}


@pytest.fixture(scope="module")
def docs_page(demo_output, once):
    return once("lineage", lambda folder: run("docs", demo_output, folder)) / "docs/index.html"


@pytest.fixture(scope="module")
def manifest(docs_page):
    text = docs_page.read_text(encoding="utf-8")
    start = re.search(r'\{"metadata":\{"dbt_schema_version":"[^"]*/manifest/', text).start()
    return json.JSONDecoder().raw_decode(text, start)[0]


def test_every_model_and_mart_column_is_described(manifest, demo_output):
    nodes = manifest["nodes"].values()
    models = {node["name"]: node for node in nodes if node["resource_type"] == "model"}
    assert set(models) == set(project().models)
    assert [name for name, node in models.items() if not node["description"].strip()] == []
    published = query(demo_output, "select table_name, column_name from information_schema.columns")
    assert len(published) > 300
    assert [
        (mart, column)
        for mart, column in published
        if not models[mart]["columns"].get(column, {}).get("description")
    ] == []


def test_lineage_runs_from_the_sources_to_every_mart(manifest):
    def descendants(keys):
        children = {child for key in keys for child in manifest["child_map"][key]}
        return children | descendants(children) if children else set()

    marts = {key for key in manifest["nodes"] if key.startswith("model.")}
    marts = {key for key in marts if manifest["nodes"][key]["fqn"][1] == "marts"}
    assert marts <= descendants(manifest["sources"])
    assert set(manifest["exposures"]) <= descendants(["source.lifetab.raw.deaths"])


@pytest.mark.parametrize(("exposure", "package"), [("workbooks", "export"), ("report", "report")])
def test_an_exposure_names_the_marts_that_its_command_reads(exposure, package, manifest):
    folder = PROJECT_DIR / "lifetab"
    files = [folder / "export/sql/tables.sql", *(folder / package).rglob("*.sql")]
    files += [*(folder / package).glob("*.py"), folder / f"commands/{package}.py"]
    code = "\n".join(path.read_text(encoding="utf-8") for path in files)
    read = set(re.findall(r"(?:from|join) (\w+)", code)) & set(project().models)
    declared = manifest["exposures"][f"exposure.lifetab.{exposure}"]["depends_on"]["nodes"]
    assert {key.rpartition(".")[2] for key in declared} == read


def test_the_page_works_offline(docs_page, visit):
    assert docs_page.read_text(encoding="utf-8").count(f'"{PROJECT_DIR}') == 0
    page = visit(docs_page, ready="text=Exposures")
    page.goto(f"{docs_page.as_uri()}#!/model/model.lifetab.life_tables")
    page.wait_for_selector("text=person_years_above")
    assert "DOUBLE" in page.inner_text("body")
    page.click(".launcher-btn a")
    page.wait_for_selector("canvas:visible")


def test_the_manual_maps_every_table_and_figure_of_the_five_reports():
    text = (PROJECT_DIR / "docs/nchs-reports.md").read_text(encoding="utf-8")
    mapped = set()
    for reports, table in re.findall(r"^## (.+)\n\n((?:\|.*\n)+)", text, re.MULTILINE):
        names = [f"{reports.split()[0]} {year}" for year in re.findall(r"\d{4}", reports)]
        for row in table.splitlines()[2:]:
            items, _, marts, page, _ = (cell.strip() for cell in row.split("|")[1:-1])
            mapped |= {(name, item) for name in names for item in items.split(", ")}
            named = set(re.findall(r"`(\w+)`", marts))
            assert named and named <= set(project().models), items
            assert page in PAGES.values(), items
    assert mapped >= {(report, item) for report, items in REPORT_ITEMS.items() for item in items}


def test_the_query_for_bi_tools_gives_one_row_a_state(demo_output):
    text = (PROJECT_DIR / "docs/bi-tools.md").read_text(encoding="utf-8")
    codes = [row[0] for row in query(demo_output, re.search("```sql(.+?)```", text, re.DOTALL)[1])]
    assert len(codes) == len(set(codes)) == 51
