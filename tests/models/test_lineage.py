"""The shape of the lineage: the method's order, a check on each step, and one gate."""

import re
from itertools import product

import pytest

from lifetab import PROJECT_DIR, database, scratch
from lifetab.engine.project import project

MODELS = project().models
GATE = "int_disclosure_gate"
WITHOUT_FIGURES = {
    *(
        "areas",
        "build_info",
        "count_digests",
        "data_quality",
        "record_accounts",
        "region_members",
        "warnings",
    )
}
# These need no life table. Their counts are protected or hidden one by one.
RATES = {"mortality_rates", "leading_causes", "indicators"}
# What a restricted table may be in: its rounded life expectancy, and what follows from that.
OF_RESTRICTED_TABLES = {
    *("adjustments", "area_comparisons", "coverage", "excess_deaths", "gap_changes", "inequality"),
    *("life_expectancy", "life_expectancy_changes", "life_expectancy_gaps", "nowcasts"),
    *("period_comparisons", "rankings", "rolling_life_expectancy", "trends", "peers"),
    *("avoidable_deaths", "cause_reductions", "scenarios"),
}
COUNTS = ["deaths", "value", "lower", "upper", "imputed", "population", "births", "observed"]


def folders(name):
    return MODELS[name].relative_to(PROJECT_DIR / "models").parts[:-1]


def place(name):
    layer, *rest = folders(name)
    return {"staging": 0, "marts": 99}.get(layer) if layer != "intermediate" else int(rest[0][0])


def parents(name):
    return project().model(name).parents & MODELS.keys()


def models_in(folder):
    return [name for name in MODELS if folder in folders(name)]


def with_rows(connection):
    return {
        name for name in models_in("marts") if connection.sql(f"from {name} limit 1").fetchall()
    }


def test_no_model_reads_a_later_folder_and_only_staging_reads_a_source():
    assert [(a, b) for a in MODELS for b in parents(a) if place(b) > place(a)] == []
    readers = {
        name
        for name in MODELS
        if re.search(r"\b(raw|build)\.(?!settings\b)\w", project().model(name).sql)
    }
    assert readers == set(models_in("staging"))


@pytest.fixture(scope="module")
def work(demo_work):
    database.register_udfs(demo_work)
    # The demo has no official table, so one of its own stands in.
    demo_work.execute(
        "insert into int_official_tables by name select series_id, age, qx "
        f"from life_tables inner join {GATE} using (table_id) where is_graduated"
    )
    scratch.run_model(demo_work, "validation")
    assert with_rows(demo_work) == {*models_in("marts")}, "an empty mart would prove nothing"
    return demo_work


@pytest.mark.parametrize(
    ("closing", "passing"),
    [
        (f"delete from {GATE}", set()),
        (f"update {GATE} set is_restricted = is_built, is_shown = false", OF_RESTRICTED_TABLES),
    ],
    ids=["no table passes", "every table is restricted"],
)
def test_no_mart_goes_round_the_gate(work, closing, passing):
    work.begin()
    work.execute(closing)
    views = {name for (name,) in work.sql("select view_name from duckdb_views()").fetchall()}
    for name in scratch.build_order(models_in("marts")):
        if name not in {GATE, *views} and GATE in scratch.build_order(name):
            scratch.run_model(work, name)
    found = with_rows(work)
    work.rollback()
    assert found == WITHOUT_FIGURES | RATES | passing


def test_only_four_marts_have_counts_of_deaths_and_none_is_small(work):
    columns = work.execute(
        "select table_name, column_name from information_schema.columns "
        "where list_contains(?, table_name) and list_contains(?, column_name)",
        [[GATE, *models_in("marts")], COUNTS],
    ).fetchall()
    counts = {(name, "deaths") for name in RATES} | {("excess_deaths", "observed")}
    rates = {*product(("mortality_rates", "indicators"), ("value", "lower", "upper"))}
    assert {*columns} == counts | rates | {("indicators", "population")}
    for name, column in counts:
        assert work.execute(f"select min({column}) from {name}").fetchone()[0] >= 10, name


@pytest.mark.parametrize("name", models_in("intermediate"))
def test_a_step_cites_the_manual_and_has_a_check(name):
    entry = project().properties[name]
    page, heading = re.search(r'See (docs/\S+\.md), "(.+?)"', entry["description"]).groups()
    assert re.search(rf"^#+ {heading}$", (PROJECT_DIR / page).read_text("utf-8"), re.MULTILINE)
    assert project().expectations(name)
    # A check names other models plainly, so only their being upstream says that they are built.
    named = set(re.findall(r"\w+", str(project().expectations(name)))) & {*MODELS, *project().seeds}
    assert named <= {*scratch.build_order(name)}


@pytest.mark.parametrize(
    "rule", ["Beers", "Kannisto", "Brass", "Chiang", "Arriaga", "Medicare blend", "unknown age"]
)
def test_one_model_has_the_name_of_each_rule(rule):
    [name] = [name for name in MODELS if rule.lower().replace(" ", "_") in name]
    assert rule in project().properties[name]["description"]
