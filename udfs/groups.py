"""Deaths and population by age group, as SQL hands them to the abridged and TOPALS kernels."""

import numpy as np

from .arrays import Matrix

Groups = dict[str, Matrix]
"""`age` (where each group starts), `deaths` and `population`, in any order of age."""

INFANT_SHARE = 0.1
"""The part of the first age group lived by those who die in it, where births do not tell."""


def in_age_order(groups: Groups) -> tuple[Matrix, Matrix, Matrix]:
    """Ages, deaths and population. Sorting here takes a fraction of an ordered SQL aggregate."""
    count, width = groups["age"].shape
    order = np.argsort(groups["age"], axis=1) + width * np.arange(count)[:, None]
    ages, deaths, population = (
        groups[name].take(order) for name in ("age", "deaths", "population")
    )
    if ages[:, 0].any() or (ages[:, 1:] == ages[:, :-1]).any():
        raise ValueError("age groups must start at 0, and none may be repeated")
    return ages.astype(float), deaths, population
