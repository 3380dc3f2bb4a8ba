"""The hierarchical model's mean: a regression on covariates, and an effect for each parent."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array

from .arrays import Array, Integers, Matrix

# Prior variances, as shares of the one that is assumed between areas.
SLOPE_SHARE = 0.15
PARENT_SHARE = 0.25
PRIOR_PARENTS = 5


class Areas(NamedTuple):
    covariates: Matrix
    """A row for each area, with NaN for a value that is not known."""
    parent: Integers
    """The areas of one parent have one number, counted from 0."""
    has_parent: bool
    """Whether the rates that they start from are a parent's. If not, their mean is left free."""


class Regression:
    """Generalised least squares for a vector of heights, with the parents' effects solved out."""

    def __init__(self, areas: Areas, assumed: Matrix) -> None:
        count, terms = areas.covariates.shape
        self._is_unknown = np.isnan(areas.covariates)
        self._design = np.column_stack([np.ones(count), _standardised(areas.covariates)])
        self._parent = areas.parent
        self._members = coo_array((np.ones(count), (areas.parent, np.arange(count)))).tocsr()
        self._unit = np.linalg.inv(assumed)
        shares = np.array([1 if areas.has_parent else 100, *[SLOPE_SHARE] * terms])
        self._slope_precision = np.kron(np.diag(1 / shares), self._unit)
        self._parent_share = PARENT_SHARE

    def update(self, precision: Array, score: Matrix) -> Matrix:
        """Each area's mean, from the normal likelihood of its own heights. The variance between
        parents then takes one step."""
        (count, terms), size = self._design.shape, len(self._unit)
        flat = precision.reshape(count, -1)
        # The first column of the design is the constant.
        by_parent = np.stack([self._members @ (x[:, None] * flat) for x in self._design.T], axis=1)
        links = (
            by_parent.reshape(-1, terms, size, size).swapaxes(1, 2).reshape(-1, size, terms * size)
        )
        own = links[:, :, :size]
        self._of_parents = np.linalg.inv(own + self._unit / self._parent_share)
        self._gains = self._of_parents @ links
        alone = np.einsum("fkl,fl->fk", self._of_parents, self._members @ score)

        products = np.einsum("ap,aq->apq", self._design, self._design).reshape(count, -1)
        information = (products.T @ flat).reshape(terms, terms, size, size).swapaxes(1, 2)
        information = information.reshape(terms * size, -1) + self._slope_precision
        stacked = links.reshape(-1, terms * size).T
        self._of_slopes = np.linalg.inv(
            information - stacked @ self._gains.reshape(-1, terms * size)
        )
        slopes = self._of_slopes @ ((self._design.T @ score).ravel() - stacked @ alone.ravel())
        effects = alone - self._gains @ slopes
        self._slopes = slopes.reshape(terms, size)

        uncertainty = self._of_parents + self._gains @ self._of_slopes @ self._gains.swapaxes(1, 2)
        seen = ((effects @ self._unit) * effects).sum()
        due = effects.size - (uncertainty * self._unit).sum() / self._parent_share
        self._parent_share = (seen + PRIOR_PARENTS * PARENT_SHARE) / (due + PRIOR_PARENTS)
        return np.asarray(self._design @ self._slopes + effects[self._parent])

    def covariance(self) -> Array:
        """Of each area's mean."""
        terms, size = self._slopes.shape
        of_slopes = self._of_slopes.reshape(terms, size, terms, size)
        shared = self._gains @ self._of_slopes
        of_parents = self._of_parents + shared @ self._gains.swapaxes(1, 2)
        by_term = shared.reshape(-1, size, terms, size)
        cross = sum(
            x[:, None, None] * by_term[self._parent, :, p] for p, x in enumerate(self._design.T)
        )
        of_design = np.einsum(
            "ap,pkql,aq->akl", self._design, of_slopes, self._design, optimize=True
        )
        return np.asarray(of_design + of_parents[self._parent] - cross - np.swapaxes(cross, 1, 2))

    def unexplained(self) -> Array:
        """The covariance that each area's unknown covariates would have explained."""
        slopes = self._slopes[1:]
        return np.asarray(np.einsum("ap,pk,pl->akl", self._is_unknown, slopes, slopes))


def _standardised(covariates: Matrix) -> Matrix:
    """An unknown value takes the mean, and one far out is held to four standard deviations."""
    known = np.ma.masked_invalid(covariates)
    spread = np.ma.masked_less_equal(known.std(axis=0), 1e-9 * abs(known).max(axis=0))
    return np.asarray(((known - known.mean(axis=0)) / spread).filled(0).clip(-4, 4))
