"""Splitting wide age groups and correcting the oldest ages, against closed forms."""

import numpy as np
import pytest

from udfs.abridged import abridged_table
from udfs.correction import corrected_table
from udfs.splitting import AGES, split_groups, years_lived

FIVE, TEN = np.array([0, 1, *range(5, 86, 5)]), np.array([0, 1, *range(5, 86, 10)])


def schedules(level, slope=0.09):
    """Rates at 0-100+ of a Siler curve, and people in a slowly growing population that has them."""
    rates = level * (0.005 * (AGES == 0) + 0.0003 + 0.00004 * np.exp(slope * AGES))
    return rates, 1e5 * years_lived(rates) * np.exp(-0.01 * AGES)


STANDARD, _ = schedules(np.ones((1, 1)))


def grouped(starts, rates, people):
    counts = {"deaths": rates * people, "population": people}
    groups = {name: np.add.reduceat(values, starts, axis=1) for name, values in counts.items()}
    return groups | {"age": np.tile(starts, (len(rates), 1))}


def corrected(groups, ratios):
    unknown = np.full(len(ratios), np.nan)
    direct = abridged_table(groups, unknown, unknown)
    given = [direct[name] for name in ("age", "qx", "person_years", "se_qx", "se_ex")]
    standard = STANDARD.repeat(len(ratios), axis=0)
    return direct, corrected_table(*given, groups["population"], standard, ratios)


def ratios_that_give(final, rates, people):
    open_rate = (rates * people)[:, 85:].sum(axis=1) / people[:, 85:].sum(axis=1)
    return np.hstack([(final / rates)[:, 66:85], final[:, 85:100] / open_rate[:, None]])


def test_a_split_keeps_each_total_and_is_never_negative():
    random = np.random.default_rng(0)
    deaths, population = random.poisson([[[1.5]], [[300]]], (2, 200, len(TEN))).astype(float)
    groups = {"age": np.tile(TEN, (200, 1)), "deaths": deaths, "population": population}
    for single, given in zip(
        split_groups(groups, STANDARD.repeat(200, 0)), (deaths, population), strict=True
    ):
        assert (single >= 0).all()
        np.testing.assert_allclose(np.add.reduceat(single, TEN, axis=1), given, atol=1e-9)


def test_a_split_finds_the_five_year_groups_of_another_schedule():
    rates, people = schedules(np.array([[0.7], [1.5]]), slope=0.085)
    deaths, population = split_groups(grouped(TEN, rates, people), STANDARD.repeat(2, 0))
    found, truth = grouped(FIVE, deaths / population, population), grouped(FIVE, rates, people)
    ratios = found["deaths"] / found["population"] / (truth["deaths"] / truth["population"])
    np.testing.assert_allclose(ratios[:, 8:], 1, rtol=0.04)
    np.testing.assert_allclose(found["population"], truth["population"], rtol=0.06)


@pytest.mark.parametrize("starts", [FIVE, TEN, AGES])
def test_the_corrected_table_is_that_of_the_corrected_rates(starts):
    rates, people = schedules(np.random.default_rng(1).uniform(0.7, 1.4, (20, 1)))
    final = rates * np.interp(AGES, [65, 85], [1, 1.2])
    _, table = corrected(grouped(starts, rates, people), ratios_that_give(final, rates, people))
    np.testing.assert_allclose(table.ex[:, 0], years_lived(final).sum(axis=1), atol=0.03)
    np.testing.assert_allclose(table.dx.sum(axis=1), 100_000)


def test_the_standard_error_is_the_spread_of_the_corrected_figure():
    rates, people = schedules(np.ones((2000, 1)))
    groups = grouped(FIVE, rates, people / 30)
    groups["deaths"] = np.random.default_rng(2).poisson(groups["deaths"]).astype(float)
    direct, table = corrected(groups, ratios_that_give(1.1 * rates, rates, people))
    for age in (0, 14, -1):
        assert table.se_ex[:, age].mean() == pytest.approx(table.ex[:, age].std(), rel=0.07)
    assert (table.qx[:, 0] == direct["qx"][:, 0]).all()
