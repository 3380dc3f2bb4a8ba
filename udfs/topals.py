"""TOPALS (de Beer 2012; Gonzaga and Schmertmann 2016), fitted to counts by age group.

The log hazard at single ages is a standard's plus a linear spline. The spline maximises the
Poisson likelihood of the deaths, less a penalty on the steps between its knots. The expected
rate of an age group is the fitted life table's own d / L over that group.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit, xlogy

from .arrays import OK, Matrix, Texts, Vector, require_width
from .columns import LAST_AGE, OPEN_AGE, sum_above, survivors
from .complete import single_age_columns
from .groups import INFANT_SHARE, Groups, in_age_order

AGES = np.arange(LAST_AGE + 1)
SHARE = np.where(AGES == 0, INFANT_SHARE, 0.5)
KNOTS = (0, 1, 10, 20, 40, 70, 100)
POOLED_KNOTS = (0, 1, 5, 10, 15, 20, 25, 30, 40, 50, 60, 70, 80, 100)
STEP_DEVIATION = 0.3
"""The penalty, as the prior standard deviation of the step from one knot to the next."""
MAX_ITERATIONS = 200
TOLERANCE = 1e-7


class Fit(NamedTuple):
    hazard: Matrix
    covariance: Matrix
    """Of the spline's heights at the knots: one square matrix per table."""
    status: Texts


class Schedule(NamedTuple):
    """The life table of a hazard at ages 0-120."""

    lx: Matrix
    dx: Matrix
    person_years: Matrix

    @classmethod
    def of(cls, hazard: Matrix) -> "Schedule":
        qx = -np.expm1(-hazard)
        lx = survivors(qx)
        return cls(lx, lx * qx, lx * (1 - (1 - SHARE) * qx))

    def years_after(self) -> Matrix:
        """The person-years that a small rise in the hazard at each age puts at stake."""
        return sum_above(self.person_years) - SHARE * self.lx


@np.errstate(all="ignore")
def topals_table(groups: Groups, standard_qx: Matrix) -> dict[str, Any]:
    """The smoothed table at 0-100+, with delta-method errors. The standard runs from 0 to 120."""
    require_width("standard_qx", standard_qx, LAST_AGE + 1)
    basis = _basis(KNOTS)
    hazard, covariance, status = _fit(groups, -np.log1p(-standard_qx), basis)
    table = single_age_columns(-np.expm1(-hazard), np.full(len(hazard), INFANT_SHARE))

    def standard_error(gradient: Matrix) -> Matrix:
        shown = gradient[..., : OPEN_AGE + 1, :]
        return np.asarray(np.sqrt(np.einsum("...k,...k->...", shown @ covariance, shown)))

    years_lost = hazard * Schedule.of(hazard).years_after()
    se_ex = standard_error(sum_above(years_lost[:, :, None] * basis)) / table.lx
    se_qx = (1 - table.qx) * hazard[:, : OPEN_AGE + 1] * standard_error(basis)
    se_qx[:, -1] = se_ex[:, -1] / table.ex[:, -1] ** 2  # of the open group's death rate
    is_lost = (status == OK) & ~np.isfinite(se_ex + table.ex).all(axis=1)
    status = np.where(is_lost, "the death rates are too high for a life table", status)
    return table._replace(se_qx=se_qx, se_ex=se_ex)._asdict() | {"status": status}


@np.errstate(all="ignore")
def pooled_standard(groups: Groups) -> Matrix:
    """q at 0-120 from grouped counts: a closer-knotted fit around a generic shape.

    Where there is nothing to fit, the generic shape itself serves.
    """
    childhood = np.where(AGES == 0, 0.005, 0.0005 * np.exp(-0.35 * AGES)) + 0.00008
    young_adults = 0.0009 * expit((AGES - 19) / 2)
    ageing = 0.006 * np.exp(0.075 * (AGES - 60)).clip(max=15) + expit(0.14 * (AGES - 108))
    generic = np.broadcast_to(childhood + young_adults + ageing, (len(groups["age"]), len(AGES)))
    fit = _fit(groups, generic, _basis(POOLED_KNOTS))
    return -np.expm1(-np.where((fit.status == OK)[:, None], fit.hazard, generic))


def _basis(knots: tuple[int, ...]) -> Matrix:
    """The weight of each knot (columns) at each age (rows). Past the last, the spline is flat."""
    return np.column_stack([np.interp(AGES, knots, unit) for unit in np.eye(len(knots))])


