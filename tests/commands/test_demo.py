"""The demo, as plain `dbt build` publishes it."""

import numpy as np
import pandas as pd
import pytest

from lifetab import PROJECT_DIR, scratch
from lifetab.demo import simulate_states, write_demo
from lifetab.demo.nation import split_into_groups, sum_to_nation
from lifetab.engine.expectations import LAYERS
from lifetab.engine.project import project
from lifetab.published import open_published

MARTS = sorted(path.stem for path in PROJECT_DIR.glob("models/marts/**/*.sql"))


@pytest.fixture(scope="module")
def marts(demo_output):
    with open_published(demo_output) as connection:
        yield connection


def test_the_demo_files_are_the_same_each_time(demo_input, tmp_path):
    def contents(folder):
        return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}

    assert contents(write_demo(tmp_path)) == contents(demo_input)
    assert b"Suppressed\t" in (demo_input / "states/deaths_age1.txt").read_bytes()


def test_the_groups_fit_inside_the_nation():
    nation = sum_to_nation(simulate_states(["06", "48"], [2020]))
    groups = sum_to_nation(split_into_groups(nation))
    for name in ("deaths", "population", "cause_deaths"):
        whole = getattr(nation, name)
        parts = getattr(groups, name).reshape(-1, *whole.shape).sum(axis=0)
        assert (parts <= whole).all()
        assert parts.sum() > 0.95 * whole.sum()


def test_state_tables_recover_the_true_life_expectancy(marts):
    states = simulate_states()
    truth = states.keys.assign(truth=states.life_expectancy()).rename(columns={"area": "area_code"})
    ours = marts.sql(
        "select area_code, year, sex, ex, se_ex from life_expectancy "
        "where age = 0 and table_type = 'complete' and area_type = 'state'"
    ).df()
    both = truth.merge(ours)
    errors = both["ex"] - both["truth"]
    assert len(both) == 51 * 3 * 2
    assert abs(errors.mean()) < 0.05
    assert np.mean(errors.abs() < 1.96 * both["se_ex"]) > 0.88


def test_the_output_holds_the_marts_and_nothing_else(marts, demo_output):
    tables = marts.sql("select table_name from information_schema.tables order by 1").fetchall()
    assert [name for (name,) in tables] == MARTS
    assert sorted(path.stem for path in demo_output.glob("parquet/*")) == MARTS
    undescribed = marts.sql(
        "select table_name, column_name from duckdb_columns() "
        "where not internal and coalesce(comment, '') = ''"
    )
    assert undescribed.fetchall() == []


def test_every_mart_and_the_summary_say_synthetic(marts, demo_output):
    for mart in set(MARTS) - {"build_info"}:
        assert marts.sql(f"from {mart} where is_synthetic is not true").fetchall() == [], mart
    assert marts.sql("select bool_or(is_synthetic) from build_info").fetchall() == [(True,)]
    assert "SYNTHETIC DATA" in demo_output.with_suffix(".log").read_text()


def test_data_quality_lists_every_checked_model(marts):
    checked = {name for name in project().models if project().expectations(name)}
    results = marts.sql("from data_quality").df()
    assert set(results["model"]) == checked >= set(MARTS) - {"data_quality"}
    assert set(results["layer"]) == set(LAYERS)
    assert set(results["result"]) == {"passed"}


@pytest.mark.slow
def test_a_second_build_by_the_scratch_engine_gives_the_same_marts(marts, demo_input):
    again = scratch.build(demo_input, {"disclosure": "auto"})
    for mart in set(MARTS) - {"build_info", "data_quality"}:
        table = marts.table(mart)
        keys = [
            name for name, kind in zip(table.columns, table.types, strict=True) if kind != "DOUBLE"
        ]
        keys += {"reduction"} & {*table.columns}
        query = f"select {', '.join(table.columns)} from {mart} order by {', '.join(keys)}"
        pd.testing.assert_frame_equal(
            again.sql(query).df(), marts.sql(query).df(), rtol=1e-10, atol=1e-10, obj=mart
        )
