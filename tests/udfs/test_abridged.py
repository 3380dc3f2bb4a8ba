import duckdb
import numpy as np
import pytest

from udfs.abridged import abridged_table

NAN = float("nan")
GRIDS = [[0, 1, *range(5, 90, 5)], [0, 1, *range(5, 95, 10)], list(range(0, 105, 5)), [0, 65]]


def groups(*rows):
    return [dict(zip(("age", "deaths", "population"), row, strict=True)) for row in rows]


def batch(ages, deaths, population):
    counts = {"age": np.tile(ages, (len(deaths), 1)), "deaths": deaths, "population": population}
    unknown = np.full(len(deaths), NAN)
    return abridged_table(counts, unknown, unknown)


def test_a_worked_example_in_any_row_order(call):
    counts = groups((11, 25, 500), (0, 100, 910), (1, 40, 1800))
    table = call("abridged_table", counts, NAN, NAN)
    assert table["status"] == "ok"
    assert table["age"] == [0, 1, 11]
    assert table["qx"] == pytest.approx([0.1, 0.2, 1])
    assert table["lx"] == pytest.approx([100_000, 90_000, 72_000])
    assert table["person_years"] == pytest.approx([91_000, 810_000, 1_440_000])
    assert table["ex"] == pytest.approx([23.41, 25, 20])
    var_at_1 = 25**2 * (0.2**2 * 0.8 / 40) + 0.8**2 * 16
    var_at_0 = 25.9**2 * (0.1**2 * 0.9 / 100) + 0.9**2 * var_at_1
    assert np.square(table["se_ex"]) == pytest.approx([var_at_0, var_at_1, 16])


def test_births_stand_for_the_first_group_even_without_its_population(call):
    table = call("abridged_table", groups((0, 4, 0), (1, 10, 500)), 0.02, 0.25)
    assert table["status"] == "ok"
    assert table["person_years"][0] == pytest.approx(0.25 * 100_000 + 0.75 * 98_000)
    assert table["se_qx"][0] == pytest.approx(0.02 * np.sqrt(0.98 / 4))


def test_a_closed_group_without_deaths_has_no_risk_and_no_variance(call):
    table = call("abridged_table", groups((0, 0, 50), (5, 0, 50), (10, 4, 40)), NAN, NAN)
    assert table["qx"] == [0, 0, 1]
    assert table["ex"] == pytest.approx([20, 15, 10])
    assert table["se_ex"] == pytest.approx([5, 5, 5])


@pytest.mark.parametrize(
    ("counts", "infant_qx", "status"),
    [
        (groups((0, 1, 50), (5, 0, 50)), NAN, "open age group has no deaths"),
        (groups((0, 1, 50), (5, 3, 0)), NAN, "no population"),
        (groups((0, 0, 0), (5, 3, 50)), NAN, "no population"),
        (groups((0, 1, 50), (5, 2, 0), (10, 3, 50)), NAN, "no population"),
        (groups((0, 2, 50), (1, 3, 50)), 1.0, "births"),
        (groups((0, 2, 50)), NAN, "not split by age"),
    ],
)
def test_a_table_that_cannot_be_computed_says_why(call, counts, infant_qx, status):
    assert status in call("abridged_table", counts, infant_qx, 0.1)["status"]


def test_a_repeated_age_group_is_refused(call):
    with pytest.raises(duckdb.Error, match="repeated"):
        call("abridged_table", groups((0, 1, 50), (5, 1, 50), (5, 1, 50)), NAN, NAN)


def test_q_rises_smoothly_with_the_rate_and_stays_below_one():
    rates = np.geomspace(0.01, 50, 4000)
    deaths = np.column_stack([np.ones(4000), 100 * rates, np.ones(4000)])
    table = batch([0, 80, 85], deaths, np.tile([1e4, 100, 5], (4000, 1)))
    qx = table["qx"][:, 1]
    assert (np.diff(qx) > 0).all()
    assert np.diff(qx).max() < 0.001
    assert qx.max() < 1
    is_usual = rates <= 0.2
    np.testing.assert_allclose(qx[is_usual], (5 * rates / (1 + 2.5 * rates))[is_usual])
    np.testing.assert_array_equal(table["high_rate_ages"].lengths, ~is_usual)
    np.testing.assert_allclose(table["se_qx"][:, 1] ** 2, qx**2 * (1 - qx) / deaths[:, 1])


@pytest.mark.parametrize("ages", GRIDS)
def test_any_counts_give_a_valid_table_with_their_own_rates(ages):
    rng = np.random.default_rng(len(ages))
    population = rng.integers(1, 40, (1000, len(ages))).astype(float)
    deaths = rng.poisson(rng.lognormal(0, 1.5, population.shape)).astype(float)
    deaths[:, -1] += 1
    table = batch(ages, deaths, population)
    assert (table["status"] == "ok").all()
    assert (np.diff(table["lx"]) <= 0).all()
    assert (table["lx"] > 0).all()
    np.testing.assert_allclose(table["dx"] / table["person_years"], deaths / population)

    scaled = batch(ages, 100 * deaths, 100 * population)
    np.testing.assert_allclose(scaled["ex"], table["ex"])
    np.testing.assert_allclose(scaled["se_ex"], table["se_ex"] / 10)
