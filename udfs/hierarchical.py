"""A hierarchical Poisson model of many areas' death rates, after Alexander, Zagheni and Barbieri
(Demography 54, 2017), by empirical Bayes.

An area's log rate is its parent's, plus a linear spline in age, plus noise of each age group's
own. The spline's heights, for the sexes together, are normal around a regression on the area's
covariates, plus an effect that the areas of one parent share. Each area has its own scale on
their covariance, which makes the tails heavy, and the heights follow an autoregression from period
to period. Each round replaces the likelihood by a normal one about the current rates, and takes one
step in every parameter.

Arrays run over area, period, sex and age group, in that order.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .arrays import Array, Vector
from .imputation import TruncatedPoisson
from .regression import Areas, Regression

KNOTS = np.array([0.0, 22, 45, 70, 90])
ROUNDS = 6

# What is assumed until the areas say otherwise, and how many areas that assumption is worth.
KNOT_DEVIATIONS = np.array([0.25, 0.32, 0.3, 0.2, 0.12])
CORRELATION_YEARS = 70
SEX_CORRELATION = 0.85
PERSISTENCE = 0.8
NOISE_AGES = np.array([0, 1, 15, 25, 45, 65, 85])
NOISE_DEVIATIONS = np.array([0.15, 0.12, 0.12, 0.07, 0.04, 0.03, 0.04])
PRIOR_AREAS = 30
TAIL_FREEDOM = 12
MOST_PERSISTENCE = 0.95


@dataclass(frozen=True)
class Cells:
    """One value for each area, period, sex and age group. Where nothing is known, all are 0."""

    age: Array
    """The age at which the group's deaths centre."""
    expected: Array
    """The deaths at the parent's rate."""
    parent_variance: Array
    """Of the log of that rate."""
    population_variance: Array
    """Of the log of the population. It blurs what the deaths say of the rate."""
    lower: Array
    upper: Array
    """The bounds of the deaths; whole numbers unless they are equal."""


class Posterior(NamedTuple):
    """Each cell's log rate over its parent's. Within one area, period and sex, their covariance is
    loadings @ loadings.T plus `variance` on the diagonal."""

    mean: Array
    variance: Array
    loadings: Array


class Evidence(NamedTuple):
    """A normal likelihood: its precision, and that times its mean."""

    precision: Array
    score: Array


def fit(cells: Cells, areas: Areas, periods: Vector) -> Posterior:
    """`periods` are the places in time, 1 apart for neighbours."""
    model = _Model(cells, areas)
    for _ in range(ROUNDS):
        model.update_rates(model.update_parameters())
    heights, covariance = model.heights(periods)
    return model.posterior(heights, covariance)


