"""The shape of the lineage: the method's order, a check on each step, and one gate."""

import re

import pytest

from lifetab import PROJECT_DIR, scratch
from lifetab.engine.project import project

MODELS = project().models
GATE = "int_disclosure_gate"  # of tables; the counts of rates are protected in int_band_counts
# These pass on no figure of a table, only files, areas, checks and warnings.
WITHOUT_FIGURES = {
    f"int_published_{name}"
    for name in ("accounts", "areas", "checks", "files", "members", "warnings")
}
COUNTS = {"deaths", "value", "lower", "upper", "imputed", "population", "births", "observed"}
WITH_COUNTS = {f"int_published_{n}" for n in ("mortality_rates", "leading_causes", "excess_deaths")}


def folders(name):
    return MODELS[name].relative_to(PROJECT_DIR / "models").parts[:-1]


def place(name):
    layer, *rest = folders(name)
    return {"staging": 0, "marts": 99}.get(layer) if layer != "intermediate" else int(rest[0][0])


def parents(name):
    return project().model(name).parents & MODELS.keys()


def models_in(folder):
    return [name for name in MODELS if folder in folders(name)]


def ways_round_the_gate(sql):
    """What a mart with this SQL reads that has not passed the gate."""
    read = {name for name in MODELS if re.search(rf"(?<![\w.])(main\.)?\"?{name}\b", sql)}
    read = {name for name in read if not {"published", "marts"} & {*folders(name)}}
    return read | set(re.findall(r"\b(?:raw|build)\.(?!settings\b)\w+", sql))


def test_no_model_reads_a_later_folder_and_only_staging_reads_a_source():
    assert [(a, b) for a in MODELS for b in parents(a) if place(b) > place(a)] == []
    readers = {
        name
        for name in MODELS
        if re.search(r"\b(raw|build)\.(?!settings\b)\w", project().model(name).sql)
    }
    assert readers == set(models_in("staging"))


def test_every_mart_reads_through_the_gate():
    ways = {name: ways_round_the_gate(project().model(name).sql) for name in models_in("marts")}
    assert {name: found for name, found in ways.items() if found} == {}
    for name in set(models_in("published")) - WITHOUT_FIGURES:
        assert {GATE, "int_band_counts"} & {*scratch.build_order(name)}, name


@pytest.mark.parametrize(
    "relation", ["{{ ref('int_table_rows') }}", "int_counts", "{{ source('raw', 'deaths') }}"]
)
def test_a_mart_that_goes_round_the_gate_is_noticed(relation):
    assert ways_round_the_gate(project().render(f"select * from {relation}").sql)


def test_only_rates_leading_causes_and_excess_deaths_pass_the_gate_with_counts(demo_work):
    columns = demo_work.execute(
        "select table_name, column_name from information_schema.columns "
        "where list_contains(?, table_name)",
        [models_in("published")],
    ).fetchall()
    assert {name for name, _ in columns} == set(models_in("published"))
    assert {name for name, column in columns if column in COUNTS} == WITH_COUNTS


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


def test_the_picture_in_the_manual_shows_models_that_follow_from_each_other():
    picture = (PROJECT_DIR / "docs/lineage.svg").read_text("utf-8")
    arrows = re.findall(r"<title>(\w+)&#45;&gt;(\w+)</title>", picture)
    assert len(arrows) > 20
    assert [(a, b) for a, b in arrows if a not in scratch.build_order(b)] == []
