"""Cohort projection, and the trend in a death rate."""

import numpy as np
import pytest
from lifetab.udfs.projection import a_year_older, project_populations
from lifetab.udfs.trend import SLOPE_SPREAD, rate_trend
from scipy.optimize import minimize

AGES = np.array([0, 1, *range(5, 90, 5)])


@pytest.mark.parametrize("seed", range(5))
def test_groups_age_as_their_single_years_would(seed):
    random = np.random.default_rng(seed)
    age = np.arange(111)
    boom = 1 + 0.2 * np.sin(age / random.uniform(6, 12) + random.uniform(0, 6))
    rate = np.minimum(0.0003 + 0.00004 * np.exp(0.09 * age), 1)
    people = 1e5 * boom * np.exp(-np.cumsum(rate))
    older = np.r_[people[0], (people * (1 - rate))[:-1]]
    dying = np.convolve(people * rate, [0.5, 0.5])[:-1]  # by age at death
    grouped, deaths, due = (np.add.reduceat(x, AGES)[None] for x in (people, dying, older))
    assert a_year_older(AGES[None], grouped, deaths) == pytest.approx(due, rel=0.012)


def test_a_gap_is_projected_and_a_new_basis_is_linked_out():
    """With 100 people at every age and deaths only in the open group, nothing should change."""
    stationary, nan = np.array([500.0, 500, 500, 1000]), np.full(4, np.nan)
    cells = {
        "year": np.repeat(range(2019, 2024), 4),
        "age": np.tile([0, 5, 10, 15], 5),
        "deaths": np.r_[nan, [0, 0, 0, 100], nan, nan, nan],
        "population": np.r_[nan, stationary, nan, 1.1 * stationary, 1.21 * stationary],
        "basis": np.repeat([np.nan, 2020, np.nan, 2022, 2022], 4),
    }
    order = np.random.default_rng(0).permutation(20)
    result = project_populations({name: x[order][None] for name, x in cells.items()}, 4)
    oldest = {name: x[0, 3::4] for name, x in result._asdict().items()}
    assert np.isnan(oldest["population"][0])
    assert oldest["population"][1:] == pytest.approx([1000, 1000, 1100, 1210])
    assert oldest["chained_population"][1:] == pytest.approx([1000, 1000, 1000, 1100])
    assert oldest["years_projected"][1:].tolist() == [0, 1, 0, 0]
    assert oldest["links"][1:].tolist() == [0, 1, 2, 2]


def test_steady_migration_is_carried_on():
    people = np.outer(1.02 ** np.arange(12), [500.0, 500, 500, 1000])
    cells = {
        "year": np.repeat(range(12), 4),
        "age": np.tile([0, 5, 10, 15], 12),
        "deaths": (people * [0, 0, 0, 0.1]).ravel(),
        "population": np.r_[people[:-1].ravel(), [np.nan] * 4],
        "basis": np.full(48, np.nan),
    }
    result = project_populations({name: x[None] for name, x in cells.items()}, 4)
    assert result.population[0, -4:] == pytest.approx(people[-1], rel=0.003)


@pytest.mark.parametrize("size", [3, 300, 300_000])
def test_the_trend_is_the_one_that_a_general_optimiser_finds(size):
    random = np.random.default_rng(size)
    time, people = np.arange(-2.0, 3), random.uniform(50, 150, 5)
    deaths = random.poisson(size * people / 100 * np.exp(-0.04 * time))

    def cost(x):
        mean = people * np.exp(x[0] + x[1] * time)
        return ((mean - deaths * np.log(mean)).sum() + (x[1] / SLOPE_SPREAD) ** 2 / 2) / size

    best = minimize(cost, [np.log(size / 100), 0], method="Nelder-Mead", tol=1e-10).x
    trend = rate_trend({"time": time[None], "deaths": deaths[None], "population": people[None]})
    assert [np.log(trend.rate[0]), trend.slope[0]] == pytest.approx(best, abs=1e-5)
