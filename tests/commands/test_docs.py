"""`lifetab docs`, and the manual's map from the NCHS reports to the marts."""

import json
import re
import time
from base64 import b64decode
from itertools import pairwise

import networkx as nx
import pytest
from playwright.sync_api import expect

from lifetab import PROJECT_DIR
from lifetab.engine.project import project
from lifetab.lineage.graph import STEP
from lifetab.report.page import PAGES
from tests.support.outputs import query, run

LIFE_EXPECTANCY = "model.lifetab.life_expectancy"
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


@pytest.fixture(scope="module")
def laptop(docs_page, browser):
    """The page on a laptop's screen. No script may fail, and nothing may use the network."""
    faults = []
    with browser.new_context(viewport={"width": 1366, "height": 768}, offline=True) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("request", lambda asked: asked.url.startswith("http") and faults.append(asked.url))
        page.goto(docs_page.as_uri(), timeout=120_000)
        yield page
    assert faults == []


@pytest.fixture
def page(laptop):
    """The overview, with the graph closed."""
    laptop.locator("[ng-click='closeGraph()']").first.dispatch_event("click")
    laptop.click("a:text-is('Overview')")
    return laptop


def steps_of(manifest):
    overview = manifest["docs"]["doc.lifetab.__overview__"]["block_contents"]
    return [key for _, key in STEP.findall(overview)]


def test_every_model_is_described(manifest):
    nodes = manifest["nodes"].values()
    models = {node["name"]: node for node in nodes if node["resource_type"] == "model"}
    assert set(models) == set(project().models)
    assert [name for name, node in models.items() if not node["description"].strip()] == []


def test_lineage_runs_from_the_sources_to_every_mart(manifest):
    graph = nx.DiGraph(manifest["child_map"])
    marts = {key for key in manifest["nodes"] if key.startswith("model.")}
    marts = {key for key in marts if manifest["nodes"][key]["fqn"][1] == "marts"}
    assert all(nx.ancestors(graph, mart) & manifest["sources"].keys() for mart in marts)
    assert set(manifest["exposures"]) <= nx.descendants(graph, "source.lifetab.raw.deaths")


@pytest.mark.parametrize(("exposure", "package"), [("workbooks", "export"), ("report", "report")])
def test_an_exposure_names_the_marts_that_its_command_reads(exposure, package, manifest):
    folder = PROJECT_DIR / "lifetab"
    files = [folder / "export/sql/tables.sql", *(folder / package).rglob("*.sql")]
    files += [*(folder / package).glob("*.py"), folder / f"commands/{package}.py"]
    code = "\n".join(path.read_text(encoding="utf-8") for path in files)
    read = set(re.findall(r"(?:from|join) (?:lifetab\.)?(\w+)", code)) & set(project().models)
    declared = manifest["exposures"][f"exposure.lifetab.{exposure}"]["depends_on"]["nodes"]
    assert {key.rpartition(".")[2] for key in declared} == read


def test_the_graph_keeps_every_ancestor_and_few_enough_paths_for_a_browser(manifest):
    nodes = manifest["nodes"] | manifest["exposures"]
    read = {key: node["depends_on"].get("nodes", []) for key, node in nodes.items()}
    whole, drawn = nx.DiGraph(read), nx.DiGraph(manifest["parent_map"])
    assert all(nx.descendants(drawn, key) == nx.descendants(whole, key) for key in whole)
    paths = {}
    for key in reversed(list(nx.topological_sort(drawn))):
        paths[key] = 1 + sum(paths[parent] for parent in drawn[key])
    # dbt's page makes a call for each path. Parallel models that meet again multiply them.
    assert paths[LIFE_EXPECTANCY] < 1_500_000


def test_the_overview_lists_the_tagged_steps_in_order(manifest):
    steps = steps_of(manifest)
    assert {key for key, node in manifest["nodes"].items() if "method" in node["tags"]} == {*steps}
    graph = nx.DiGraph(manifest["child_map"])
    assert all(
        nx.has_path(graph, *pair) for pair in pairwise(["source.lifetab.raw.deaths", *steps])
    )
    assert steps[-1] == LIFE_EXPECTANCY


