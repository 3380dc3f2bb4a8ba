"""A fault planted in a model of the demo's working database is caught by that model's check."""

import pytest

from lifetab.engine.expectations import LAYERS, check_model
from tests.support.schedules import build, counts

SERIES = "2020_39_female_all"
IN_SERIES = f"series_id = '{SERIES}' and age = 40"
IN_TABLE = f"table_id = '{SERIES}_complete' and age = 40"

# layer: (model, a row of it, the column to spoil, a finite value that cannot be)
TARGETS = {
    "staging": ("stg_counts", f"{IN_SERIES} and measure = 'deaths'", "lower", -3),
    "counts": ("int_abridged_counts", IN_SERIES, "deaths", -3),
    "rates": ("int_death_rates", IN_TABLE, "qx", 1.5),
    "tables": ("int_table_rows", IN_TABLE, "lx", 200_000),
    "marts": ("life_tables", IN_TABLE, "ex", -3),
}


SWAP_SEXES = (
    "update {model} set {column} = replace(replace(replace({column}, 'female', '*'), "
    "'male', 'female'), '*', 'male')"
)
FAULTS = {
    "factor": "update {model} set {column} = {column} * 1.1",
    "dropped row": "delete from {model} where {column} = (select max({column}) from {model})",
    "doubled row": "insert into {model} from {model} order by {column} desc nulls last limit 1",
    "shifted age": "update {model} set age = age + 1",
    "swapped sexes": SWAP_SEXES,
}
PLANTED = [
    ("stg_counts", "swapped sexes", "sex"),
    ("int_observations", "factor", "lower"),
    ("int_cells", "shifted age", "age"),
    ("int_population_cells", "dropped row", "value"),
    ("int_filled_counts", "factor", "value"),
    ("int_summed_counts", "factor", "value"),
    ("int_populations", "swapped sexes", "series_id"),
    ("int_period_counts", "doubled row", "value"),
    ("int_counts", "factor", "value"),
    ("int_deaths_unknown_age_spread", "factor", "deaths"),
    ("int_deaths_misclassification", "swapped sexes", "series_id"),
    ("int_deaths_adjusted", "shifted age", "age"),
    ("int_age_groups", "dropped row", "deaths"),
    ("int_abridged_counts", "factor", "population"),
    ("int_infant_mortality", "factor", "qx"),
    ("int_beers_graduation", "shifted age", "age"),
    ("int_vital_rates", "factor", "vital_rate"),
    ("int_medicare_blend", "factor", "blended_rate"),
    ("int_reference_ratios", "swapped sexes", "sex"),
    ("int_kannisto_fit", "factor", "fitted_rate"),
    ("int_probabilities_of_dying", "factor", "qx"),
    ("int_brass_fit", "factor", "qx"),
    ("int_chiang_variances", "factor", "var_qx"),
    ("int_complete_tables", "dropped row", "dx"),
    ("int_table_rows", "swapped sexes", "table_id"),
    ("int_cause_deaths", "factor", "deaths"),
    ("int_arriaga_by_age", "dropped row", "contribution"),
    ("life_expectancy", "factor", "se_ex"),
]


@pytest.fixture
def caught(demo_work):
    """What a model's expectations say once a statement has spoiled it."""

    def failures(model, statement):
        if demo_work.execute("from duckdb_views() where view_name = ?", [model]).fetchall():
            demo_work.execute(
                f"create table spoiled as from {model}; drop view {model}; "
                f"alter table spoiled rename to {model}"
            )
        demo_work.execute(statement)
        return "\n".join(check_model(demo_work, model))

    demo_work.begin()
    yield failures
    demo_work.rollback()


@pytest.mark.parametrize("layer", LAYERS)
def test_the_unspoiled_layer_passes(layer, demo_work):
    assert check_model(demo_work, TARGETS[layer][0]) == []


@pytest.mark.parametrize("fault", ["impossible", "nan"])
@pytest.mark.parametrize("layer", LAYERS)
def test_a_bad_value_is_named_with_its_table_and_age(layer, fault, caught):
    model, row, column, impossible = TARGETS[layer]
    value = "nan" if fault == "nan" else impossible
    message = caught(model, f"update {model} set {column} = '{value}' where {row}")
    for part in (f"{model} ({layer} layer)", SERIES, "age = 40"):
        assert part in message
    assert f"{column} = {value}" not in message, "the demo has confidential records"


@pytest.mark.parametrize(
    "model",
    [model for model, *_ in TARGETS.values()]
    + ["int_counts", "int_series", "int_table_plan", "life_expectancy", "rankings", "coverage"]
    + ["life_expectancy_changes", "life_expectancy_gaps", "decomposition_by_age"],
)
def test_an_empty_table_is_caught(model, caught):
    assert "it has 0 rows" in caught(model, f"delete from {model}")


@pytest.mark.parametrize("layer", LAYERS)
def test_a_doubled_row_is_caught(layer, caught):
    model, row, *_ = TARGETS[layer]
    assert f"({layer} layer)" in caught(model, f"insert into {model} from {model} where {row}")


@pytest.mark.parametrize(("model", "fault", "column"), PLANTED)
def test_a_plausible_slip_breaks_an_identity(model, fault, column, caught):
    assert f"{model} (" in caught(model, FAULTS[fault].format(model=model, column=column))


def test_awkward_but_valid_input_breaks_no_identity(tmp_path):
    campus = counts("Campus", size=1e4, area_type="custom")
    campus.loc[campus.index[-1], ["deaths", "population"]] = 3, 2
    ohio = counts("OH")
    people = counts("OH", ages=[0, *range(5, 90, 5)]).drop(columns="deaths")
    births = ohio[["year", "area", "sex"]].head(1).assign(births=1e6)
    hamlet = counts("Hamlet", size=100, area_type="custom")
    hamlet.loc[0, ["deaths", "population"]] = 5
    files = {"deaths": [ohio.drop(columns="population")], "people": [people], "births": [births]}
    built = build(tmp_path, {}, "int_death_rates", others=[campus, hamlet], **files)
    assert built.sql("from int_death_rates where status != 'ok'").fetchall()
    for model in ("infant_mortality", "beers_graduation", "kannisto_fit", "probabilities_of_dying"):
        assert check_model(built, f"int_{model}") == []
