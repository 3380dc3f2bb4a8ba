"""Counts in wide age groups, split into single ages along a standard schedule."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from .arrays import Integers, Matrix, require_width
from .columns import OPEN_AGE
from .groups import Groups, in_age_order

AGES = np.arange(OPEN_AGE + 1)
PASSES = 4


class SingleAges(NamedTuple):
    """At ages 0 to 100+."""

    deaths: Matrix
    population: Matrix


def split_groups(groups: Groups, standard_rates: Matrix) -> SingleAges:
    """Population follows the standard's years lived, and deaths that population's at the standard's
    rates (ages 0 to 100+). Each group keeps its totals."""
    ages, deaths, population = in_age_order(groups)
    people = split(ages, population, years_lived(standard_rates))
    return SingleAges(split(ages, deaths, (people + 1e-9) * standard_rates), people)


def years_lived(rates: Matrix) -> Matrix:
    """By one newborn at each age from 0 to 100+."""
    require_width("rates", rates, len(AGES))
    dying = -np.expm1(-rates)
    dying[:, -1] = 1
    return np.exp(rates - np.cumsum(rates, axis=1)) * dying / rates


def split(ages: Matrix, counts: Matrix, pattern: Matrix) -> Matrix:
    """The counts of the groups that start at `ages`, as `pattern` times a smooth curve."""
    single = np.empty(pattern.shape)
    grids, grid_of = np.unique(ages.astype(np.int64), axis=0, return_inverse=True)
    for number, starts in enumerate(grids):
        rows = grid_of == number
        single[rows] = _on_one_grid(starts, counts[rows], pattern[rows])
    return single


def _on_one_grid(starts: Integers, counts: Matrix, pattern: Matrix) -> Matrix:
    """The log of the curve is a cubic spline through the middles of the groups, and level beyond
    them. Each pass bends it towards the counts, which five more at the overall level steady."""
    widths = np.diff(starts, append=len(AGES))
    if widths.max() == 1:
        return counts
    middles = starts + np.append((widths[:-1] - 1) / 2, 0.3 * widths[-1])
    spline = CubicSpline(middles, np.eye(len(starts)), bc_type="natural")
    basis = spline(AGES.clip(middles[0], middles[-1])).T

    def totals(values: Matrix) -> Matrix:
        return np.add.reduceat(values, starts, axis=1)

    level = (counts.sum(axis=1, keepdims=True) + 1) / pattern.sum(axis=1, keepdims=True)
    fitted: Matrix = pattern * level
    steadied = (counts + 5) / (1 + 5 / totals(fitted))
    for _ in range(PASSES):
        fitted = fitted * np.exp(np.log(steadied / totals(fitted)) @ basis)
    fitted *= np.repeat(counts / totals(fitted), widths, axis=1)
    return fitted
