"""Kannisto and Brass."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.special import expit, logit

AGES = np.arange(121)
RATES = expit(-13 + 0.125 * AGES)


@pytest.fixture(scope="module")
def official_qx(real_data):
    tables = pd.read_csv(real_data / "published/national_2018_2023.csv")
    groups = tables.groupby(["year", "population_group", "sex"])
    return {key: table.sort_values("age").qx.to_numpy()[:100] for key, table in groups}


def test_kannisto_extends_its_own_curve_and_ignores_ages_before_the_start(call):
    rates = RATES[66:100].copy()
    rates[:19] *= 3
    fit = call("kannisto", rates, 66, 85)
    assert fit["status"] == "ok"
    np.testing.assert_allclose(fit["rates"], RATES[66:], rtol=1e-9)


def test_kannisto_maximises_the_binomial_likelihood_through_zeros_and_gaps(call):
    rates = RATES[85:100] * np.random.default_rng(1).lognormal(0, 0.3, 15)
    rates[[11, 14]] = 0, 2
    y, x = np.delete(rates, 12).clip(max=1), np.delete(AGES[85:100], 12) - 92

    def loss(line):
        height = line[0] + line[1] * x
        return (np.logaddexp(0, height) - y * height).sum()

    intercept, slope = minimize(loss, [0, 0], tol=1e-10).x
    fit = call("kannisto", [*rates[:12].tolist(), None, *rates[13:].tolist()], 85, 85)
    np.testing.assert_allclose(fit["rates"], expit(intercept + slope * (AGES[85:] - 92)), rtol=1e-5)


@pytest.mark.parametrize(
    ("rates", "status"),
    [
        ([0.0] * 15, "no Kannisto curve fits"),
        ([0.0] * 10 + [1.0] * 5, "no Kannisto curve fits"),
        ([0.1, 0.2] + [None] * 13, "no Kannisto curve fits"),
        (RATES[99:84:-1], "fall with age"),
    ],
)
def test_kannisto_says_when_it_fails(call, rates, status):
    fit = call("kannisto", rates, 85, 85)
    assert status in fit["status"]
    assert np.isnan(fit["rates"]).all()


def test_kannisto_recovers_the_published_parameters(call, real_data, official_qx):
    published = pd.read_csv(real_data / "published/constants/kannisto_parameters.csv")
    assert len(published) == 27
    for row in published.itertuples():
        qx = official_qx[row.year, row.population_group, row.sex][76:]
        line = logit(call("kannisto", qx / (1 - qx / 2), 76, row.starting_age)["rates"])
        assert line[1] - line[0] == pytest.approx(row.beta, abs=1e-5)
        assert line[0] - 76 * row.beta == pytest.approx(row.ln_alpha, abs=1e-3)


def stationary(rates):
    """Deaths and person-years at 85-120, one age at a time."""
    alive, deaths, years = 10_000.0, [], []
    for rate in rates:
        years.append(alive / (1 + rate / 2))
        deaths.append(years[-1] * rate)
        alive -= deaths[-1]
    return np.array(deaths), np.array(years)


@pytest.mark.parametrize("cohort_sizes", [None, [1, 1, 1, 1], [1.5, 1.1, 0.8, 0.5]])
def test_the_held_curve_recovers_the_rates_behind_the_counts(call, cohort_sizes):
    starts, sizes = ([0], [1]) if cohort_sizes is None else ([0, 5, 10, 15], cohort_sizes)
    deaths, years = (np.add.reduceat(part, starts) * sizes for part in stationary(RATES[85:]))
    fit = call("kannisto_held", RATES[66:85], deaths, years.sum())
    np.testing.assert_allclose(fit["rates"], RATES[85:], rtol=1e-8)


@pytest.mark.parametrize("open_rate", [0.05, 0.15, 0.35])
def test_the_held_curve_keeps_the_observed_rate_and_a_plausible_slope(call, open_rate):
    rates = np.array(call("kannisto_held", RATES[66:85], [1000 * open_rate], 1000.0)["rates"])
    deaths, years = stationary(rates)
    assert deaths.sum() / years.sum() == pytest.approx(open_rate)
    assert 0.059 < np.diff(logit(rates)).mean() < 0.181


def test_the_held_curve_needs_deaths(call):
    assert "no Kannisto curve" in call("kannisto_held", RATES[66:85], [0.0], 500.0)["status"]


def test_brass_recovers_an_exact_relation(call):
    standard = RATES / (1 + RATES / 2)
    qx = expit(-0.3 + 0.9 * logit(standard))
    fit = call("brass", qx[:85], standard, 45, 80)
    assert (fit["alpha"], fit["beta"]) == pytest.approx((-0.3, 0.9))
    np.testing.assert_allclose(fit["qx"], qx, rtol=1e-8)
    assert max(fit["variance"]) < 1e-20
    assert call("brass", [0.0] * 85, standard, 45, 80)["status"] != "ok"


def test_brass_gives_the_published_parameters_and_their_errors(call, real_data, official_qx):
    """The official q blends the vital q with the fit in the last five ages: undo that first."""
    published = pd.read_csv(real_data / "published/constants/brass_parameters.csv")
    assert len(published) == 27
    for row in published.itertuples():
        last = 84 if row.population_group == "nh_aian" else 80
        standard = official_qx[row.year, "nh_white", row.sex]
        weight = ((AGES[: last + 1] - (last - 5)) / 6).clip(0)
        predicted = expit(row.alpha + row.beta * logit(standard[: last + 1]))
        blended = official_qx[row.year, row.population_group, row.sex][: last + 1]
        vital = (blended - weight * predicted) / (1 - weight)

        # Where the standard is 1/2 its logit is 0, so the prediction's variance is alpha's.
        fit = call("brass", vital, np.append(standard, [0.5] * 21), 45, last)
        assert (fit["alpha"], fit["beta"]) == pytest.approx((row.alpha, row.beta), abs=1e-4)
        se_alpha = np.sqrt(fit["variance"][120]) / (fit["qx"][120] * (1 - fit["qx"][120]))
        # One published row has its two standard errors the wrong way round.
        assert se_alpha == pytest.approx(max(row.se_alpha, row.se_beta), abs=6e-4)