def _fit(groups: Groups, standard: Matrix, basis: Matrix) -> Fit:
    """Fit the tables of each age grid together. A group with no population is left out."""
    ages, deaths, population = in_age_order(groups)
    deaths = np.where(population > 0, deaths, 0)
    heights = np.full((len(ages), basis.shape[1]), np.nan)
    covariance = np.full((*heights.shape, basis.shape[1]), np.nan)
    has_deaths = deaths.sum(axis=1) > 0
    pending = has_deaths.copy()
    while pending.any():
        grid = ages[pending.argmax()]
        rows = pending & (ages == grid).all(axis=1)
        pending &= ~rows
        heights[rows], covariance[rows] = _maximise(
            grid, deaths[rows], population[rows], standard[rows], basis
        )
    status = np.select(
        [~has_deaths, np.isnan(heights[:, 0])],
        ["there are no deaths to fit a smoothed table to", "the smoothed fit does not converge"],
        OK,
    )
    return Fit(standard * np.exp(_product(heights, basis.T)), covariance, status)


def _maximise(
    grid: Vector, deaths: Matrix, population: Matrix, standard: Matrix, basis: Matrix
) -> tuple[Matrix, Matrix]:
    """Fisher scoring with step halving. Each table stops on its own, whatever its batch holds."""
    count, knots = len(deaths), basis.shape[1]
    steps = np.diff(np.eye(knots), axis=0) / STEP_DEVIATION
    penalty = steps.T @ steps
    heights, step = np.zeros((count, knots)), np.zeros((count, knots))
    information = np.full((count, knots, knots), np.nan)
    best = np.full(count, -np.inf)
    is_done = np.zeros(count, dtype=bool)
    rows = np.arange(count)
    for _ in range(MAX_ITERATIONS):
        trial = heights[rows] + step[rows]
        rate, gradient = _group_rates(
            grid, standard[rows] * np.exp(_product(trial, basis.T)), basis
        )
        expected = population[rows] * rate
        objective = (xlogy(deaths[rows], rate) - expected).sum(axis=1)
        objective -= ((trial @ penalty) * trial).sum(axis=1) / 2
        is_better = objective >= best[rows] - 1e-13 * np.abs(objective)
        is_better &= np.isfinite(objective + gradient.sum(axis=(1, 2)))
        step[rows[~is_better]] /= 2

        moved, gradient, expected = rows[is_better], gradient[is_better], expected[is_better]
        heights[moved], best[moved] = trial[is_better], objective[is_better]
        across = gradient.transpose(0, 2, 1)
        score = across @ (deaths[moved] - expected)[:, :, None] - penalty @ heights[moved, :, None]
        # The ridge keeps one degenerate table from failing the solve for its whole batch.
        information[moved] = (
            (across * expected[:, None]) @ gradient + penalty + 1e-9 * np.eye(knots)
        )
        newton = np.linalg.solve(information[moved], score)[:, :, 0]
        size = np.abs(newton).max(axis=1)
        step[moved] = newton / np.maximum(size, 1)[:, None]
        is_done[moved] = size < TOLERANCE
        rows = rows[~is_done[rows] & np.isfinite(best[rows])]
        if not len(rows):
            break
    covariance = np.full(information.shape, np.nan)
    covariance[is_done] = np.linalg.inv(information[is_done])
    return np.where(is_done[:, None], heights + step, np.nan), covariance


def _group_rates(grid: Vector, hazard: Matrix, basis: Matrix) -> tuple[Matrix, Matrix]:
    """Each age group's d / L, and the gradient of its log in the heights (table, group, knot)."""
    schedule = Schedule.of(hazard)
    starts = grid.astype(int)
    ends = np.append(starts[1:], len(AGES))
    dying = np.add.reduceat(schedule.dx, starts, axis=1)
    lived = np.add.reduceat(schedule.person_years, starts, axis=1)
    leaving = (schedule.lx - schedule.dx)[:, ends - 1]
    lived_later = sum_above(lived) - lived
    # A rise in the hazard adds to its own group's deaths and takes from its person-years.
    widths = ends - starts
    effect = hazard * (
        np.repeat(leaving / dying - lived_later / lived, widths, axis=1)
        + schedule.years_after() / np.repeat(lived, widths, axis=1)
    )
    by_group = [_product(effect[:, a:b], basis[a:b]) for a, b in zip(starts, ends, strict=True)]
    return dying / lived, np.stack(by_group, axis=1)


def _product(left: Matrix, right: Matrix) -> Matrix:
    """left @ right without BLAS, whose threads would spin against DuckDB's and double the time."""
    return np.asarray(np.einsum("ij,jk->ik", left, np.ascontiguousarray(right)))