class _Model:
    def __init__(self, cells: Cells, areas: Areas) -> None:
        self.cells = cells
        count, _, self.sexes, _ = cells.age.shape
        self.basis = np.stack(
            [np.interp(cells.age, KNOTS, unit) for unit in np.eye(len(KNOTS))], -1
        )
        self.band = np.searchsorted(NOISE_AGES, cells.age, side="right") - 1
        self.is_hidden = cells.lower < cells.upper
        self.bounded = TruncatedPoisson(cells.lower[self.is_hidden], cells.upper[self.is_hidden])
        # An area's periods say much the same, so together they count as one area.
        has_counts = cells.expected.any(axis=(2, 3))
        self.weight = has_counts / np.maximum(has_counts.sum(axis=1, keepdims=True), 1)

        self.assumed = _assumed_covariance(self.sexes)
        self.regression = Regression(areas, self.assumed)
        self.covariance = self.assumed
        self.scale = np.ones(count)
        self.noise = NOISE_DEVIATIONS**2
        deaths = np.where(
            self.is_hidden, np.clip(cells.expected, cells.lower, cells.upper), cells.lower
        )
        level = (deaths.sum(-1, keepdims=True) + 5) / (cells.expected.sum(-1, keepdims=True) + 5)
        self.log_ratio = np.log((deaths + 5 * level) / (cells.expected + 5))

    def observe(self) -> None:
        """The normal likelihood of each cell, and of the heights, with the cells' noise in it."""
        mean = self.cells.expected * np.exp(self.log_ratio)
        deaths, information = self.cells.lower.copy(), mean.copy()
        if self.is_hidden.any():
            deaths[self.is_hidden], lost = self.bounded.moments(mean[self.is_hidden])
            information[self.is_hidden] = np.maximum(mean[self.is_hidden] - lost, 0)
        self.cell_noise = self.noise[self.band] + self.cells.parent_variance
        discount = 1 / (1 + (self.cell_noise + self.cells.population_variance) * information)
        self.of_cells = Evidence(
            information * discount,
            (deaths - mean + information * self.log_ratio) * discount,
        )
        self.shrinkage = 1 - self.cell_noise * self.of_cells.precision
        across = self.basis.swapaxes(-1, -2)
        by_sex = (across * self.of_cells.precision[..., None, :]) @ self.basis
        size = self.sexes * len(KNOTS)
        precision = np.einsum("atskl,su->atskul", by_sex, np.eye(self.sexes))
        self.of_heights = Evidence(
            precision.reshape(*by_sex.shape[:2], size, size),
            _times(across, self.of_cells.score).reshape(*by_sex.shape[:2], size),
        )

    def update_parameters(self) -> Array:
        """One step in each, with every period taken alone. Gives the heights before the step."""
        self.observe()
        precision, score = self.of_heights
        prior = self.scale[:, None, None, None] * self.covariance
        prior_precision = np.linalg.inv(self.covariance) / self.scale[:, None, None, None]
        posterior = np.linalg.inv(precision + prior_precision)
        # `marginal` is the precision of the data's own heights about the regression.
        self.pull = posterior @ prior_precision
        marginal = precision @ self.pull
        score = _times(self.pull.swapaxes(-1, -2), score)
        self.centre = self.regression.update(
            np.einsum("at,atkl->akl", self.weight, marginal),
            np.einsum("at,atk->ak", self.weight, score),
        )[:, None]
        residual = score - _times(marginal, self.centre)
        heights: Array = self.centre + _times(prior, residual)
        self.persistence = _persistence(residual, marginal, prior)
        self._update_noise(heights, posterior)
        self._update_covariance(residual, marginal)
        return heights

    def _update_noise(self, heights: Array, posterior: Array) -> None:
        """Fisher scoring for the variance of each band of ages."""
        precision, score = self.of_cells
        residual = score - precision * self._spline(heights)
        spread = ((self.basis @ self._by_sex(posterior)) * self.basis).sum(-1)
        variance = precision - precision**2 * spread
        weight = self.weight[..., None, None]

        def total(values: Array) -> Array:
            return np.bincount(self.band.ravel(), (weight * values).ravel(), len(NOISE_AGES))

        assumed = NOISE_DEVIATIONS**2
        prior_weight = PRIOR_AREAS / 10 / assumed**2
        step = total(residual**2 - variance) + prior_weight * (assumed - self.noise)
        self.noise = np.maximum(
            self.noise + step / (total(variance**2) + prior_weight), assumed / 9
        )

    def _update_covariance(self, residual: Array, marginal: Array) -> None:
        """Fisher scoring for the covariance, and each area's scale on it."""
        size = len(self.covariance)
        weight = (self.weight * self.scale[:, None]).ravel()
        rows, flat = residual.reshape(-1, size), marginal.reshape(-1, size * size)
        inverse = np.linalg.inv(self.covariance)
        slope = (rows.T * weight) @ rows - (weight @ flat).reshape(size, size)
        slope += PRIOR_AREAS * (inverse @ self.assumed @ inverse - inverse)
        weight = (self.weight * self.scale[:, None] ** 2).ravel()
        information = ((flat.T * weight) @ flat).reshape((size,) * 4).swapaxes(1, 2)
        information = information.reshape(size * size, -1) + PRIOR_AREAS * np.kron(inverse, inverse)
        step = np.linalg.solve(information, slope.ravel()).reshape(size, size)

        seen = (self.weight * ((residual @ self.covariance) * residual).sum(-1)).sum(1)
        due = (self.weight * (marginal * self.covariance).sum((-1, -2))).sum(1)
        self.scale = (TAIL_FREEDOM + self.scale**2 * seen) / (TAIL_FREEDOM + self.scale * due)
        # No variance falls by more than half in a step, so none becomes negative.
        fall = -np.linalg.eigvals(inverse @ step).real.min()
        self.covariance = self.covariance + (step + step.T) / 2 / max(2 * fall, 1)

    def update_rates(self, heights: Array) -> None:
        """The next round starts from the rates as seen, errors of population and all."""
        precision, score = self.of_cells
        error = self.cells.population_variance * (score - precision * self._spline(heights))
        self.log_ratio += np.clip(self._log_ratio(heights) + error - self.log_ratio, -1, 1)

    def heights(self, periods: Vector) -> tuple[Array, Array]:
        """The heights given all periods, with a covariance that allows for the regression's own."""
        self.observe()
        precision, score = self.of_heights
        prior = self.scale[:, None, None] * self.covariance + self.regression.unexplained()
        own = Evidence(precision, score - _times(precision, self.centre))
        links = self.persistence ** np.diff(periods)
        past = _predictions(own, prior, links)
        future = _predictions(Evidence(*(part[:, ::-1] for part in own)), prior, links[::-1])
        covariance = np.linalg.inv(
            precision + past.precision + future.precision[:, ::-1] - np.linalg.inv(prior)[:, None]
        )
        heights = self.centre + _times(covariance, own.score + past.score + future.score[:, ::-1])
        of_centre = self.regression.covariance()
        return heights, covariance + self.pull @ of_centre[:, None] @ self.pull.swapaxes(-1, -2)

    def posterior(self, heights: Array, covariance: Array) -> Posterior:
        loadings = (
            self.shrinkage[..., None] * self.basis @ np.linalg.cholesky(self._by_sex(covariance))
        )
        return Posterior(self._log_ratio(heights), self.cell_noise * self.shrinkage, loadings)

    def _log_ratio(self, heights: Array) -> Array:
        own = self.cell_noise * self.of_cells.score
        return np.asarray(self.shrinkage * self._spline(heights) + own)

    def _spline(self, heights: Array) -> Array:
        return _times(self.basis, heights.reshape(*heights.shape[:2], self.sexes, -1))

    def _by_sex(self, covariance: Array) -> Array:
        blocks = covariance.reshape(*covariance.shape[:2], self.sexes, len(KNOTS), self.sexes, -1)
        return np.asarray(np.einsum("atsksl->atskl", blocks))


