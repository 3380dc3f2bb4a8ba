"""A log-linear trend in a death rate, by Poisson regression."""

from typing import NamedTuple

import numpy as np

from .arrays import Matrix, Vector

SLOPE_SPREAD = 0.03
"""How far from zero a yearly change in the log rate is likely to be. It steadies small counts."""
ROUNDS = 12


class Trend(NamedTuple):
    rate: Vector
    """At time 0."""
    slope: Vector


def rate_trend(points: dict[str, Matrix]) -> Trend:
    """Fit `deaths` at each `time`, with `population` as the offset. Their sum is kept."""
    time, deaths, population = points["time"], points["deaths"], points["population"]
    total, slope = deaths.sum(axis=1), np.zeros(len(time))
    for _ in range(ROUNDS):
        share = population * np.exp(slope[:, None] * time)
        share /= share.sum(axis=1, keepdims=True)
        centred = time - (share * time).sum(axis=1, keepdims=True)
        score = (deaths * centred).sum(axis=1) - slope / SLOPE_SPREAD**2
        information = total * (share * centred**2).sum(axis=1) + 1 / SLOPE_SPREAD**2
        slope += np.clip(score / information, -0.2, 0.2)
    return Trend(total / (population * np.exp(slope[:, None] * time)).sum(axis=1), slope)
