"""Intervals for a weighted sum of Poisson counts."""

from typing import NamedTuple

from scipy.special import gammaincinv

from .arrays import Vector


class Interval(NamedTuple):
    lower: Vector
    upper: Vector


def gamma_interval(rate: Vector, variance: Vector, largest_weight: Vector) -> Interval:
    """Fay and Feuer's (1997) 95% interval. With one weight it is the exact Poisson interval."""
    return Interval(
        _quantile(rate, variance, 0.025),
        _quantile(rate + largest_weight, variance + largest_weight**2, 0.975),
    )


def _quantile(mean: Vector, variance: Vector, level: float) -> Vector:
    quantile: Vector = variance / mean * gammaincinv(mean**2 / variance, level)
    return quantile
