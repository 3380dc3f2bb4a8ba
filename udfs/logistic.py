"""The fit behind Kannisto and Brass: logit y = a + b x, as an unweighted binomial GLM."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from .arrays import Flags, Matrix, Vector

MAX_ITERATIONS = 50
TOLERANCE = 1e-11


class Line(NamedTuple):
    """A line on the logit scale for each table: NaN where none fits."""

    intercept: Vector
    slope: Vector
    intercept_variance: Vector
    slope_variance: Vector
    covariance: Vector

    @property
    def is_fitted(self) -> Flags:
        return np.isfinite(self.slope)

    def at(self, x: Matrix) -> Matrix:
        return self.intercept[:, None] + self.slope[:, None] * x

    @np.errstate(all="ignore")
    def variance_at(self, x: Matrix) -> Matrix:
        return (
            self.intercept_variance[:, None]
            + 2 * self.covariance[:, None] * x
            + self.slope_variance[:, None] * x**2
        )


@np.errstate(all="ignore")
def fit_logistic(x: Matrix, y: Matrix) -> Line:
    """Fit by iteratively reweighted least squares, skipping each y that is not finite.

    A y above 1 counts as 1. The y are rates rather than trials, so the variances are the robust
    (sandwich) ones, which reproduce the standard errors that NCHS prints for its parameters.
    """
    known = np.isfinite(y) & np.isfinite(x)
    x, y = np.where(known, x, 0), np.where(known, y, 0).clip(0, 1)
    count = known.sum(axis=1)
    height = logit((y + (y.sum(axis=1) / count)[:, None]) / 2)
    for _ in range(MAX_ITERATIONS):
        fitted = expit(height)
        weight = known * fitted * (1 - fitted)
        response = weight * height + known * (y - fitted)
        total = weight.sum(axis=1)
        centre = (weight * x).sum(axis=1) / total
        distance = x - centre[:, None]
        spread = (weight * distance**2).sum(axis=1)
        slope = (response * distance).sum(axis=1) / spread
        intercept = response.sum(axis=1) / total - slope * centre
        previous, height = height, intercept[:, None] + slope[:, None] * x
        change = np.abs(height - previous).max(axis=1)
        if not (change > TOLERANCE).any():
            break
    fits = (change <= TOLERANCE) & (count > 2)
    residual = known * (y - fitted) * np.sqrt(count / (count - 1))[:, None]
    on_slope = residual * distance / spread[:, None]
    on_intercept = residual / total[:, None] - centre[:, None] * on_slope
    moments = on_intercept**2, on_slope**2, on_intercept * on_slope
    parts = intercept, slope, *(moment.sum(axis=1) for moment in moments)
    return Line(*(np.where(fits, part, np.nan) for part in parts))
