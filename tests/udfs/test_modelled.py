"""The hierarchical model on simulated areas whose true rates are known."""

import numpy as np
import pytest
from lifetab.udfs.abridged import abridged_table
from lifetab.udfs.modelled import modelled_tables

AGES = np.array([0, 1, *range(5, 90, 5)])
PARENT = 0.005 * (AGES == 0) + 2e-4 + 5e-5 * np.exp(0.088 * (AGES + 2.5 + 3 * (AGES == 85)))
SHARES = np.diff(AGES, append=90) * np.exp(-((AGES / 80) ** 5))
SHARES /= SHARES.sum()


def draw(size, shape=(400, 1, 1), seed=0):
    """Each area has one level of mortality, in all its periods and sexes, and a gauge of it."""
    rng = np.random.default_rng(seed)
    level = rng.normal(0, 0.2, shape[0])
    rates = np.ones((*shape, 1)) * PARENT * np.exp(np.outer(level, 1.3 - AGES / 90))[:, None, None]
    population = np.broadcast_to(size * SHARES, rates.shape)
    deaths = rng.poisson(rates * population).astype(float)
    return rates, population, deaths, level + rng.normal(0, 0.1, len(level))


def cells_of(population, lower, upper):
    area, period, sex, group = np.indices(lower.shape)
    cells = {
        "series": area,
        "parent": area % 7,
        "area": area,
        "period": period,
        "sex": sex,
        "age": AGES[group],
    }
    cells |= {"lower": lower, "upper": upper, "population": population}
    cells |= dict.fromkeys(["population_error", "parent_variance"], np.zeros(lower.shape))
    return {name: v.reshape(1, -1) for name, v in (cells | {"parent_rate": PARENT[group]}).items()}


def fit(population, lower, upper=None, covariates=()):
    cells = cells_of(population, lower, lower if upper is None else upper)
    table = modelled_tables(cells, np.reshape(covariates, (1, -1)), True)
    return [table[name].reshape(-1, len(AGES))[:, 0] for name in ("ex", "se_ex")]


def direct(deaths, population):
    deaths, population = (v.reshape(-1, len(AGES)) for v in (deaths, population))
    groups = {
        "age": np.broadcast_to(AGES, deaths.shape),
        "deaths": deaths,
        "population": population,
    }
    table = abridged_table(groups, *np.full((2, len(deaths)), np.nan))
    return table["ex"][:, 0], table["se_ex"][:, 0]


def error(estimate, rates):
    return np.sqrt(np.mean((estimate - direct(rates, np.ones(rates.shape))[0]) ** 2))


def test_a_huge_area_keeps_its_direct_figure_and_error():
    _, population, deaths, _ = draw(1e9, (20, 1, 2))
    (ex, se), (direct_ex, direct_se) = fit(population, deaths), direct(deaths, population)
    np.testing.assert_allclose(ex, direct_ex, atol=0.002)
    np.testing.assert_allclose(se, direct_se, rtol=0.03)


@pytest.mark.parametrize("size", [5_000, 25_000])
def test_small_areas_gain_and_their_intervals_cover(size):
    rates, population, deaths, _ = draw(size)
    ex, se = fit(population, deaths)
    truth, _ = direct(rates, np.ones(rates.shape))
    assert error(ex, rates) < 0.9 * error(direct(deaths, population)[0], rates)
    assert 0.92 <= np.mean(abs(ex - truth) < 1.96 * se) <= 0.99


def test_a_covariate_the_other_sex_and_other_periods_each_help():
    rates, population, deaths, gauge = draw(5_000, (400, 3, 2))
    alone = np.s_[:, :1, :1]
    plain = error(fit(population[alone], deaths[alone])[0], rates[alone])
    assert error(fit(population[alone], deaths[alone], None, gauge)[0], rates[alone]) < 0.8 * plain
    for part in (np.s_[:, :1], np.s_[:, :, :1]):
        assert error(fit(population[part], deaths[part])[0], rates[part]) < 0.93 * plain


def test_an_area_without_its_covariate_has_a_wider_interval():
    _, population, deaths, gauge = draw(5_000)
    _, known = fit(population, deaths, None, gauge)
    _, partly = fit(population, deaths, None, np.where(np.arange(len(gauge)) < 20, np.nan, gauge))
    assert np.mean(partly[:20] / known[:20]) > 1.1


def test_hidden_counts_and_missing_ages_widen_the_interval_without_bias():
    _, population, deaths, _ = draw(25_000)
    is_hidden = (deaths > 0) & (deaths < 10)
    ex, se = fit(population, deaths)
    hidden = fit(population, np.where(is_hidden, 1, deaths), np.where(is_hidden, 9, deaths))
    missing = fit(population * (AGES < 85), deaths)
    for other_ex, other_se in (hidden, missing):
        assert abs(np.mean(other_ex - ex)) < 0.15
        assert np.mean(other_se) > 1.03 * np.mean(se)


def test_the_order_of_the_cells_does_not_matter():
    _, population, deaths, _ = draw(5_000, (30, 2, 2))
    cells = cells_of(population, deaths, deaths)
    order = np.random.default_rng(1).permutation(deaths.size)
    shuffled = {name: values[:, order] for name, values in cells.items()}
    one, other = (modelled_tables(c, np.empty((1, 0)), True)["ex"] for c in (cells, shuffled))
    np.testing.assert_allclose(one[:, order], other, rtol=1e-11)


@pytest.mark.parametrize("seed", range(5))
def test_wild_counts_spoil_no_other_table(seed):
    rng = np.random.default_rng(seed)
    _, population, deaths, _ = draw(25_000, (2 + seed * 5, 2, 2), seed)
    population = population.copy()
    population[0] = np.floor(10 ** rng.uniform(-1, 6, population[0].shape))
    deaths[0] = rng.poisson(population[0] * PARENT * np.exp(rng.normal(0, 2, deaths[0].shape)))
    table = modelled_tables(cells_of(population, deaths, deaths), np.empty((1, 0)), True)
    assert np.isfinite(table["dx"]).all()
    ex = table["ex"].reshape(-1, len(AGES))[4:, 0]
    assert np.abs(ex - direct(deaths, population)[0][4:]).max() < 4
