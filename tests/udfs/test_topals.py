import numpy as np
import pytest
from scipy.optimize import minimize

from udfs.topals import KNOTS, STEP_DEVIATION, pooled_standard, topals_table

AGES = np.arange(121)
HAZARD = 0.0003 + 0.006 * (AGES == 0) + np.minimum(2.5e-5 * np.exp(0.097 * AGES), 0.9)
STANDARD = 1 - np.exp(-HAZARD)
FIVE_YEARS = np.array([0, 1, *range(5, 90, 5)])
TEN_YEARS = np.array([0, *range(5, 95, 10)])


def bent(heights):
    return HAZARD * np.exp(np.interp(AGES, KNOTS, heights))


def stationary(hazard, grid):
    """Deaths and person-years by age group, for one birth."""
    alive = np.exp(-np.append(0, np.cumsum(hazard)))
    deaths = -np.diff(alive)
    years = alive[1:] + np.where(AGES == 0, 0.1, 0.5) * deaths
    return np.add.reduceat(deaths, grid), np.add.reduceat(years, grid)


def counts(grid, deaths, population):
    deaths, population = np.atleast_2d(deaths, population)
    ages = np.broadcast_to(grid, deaths.shape)
    return {"age": ages, "deaths": deaths.astype(float), "population": population}


def fit(grid, deaths, population):
    given = counts(grid, deaths, population)
    return topals_table(given, np.tile(STANDARD, (len(given["age"]), 1)))


@pytest.mark.parametrize("grid", [FIVE_YEARS, TEN_YEARS])
def test_a_multiple_of_the_standard_is_recovered_at_any_size(grid):
    deaths, years = stationary(1.4 * HAZARD, grid)
    table = fit(grid, 20 * deaths, 20 * years)
    np.testing.assert_allclose(table["qx"][0, :100], 1 - np.exp(-1.4 * HAZARD[:100]), rtol=1e-6)
    assert table["ex"][0, 0] == pytest.approx(years.sum())


def test_large_counts_overcome_the_penalty():
    hazard = bent([0.5, 0.1, -0.3, 0.6, 0.4, 0, -0.2])
    deaths, years = stationary(hazard, FIVE_YEARS)
    table = fit(FIVE_YEARS, 1e8 * deaths, 1e8 * years)
    np.testing.assert_allclose(table["qx"][0, :100], 1 - np.exp(-hazard[:100]), rtol=1e-3)


def test_estimate_and_errors_agree_with_a_general_optimiser():
    population = 150 * stationary(HAZARD, FIVE_YEARS)[1]

    def expected(heights):
        return population * np.divide(*stationary(bent(heights), FIVE_YEARS))

    deaths = np.random.default_rng(3).poisson(expected([0, 0, 0.5, 0.8, 0.4, 0.1, 0]))

    def loss(heights):
        roughness = (np.diff(heights) ** 2).sum() / (2 * STEP_DEVIATION**2)
        return (expected(heights) - deaths * np.log(expected(heights))).sum() + roughness

    best = minimize(loss, np.zeros(7), tol=1e-9).x

    def slopes(function):
        return np.array([function(best + h) - function(best - h) for h in 1e-5 * np.eye(7)]) / 2e-5

    steps = np.diff(np.eye(7), axis=0) / STEP_DEVIATION
    information = slopes(expected) / expected(best) @ slopes(expected).T + steps.T @ steps

    def e_65(heights):
        return stationary(bent(heights), [65])[1][0] / np.exp(-bent(heights)[:65].sum())

    table = fit(FIVE_YEARS, deaths, population)
    for name, age, measure in [
        ("ex", 0, lambda heights: stationary(bent(heights), [0])[1][0]),
        ("ex", 65, e_65),
        ("qx", 30, lambda heights: 1 - np.exp(-bent(heights)[30])),
    ]:
        gradient = slopes(measure)
        error = np.sqrt(gradient @ np.linalg.solve(information, gradient))
        assert table[name][0, age] == pytest.approx(measure(best), rel=1e-4)
        assert table[f"se_{name}"][0, age] == pytest.approx(error, rel=1e-4)


def test_a_table_does_not_depend_on_its_batch():
    other_grid = np.array([0, *range(5, 95, 5)])
    grids = np.array([FIVE_YEARS, other_grid, FIVE_YEARS, other_grid])
    population = np.array([80 * stationary(HAZARD, grid)[1] for grid in grids])
    deaths = np.random.default_rng(4).poisson([80 * stationary(HAZARD, g)[0] for g in grids])
    deaths[2] = 0
    together = fit(grids, deaths, population)
    assert "no deaths" in together["status"][2]
    for row in (0, 1, 3):
        alone = fit(grids[row], deaths[row], population[row])
        np.testing.assert_allclose(together["ex"][row], alone["ex"][0], rtol=1e-12)


def test_wild_counts_give_a_valid_table_or_a_reason():
    rng = np.random.default_rng(5)
    population = np.floor(rng.lognormal(2, 2.5, (300, 19)))
    deaths = rng.poisson(rng.lognormal(-1, 2, population.shape))
    table = fit(FIVE_YEARS, deaths, population)
    is_ok = table["status"] == "ok"
    assert is_ok.mean() > 0.9
    assert np.isfinite(table["se_ex"][is_ok] + table["se_qx"][is_ok]).all()
    assert (np.diff(table["lx"][is_ok]) <= 0).all()
    assert (table["qx"][is_ok, :100] < 1).all()


def test_the_pooled_standard_follows_its_counts():
    deaths, years = stationary(HAZARD, FIVE_YEARS)
    qx = pooled_standard(counts(FIVE_YEARS, 1e6 * deaths, 1e6 * years))[0]
    np.testing.assert_allclose(qx[25:95], STANDARD[25:95], rtol=0.08)
    assert stationary(-np.log1p(-qx), [0])[1][0] == pytest.approx(years.sum(), abs=0.02)
