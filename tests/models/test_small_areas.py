"""Abridged and smoothed tables from a file: one made-up area for each rule."""

import numpy as np
import pandas as pd
import pytest

from benchmarks import synthetic
from lifetab import scratch
from lifetab.demo import simulate_states, write_states
from lifetab.engine.expectations import check_model

SCHEDULE = synthetic.areas(1, np.random.default_rng(0))
MODELS = ["int_table_rows", "adjustments"]
CHECKED = ["int_abridged_tables", "int_smoothed_tables", "int_tables", "int_table_rows"]


def area(name, size=60_000, parent=None, cells=None):
    """The expected counts of a population, with some `cells` of {age: (deaths, population)}."""
    population = np.round(size * SCHEDULE.population_shares[0])
    counts = {"deaths": np.round(population * SCHEDULE.rates[0]), "population": population}
    rows = pd.DataFrame(counts, index=synthetic.GROUP_LABELS).astype(int).astype(object)
    for age, cell in (cells or {}).items():
        rows.loc[age] = cell
    return rows.rename_axis("age").reset_index().assign(year=2020, area=name, parent_area=parent)


def merged(rows, labels):
    rows = rows.assign(age=rows.age.replace(labels))
    return rows.groupby(["year", "area", "age"], as_index=False)[["deaths", "population"]].sum()


def build(folder, *areas, **settings):
    pd.concat(areas).to_csv(folder / "counts.csv", index=False)
    return scratch.build(folder, settings, MODELS)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    exactly_5000 = area("Tiny", 5000)
    exactly_5000.loc[5, "population"] += 5000 - exactly_5000.population.sum()
    hidden = dict.fromkeys(["65-69", "70-74", "75-79", "80-84"], ("Suppressed", 200))
    return build(
        tmp_path_factory.mktemp("areas"),
        area("Parent", 200_000, cells={"80-84": (300, 5000), "85+": (600, 4000)}),
        area("Ordinary"),
        area("Young", parent="Parent", cells={"85+": (0, 60)}),
        area("Young orphan", cells={"85+": (0, 60)}),
        area("Gap", parent="Parent", cells={"80-84": (2, 0)}),
        area("Gap orphan", cells={"80-84": (0, 0)}),
        area("Hospice", cells={"80-84": (90, 30)}),
        area("Uncertain", cells={"85+": (1, 40)}),
        area("Hidden", 8000, cells=hidden),
        exactly_5000,
        merged(area("No infants"), {"0": "0-4", "1-4": "0-4"}),
    )


def select(connection, model, name, table_type="abridged"):
    query = f"""
        select {model}.* from {model} semi join (
            select table_id from int_tables
            where area_name = ? and table_type = ? and sex = 'total'
        ) using (table_id)"""
    return connection.execute(query, [name, table_type]).df()


def rows(connection, name, table_type="abridged"):
    return select(connection, "int_table_rows", name, table_type).set_index("age").sort_index()


def notes(connection, kind, name, table_type="abridged"):
    return select(connection, "adjustments", name, table_type).query("kind == @kind")


@pytest.mark.parametrize("model", CHECKED)
def test_the_expectations_hold(built, model):
    assert check_model(built, model) == []


def test_both_types_find_the_true_life_expectancy_and_abridged_is_preferred(built):
    for table_type, ages, is_preferred in [("abridged", 19, True), ("smoothed", 101, False)]:
        table = rows(built, "Ordinary", table_type)
        assert len(table) == ages
        assert table.ex[0] == pytest.approx(SCHEDULE.life_expectancy[0], abs=0.25)
        assert select(built, "int_tables", "Ordinary", table_type).is_preferred[0] == is_preferred


def test_an_open_group_without_deaths_takes_the_parents_rate(built):
    last = rows(built, "Young").loc[85]
    assert last.ex == pytest.approx(4000 / 600)
    assert last.se_ex == pytest.approx(last.ex / np.sqrt(60 * 0.15))
    assert last.deaths == 0
    [note] = notes(built, "parent_rate", "Young").itertuples()
    assert note.age == 85
    assert "Parent" in note.detail


