"""Brass's relational model: logit q is linear in the logit q of a standard table."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from .arrays import OK, Matrix, Texts, Vector, require_width
from .columns import LAST_AGE
from .logistic import fit_logistic


class BrassFit(NamedTuple):
    qx: Matrix
    variance: Matrix
    alpha: Vector
    beta: Vector
    status: Texts


def brass(qx: Matrix, standard_qx: Matrix, fit_from: int, fit_to: int) -> BrassFit:
    """Fit at ages `fit_from` to `fit_to` inclusive, and predict q and its variance at 0-120.

    Both lists start at age 0. The variance is by the delta method.
    """
    require_width("standard_qx", standard_qx, LAST_AGE + 1)
    if qx.shape[1] <= fit_to:
        raise ValueError(f"qx stops before age {fit_to}")
    standard = logit(standard_qx)
    used = slice(fit_from, fit_to + 1)
    line = fit_logistic(standard[:, used], qx[:, used])
    fitted = expit(line.at(standard))
    variance = (fitted * (1 - fitted)) ** 2 * line.variance_at(standard)
    is_usable = (line.slope > 0) & np.isfinite(variance[:, fit_from:]).all(axis=1)
    status = np.where(is_usable, OK, "the Brass model does not fit")
    return BrassFit(fitted, variance, line.intercept, line.slope, status)
