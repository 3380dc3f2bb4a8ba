"""A fault planted in each layer of the demo's working database is caught by that layer."""

import shutil

import duckdb
import pytest

from lifetab.engine.expectations import LAYERS, check_model

SERIES = "2020_39_female_all"
IN_SERIES = f"series_id = '{SERIES}' and age = 40"
IN_TABLE = f"table_id = '{SERIES}_complete' and age = 40"

# layer: (model, a row of it, the column to spoil, a finite value that cannot be)
TARGETS = {
    "staging": ("stg_deaths", IN_SERIES, "lower", -3),
    "counts": ("int_abridged_counts", IN_SERIES, "deaths", -3),
    "rates": ("int_death_rates", IN_TABLE, "qx", 1.5),
    "tables": ("int_table_rows", IN_TABLE, "lx", 200_000),
    "marts": ("life_tables", IN_TABLE, "ex", -3),
}


@pytest.fixture(scope="module")
def database(demo_output, tmp_path_factory):
    copy = shutil.copytree(
        demo_output.with_suffix(".target"),
        tmp_path_factory.mktemp("faults") / "target",
        ignore=lambda _, names: [name for name in names if not name.startswith("work.duckdb")],
    )
    with duckdb.connect(copy / "work.duckdb") as connection:
        yield connection


@pytest.fixture
def caught(database):
    """What a model's expectations say once a statement has spoiled it."""

    def failures(model, statement):
        database.execute(statement)
        return "\n".join(check_model(database, model))

    database.begin()
    yield failures
    database.rollback()


@pytest.mark.parametrize("layer", LAYERS)
def test_the_unspoiled_layer_passes(layer, database):
    assert check_model(database, TARGETS[layer][0]) == []


@pytest.mark.parametrize("fault", ["impossible", "nan"])
@pytest.mark.parametrize("layer", LAYERS)
def test_a_bad_value_is_named_with_its_table_and_age(layer, fault, caught):
    model, row, column, impossible = TARGETS[layer]
    value = "nan" if fault == "nan" else impossible
    message = caught(model, f"update {model} set {column} = '{value}' where {row}")
    for part in (f"{model} ({layer} layer)", SERIES, "age = 40", f"{column} = {value}"):
        assert part in message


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