def test_a_group_without_population_takes_the_parents_rate(built):
    group = rows(built, "Gap").loc[80]
    assert group.dx / group.person_years == pytest.approx(300 / 5000)
    assert list(notes(built, "parent_rate", "Gap").age) == [80]
    assert list(notes(built, "empty_age_group", "Gap", "smoothed").age) == [80]


def test_a_very_high_rate_is_logged_and_leaves_survivors(built):
    assert rows(built, "Hospice").qx[80] == pytest.approx(240 / 241)
    assert list(notes(built, "high_rate", "Hospice").age) == [80]
    assert notes(built, "high_rate", "Ordinary").empty


def test_a_first_group_of_0_to_4_is_used_and_logged(built):
    table = rows(built, "No infants")
    assert table.age_width[0] == 5
    assert table.ex[0] == pytest.approx(rows(built, "Ordinary").ex[0], abs=0.02)
    assert "0-4" in notes(built, "wide_first_group", "No infants").detail.item()


@pytest.mark.parametrize(
    ("name", "reason", "is_smoothed_built"),
    [
        ("Tiny", "5000 person-years or fewer", False),
        ("Hidden", "over 20% of its deaths are imputed", False),
        ("Uncertain", "over 20 years wide", True),
        ("Young orphan", "open age group has no deaths", True),
        ("Gap orphan", "no population", True),
    ],
)
def test_each_table_is_withheld_on_its_own_merits(built, name, reason, is_smoothed_built):
    assert reason in select(built, "int_tables", name).reason[0]
    assert rows(built, name).empty
    assert select(built, "adjustments", name).empty
    smoothed = select(built, "int_tables", name, "smoothed")
    assert smoothed.is_built[0] == smoothed.is_preferred[0] == is_smoothed_built


def test_the_limits_are_settings(tmp_path):
    hidden = dict.fromkeys(["65-69", "70-74", "75-79", "80-84"], ("Suppressed", 100))
    doubtful = area("Doubtful", 4000, cells=hidden | {"85+": (1, 40)})
    limits = {"min_person_years": 1000, "max_imputed_share": 1, "max_interval_width": 200}
    assert len(rows(build(tmp_path, doubtful, **limits), "Doubtful")) == 19


def test_each_period_that_is_built_has_a_preferred_table(tmp_path):
    areas = [area(name, size) for name, size in [("Small", 3000), ("Large", 60_000)]]
    earlier = [rows.assign(year=2019) for rows in areas]
    connection = build(tmp_path, *areas, *earlier, pool_years=2)
    query = "select area_name, period from int_tables where is_preferred and year = 2020"
    assert {*connection.execute(query).fetchall()} == {
        ("Small", "2019-2020"),
        ("Small", "2020"),
        ("Large", "2019-2020"),
        ("Large", "2020"),
    }


def test_the_standard_is_the_states_table_where_there_is_one(tmp_path):
    write_states(tmp_path, simulate_states(["49"], [2020], 1))
    nested = area("Town", 30_000, "In Utah"), area("Ward", 20_000, "Town")
    connection = build(tmp_path, area("In Utah", parent="UT"), *nested, area("Elsewhere"))
    for name in ("In Utah", "Ward"):
        assert "Utah" in notes(connection, "smoothing_standard", name, "smoothed").detail.item()
    assert (
        "pooled" in notes(connection, "smoothing_standard", "Elsewhere", "smoothed").detail.item()
    )

    # Between two knots below the corrected ages, the log hazard is the standard's plus a line.
    own, state = rows(connection, "In Utah", "smoothed"), rows(connection, "Utah", "complete")
    offset = np.log(np.log1p(-own.qx[40:66]) / np.log1p(-state.qx[40:66]))
    np.testing.assert_allclose(np.diff(offset, 2), 0, atol=1e-10)


@pytest.mark.parametrize(
    ("fault", "failure"),
    [
        ("update int_table_rows set lx = 2 * lx, dx = 2 * dx where age = 85", "never rise"),
        ("delete from int_table_rows where age = 0", "planned number of rows"),
    ],
)
def test_a_planted_fault_fails_the_expectations(built, fault, failure):
    built.begin()
    try:
        built.execute(fault)
        assert failure in " ".join(check_model(built, "int_table_rows")).replace("_", " ")
    finally:
        built.rollback()
