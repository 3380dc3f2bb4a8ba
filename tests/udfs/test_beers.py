import numpy as np
import pandas as pd
import pytest

from udfs.beers import beers, beers_deaths

NO_SLIP = np.array([False])


@pytest.mark.parametrize("group_count", [5, 6, 17, 21])
def test_group_totals_are_kept(group_count):
    groups = np.random.default_rng(group_count).lognormal(8, 2, (200, group_count))
    single = beers(groups, np.zeros(200, dtype=bool))
    np.testing.assert_allclose(single.reshape(200, -1, 5).sum(axis=2), groups, rtol=1e-9)


@pytest.mark.parametrize("degree", [0, 1, 2, 3])
def test_polynomials_are_reproduced(degree):
    coefficients = np.random.default_rng(degree).uniform(-1, 1, (200, degree + 1))
    single = coefficients @ (np.arange(85) / 85) ** np.arange(degree + 1)[:, None]
    groups = single.reshape(200, 17, 5).sum(axis=2)
    np.testing.assert_allclose(beers(groups, np.zeros(200, dtype=bool)), single, atol=1e-12)


def test_the_slip_moves_age_32_alone(call):
    groups = np.full(17, 1000.0)
    groups[4] = 2000
    change = np.subtract(call("beers", groups, True), call("beers", groups, False))
    np.testing.assert_allclose(change, np.where(np.arange(85) == 32, -28, 0), atol=1e-9)


def test_infant_deaths_do_not_reach_older_ages(call):
    single = 10 + 2.0 * np.arange(85)
    groups = single.reshape(17, 5).sum(axis=1)
    groups[0] += 5000
    graduated = call("beers_deaths", groups, single[2:5].sum())
    np.testing.assert_allclose(graduated[5:], single[5:], atol=1e-3)


def test_the_coefficients_are_the_published_ones(real_data):
    published = pd.read_csv(real_data / "published/constants/beers_ordinary.csv")
    weights = published.loc[:, "g1":"g5"].to_numpy()
    np.testing.assert_array_equal(beers(np.eye(5), NO_SLIP).T, weights[:25])
    inputs = np.eye(5)
    fictitious = beers_deaths(inputs, inputs[:, 0])[:, :5].sum(axis=1)
    np.testing.assert_allclose(fictitious, weights[25], atol=1e-12)
