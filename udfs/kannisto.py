"""Kannisto's model of the oldest ages: the logit of the death rate is linear in age."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from .arrays import OK, Matrix, Texts, Vector, require_width
from .columns import LAST_AGE, OPEN_AGE, probability_of_dying, survivors
from .logistic import fit_logistic

ANCHOR_AGES = np.arange(75.0, 85.0)
HELD_AGES = np.arange(85.0, LAST_AGE + 1)
SLOPE_RANGE = (0.06, 0.18)
"""Wider than the slopes that NCHS has published, which run from 0.098 to 0.147."""
SHIFT_RANGE = (-3.0, 3.0)


class Curve(NamedTuple):
    """Death rates to age 120: NaN unless the status is `ok`."""

    rates: Matrix
    status: Texts


def kannisto(rates: Matrix, first_age: int, start_age: int) -> Curve:
    """From rates at `first_age` to 99, the curve that fits those from `start_age` on.

    The result starts at `first_age`. Missing rates are skipped.
    """
    require_width("rates", rates, OPEN_AGE - first_age)
    ages = np.arange(first_age, LAST_AGE + 1.0)
    used = slice(max(start_age - first_age, 0), OPEN_AGE - first_age)
    line = fit_logistic(ages[used], rates[:, used])
    status = np.select(
        [~line.is_fitted, line.slope <= 0],
        ["no Kannisto curve fits the oldest ages", "death rates fall with age at the oldest ages"],
        OK,
    )
    return _curve(expit(line.at(ages)), status)


@np.errstate(all="ignore")
def kannisto_held(rates: Matrix, open_deaths: Matrix, open_population: Vector) -> Curve:
    """Rates at 85-120 where only the total population of those ages is known.

    The curve passes through age 84 of a fit to the last ten `rates` (ages 66-84). Its slope is
    the one under which `open_deaths` (85+, or 85-89, 90-94 ... with the last group open) imply
    `open_population`. Where no plausible slope does, the whole curve moves up or down.
    """
    require_width("rates", rates, 19)
    require_width("open_deaths", open_deaths, 1, 2, 3, 4)
    anchor = fit_logistic(ANCHOR_AGES, rates[:, -len(ANCHOR_AGES) :]).at(ANCHOR_AGES[-1:])
    group_starts = 5 * np.arange(open_deaths.shape[1])

    def curve(slope: Vector, shift: Vector) -> Matrix:
        height = anchor + shift[:, None] + slope[:, None] * (HELD_AGES - ANCHOR_AGES[-1])
        return np.asarray(expit(height))

    def excess_population(held: Matrix) -> Vector:
        qx = probability_of_dying(held)
        alive = survivors(qx)
        dying = np.add.reduceat(alive * qx, group_starts, axis=1)
        lived = np.add.reduceat(alive * (1 - qx / 2), group_starts, axis=1)
        return np.asarray((open_deaths * lived / dying).sum(axis=1) - open_population)

    unmoved = np.zeros(len(rates))
    slope = _bisect(lambda slope: excess_population(curve(slope, unmoved)), *SLOPE_RANGE, unmoved)
    shift = _bisect(lambda shift: excess_population(curve(slope, shift)), *SHIFT_RANGE, unmoved)
    held = curve(slope, shift)
    is_held = np.abs(excess_population(held)) < 1e-6 * open_population
    status = np.where(is_held, OK, "no Kannisto curve agrees with the death rate at 85 and over")
    return _curve(held, status)


def _bisect(falling: Callable[[Vector], Vector], low: float, high: float, like: Vector) -> Vector:
    """The root of a falling function for each table, or the bound nearest to it."""
    root, step = np.full_like(like, (low + high) / 2), (high - low) / 4
    for _ in range(48):
        root += np.where(falling(root) > 0, step, -step)
        step /= 2
    return root


def _curve(rates: Matrix, status: Texts) -> Curve:
    return Curve(np.where((status == OK)[:, None], rates, np.nan), status)