def _assumed_covariance(sexes: int) -> Array:
    by_age = np.outer(KNOT_DEVIATIONS, KNOT_DEVIATIONS)
    by_age *= np.exp(-np.abs(np.subtract.outer(KNOTS, KNOTS)) / CORRELATION_YEARS)
    return np.kron(np.where(np.eye(sexes), 1, SEX_CORRELATION), by_age)


def _persistence(residual: Array, marginal: Array, prior: Array) -> float:
    """The correlation of an area's heights from one period to the next, by moments."""
    gains = marginal @ prior
    seen = (residual[:, 1:] * _times(prior, residual[:, :-1])).sum()
    due = (gains[:, 1:] * gains[:, :-1].swapaxes(-1, -2)).sum()
    return float(
        np.clip((seen + PRIOR_AREAS * PERSISTENCE) / (due + PRIOR_AREAS), 0, MOST_PERSISTENCE)
    )


def _predictions(own: Evidence, prior: Array, links: Vector) -> Evidence:
    """What the prior and the earlier periods say of each period: a Kalman filter."""
    precision, score = np.empty(own.precision.shape), np.zeros(own.score.shape)
    precision[:, 0] = np.linalg.inv(prior)
    for before, link in enumerate(links):
        covariance = np.linalg.inv(precision[:, before] + own.precision[:, before])
        mean = _times(covariance, score[:, before] + own.score[:, before])
        precision[:, before + 1] = np.linalg.inv(link**2 * covariance + (1 - link**2) * prior)
        score[:, before + 1] = _times(precision[:, before + 1], link * mean)
    return Evidence(precision, score)


def _times(matrices: Array, vectors: Array) -> Array:
    return np.asarray(np.einsum("...kl,...l->...k", matrices, vectors))
