"""Populations for the years that have none, by ageing each cohort."""

from typing import NamedTuple

import numpy as np

from .arrays import Array, Matrix

MEMORY = 0.8
"""How much a year's migration counts towards a projection, beside that of the year after it."""


class Projection(NamedTuple):
    year: Array
    age: Array
    population: Matrix
    """As given, or else projected. NaN before the first that is given."""
    years_projected: Matrix
    expected_population: Matrix
    """As projected from the year before, even where it is given."""
    chained_population: Matrix
    """The population on its first year's basis: across a change of basis it grows as projected."""
    links: Matrix
    """How many of the yearly steps in the chain so far are projections."""


def a_year_older(ages: Matrix, population: Matrix, deaths: Matrix) -> Matrix:
    """Each group gains those who reach it, and loses those who leave it or die.

    The number in a group's last year of age lies on the log-linear line through the middles of
    the two nearest closed groups; in the last of them, the line steepens as the death rate rises.
    Half a year's deaths fall before their birthday. Births keep the first group as it is.
    """
    width, people = np.diff(ages, axis=1), np.maximum(population[:, :-1], 0.5)
    middle, to_last_year = ages[:, :-1] + width / 2, (width - 1) / 2
    density, rate = np.log(people / width), deaths[:, :-1] / people
    slope = np.diff(density, axis=1) / np.diff(middle, axis=1)
    slope = np.column_stack([slope, slope[:, -1] - (rate[:, -1] - rate[:, -2]) * 0.75])
    leaving = np.minimum(np.exp(density + slope * to_last_year - rate / 2), population[:, :-1])
    older = population - deaths
    older[:, 1:] += leaving
    older[:, :-1] -= leaving
    older[:, 0] = population[:, 0]
    return np.asarray(np.maximum(older, population / 2))


@np.errstate(all="ignore")
def project_populations(cells: dict[str, Matrix], groups: int) -> Projection:
    """`cells` has every `year` and `age` of a row, in any order, with `deaths`, `population` and
    the population's `basis`, each NaN where it is not known.

    Migration goes on as in the earlier years of one basis, as what ageing leaves unexplained.
    """
    order = np.argsort(cells["year"] * 1000 + cells["age"], axis=1)
    year, age, deaths, given, basis = (
        np.take_along_axis(cells[name], order, axis=1).reshape(len(order), -1, groups)
        for name in ("year", "age", "deaths", "population", "basis")
    )
    population, expected, chained = given.copy(), given.copy(), given.copy()
    ahead, links = np.zeros(given.shape), np.zeros(given.shape)
    first_known = np.isfinite(deaths).argmax(axis=1)[:, None]
    dying, last_basis = np.take_along_axis(deaths, first_known, axis=1)[:, 0], basis[:, 0]
    moved, years_seen = np.zeros(dying.shape), np.zeros(dying.shape)
    for t in range(1, given.shape[1]):
        # From one July to the next, half of the deaths are each year's.
        dying_next = np.where(np.isnan(deaths[:, t]), dying, deaths[:, t])
        before = population[:, t - 1]
        aged = a_year_older(age[:, t], before, (dying + dying_next) / 2)
        expected[:, t] = projected = aged * np.exp(moved / (years_seen + 0.5))
        is_missing = np.isnan(given[:, t])
        is_link = (is_missing | (abs(basis[:, t] - last_basis) > 0)) & np.isfinite(projected)
        population[:, t] = np.where(is_missing, projected, given[:, t])
        grown = chained[:, t - 1] * np.where(is_link, projected, population[:, t]) / before
        chained[:, t] = np.where(np.isfinite(grown) & (grown > 0), grown, population[:, t])
        migration = np.log(given[:, t] / aged)
        is_seen = ~is_link & (ahead[:, t - 1] == 0) & np.isfinite(migration)
        moved = np.where(is_seen, MEMORY * moved + migration.clip(-0.1, 0.1), moved)
        years_seen = np.where(is_seen, MEMORY * years_seen + 1, years_seen)
        ahead[:, t] = np.where(is_missing, ahead[:, t - 1] + 1, 0)
        links[:, t] = links[:, t - 1] + is_link
        dying, last_basis = dying_next, np.where(is_missing, last_basis, basis[:, t])
    columns = (year, age, population, ahead, expected, chained, links)
    return Projection(*(column.reshape(len(order), -1) for column in columns))