def test_a_step_shows_its_formula_and_describes_all_its_columns(manifest, demo_work):
    steps = [manifest["nodes"][key] for key in steps_of(manifest)[:-1]]
    assert len(steps) > 10
    for step in steps:
        columns = demo_work.sql(f"from {step['name']}").columns
        assert {name for name, c in step["columns"].items() if c["description"]} == {*columns}
        assert re.search(r"\n\n    \S.* = ", step["description"].split("#### Checks")[0])


def test_every_link_within_the_page_leads_somewhere(manifest):
    nodes = manifest["nodes"] | manifest["sources"]
    texts = [node["description"] for node in nodes.values()]
    texts.append(manifest["docs"]["doc.lifetab.__overview__"]["block_contents"])
    targets = set(re.findall(r"\]\(#!/\w+/([^)]+)\)", "\n".join(texts)))
    assert len(targets) > 100
    assert (
        targets - nodes.keys() - {doc["name"][2:-2] for doc in manifest["docs"].values()} == set()
    )


def test_the_overview_counts_every_result_of_the_build(manifest, demo_output):
    overview = manifest["docs"]["doc.lifetab.__overview__"]["block_contents"]
    rows = re.findall(r"^\| (\w+) \| \d+ \| (\d+) \| (\d+) \| 0 \|", overview, re.MULTILINE)
    assert {layer: int(passed) + int(empty) for layer, passed, empty in rows} == dict(
        query(demo_output, "select layer, count(*) from data_quality group by layer")
    )


def test_an_auditor_gets_from_the_overview_to_a_formula_its_checks_and_its_sources(page):
    page.click("text=Split age groups into single ages")
    expect(page.locator("pre:has-text('c3 G(k)')")).to_be_visible()
    expect(page.locator("li:has-text('each five year total of deaths is kept')")).to_be_visible()
    citation = page.locator("a:text('U.S. State Life Tables, 2022')")
    expect(citation).to_have_attribute("href", re.compile("^https://dx.doi.org/"))
    page.click("a:text('docs/method.md')")
    expect(page.locator("h3:text('Graduation')")).to_be_visible()
    page.click("a:text-is('Overview')")
    page.click("td a:text('check_rates')")
    expect(page.locator("tr:has-text('int_beers_graduation')")).to_contain_text("five year total")


def test_the_full_graph_opens_from_life_expectancy_within_ten_seconds(page, manifest):
    graph = nx.DiGraph(manifest["child_map"])
    page.click("text=Publish life expectancy")
    expect(page.locator("td:has-text('DOUBLE')").first).to_be_visible()
    page.click(".launcher-btn a")
    page.wait_for_function("graph.nodes('.vertical').length > 1")
    start = time.monotonic()
    page.locator("[ng-click='showExpanded()']").click()
    page.wait_for_function("graph.nodes('.horizontal').length > 1")
    drawn = page.evaluate("graph.nodes().map(node => node.id())")
    assert time.monotonic() - start < 10
    assert {*drawn} >= nx.ancestors(graph, LIFE_EXPECTANCY) > {"source.lifetab.raw.deaths"}


def test_one_click_draws_the_steps_with_every_name_readable_on_a_laptop(page, manifest):
    names = [manifest["nodes"][key]["name"] for key in steps_of(manifest)]
    page.click("text=Draw the steps")
    picture = page.locator("img[alt^='The steps']")
    expect(picture).to_be_in_viewport(ratio=1)
    assert picture.evaluate("image => image.width >= image.naturalWidth > 0")
    svg = b64decode(picture.get_attribute("src").partition(",")[2]).decode()
    page = page.context.new_page()
    page.set_content(svg)
    assert page.locator("[marker-end]").count() == len(names) - 1
    for name, box in zip(names, page.locator("rect").all(), strict=True):
        text, frame = page.get_by_text(name, exact=True).bounding_box(), box.bounding_box()
        assert text["height"] >= 14 and text["width"] < frame["width"]
        assert frame["y"] <= text["y"] <= frame["y"] + frame["height"] - text["height"]


def test_the_page_names_no_local_folder(docs_page):
    assert f'"{PROJECT_DIR}' not in docs_page.read_text(encoding="utf-8")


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
    text = (PROJECT_DIR / "docs/lives.md").read_text(encoding="utf-8")
    codes = [row[0] for row in query(demo_output, re.search("```sql(.+?)```", text, re.DOTALL)[1])]
    assert len(codes) == len(set(codes)) == 51
