"""Abridged life tables by Chiang's method, on any grid of age groups."""

from typing import Any

import numpy as np

from .arrays import OK, Flags, Lists, Matrix, Vector
from .columns import life_columns, probability_of_dying, qx_variance, with_chiang_errors
from .groups import INFANT_SHARE, Groups, in_age_order


def shares_lived(rate: Matrix, width: Matrix) -> tuple[Matrix, Flags]:
    """The share a of each closed group's n years lived by those who die in it, and where the rule
    for very high rates set it.

    By that rule a is at most 1 / (1 + n M). With a = 1/2 it binds once q passes 2/3. It keeps q
    below 1 and d / L equal to M, and the variance uses the same a and q.
    """
    usual = np.where(np.arange(width.shape[1]) == 0, INFANT_SHARE, 0.5)
    share = np.minimum(usual, 1 / (1 + width * rate))
    return share, share < usual


@np.errstate(all="ignore")
def abridged_table(groups: Groups, infant_qx: Vector, separation_factor: Vector) -> dict[str, Any]:
    """The table with its standard errors. The last group is open.

    Where `infant_qx` is not NaN, it and `separation_factor` stand for the first group.
    """
    ages, deaths, population = in_age_order(groups)
    rate = deaths / population
    width = np.diff(ages, axis=1)
    share, is_high = shares_lived(rate[:, :-1], width)
    qx = probability_of_dying(rate[:, :-1], width, share)

    has_births = ~np.isnan(infant_qx)
    qx[has_births, :1] = infant_qx[has_births, None]
    share[has_births, :1] = separation_factor[has_births, None]
    is_high[has_births, :1] = False

    table = life_columns(ages, qx, share, 1 / rate[:, -1])
    var_qx = qx_variance(qx, deaths[:, :-1])
    table = with_chiang_errors(table, var_qx, share, rate[:, -1], deaths[:, -1])

    faults = {
        "the counts are not split by age": np.full(len(ages), width.size == 0),
        "infant deaths are not fewer than births": infant_qx >= 1,
        "an age group has no population, and no parent area gives a rate for it": (
            np.isnan(qx).any(axis=1) | (population[:, -1] == 0)
        ),
        "the open age group has no deaths, and no parent area gives a rate for it": (
            deaths[:, -1] == 0
        ),
        "the death rates are too high for a life table": ~np.isfinite(table.se_ex).all(axis=1),
    }
    fault = np.select(list(faults.values()), range(len(faults)), len(faults))
    high_offsets = np.concatenate([[0], np.cumsum(is_high.sum(axis=1))])
    return table._asdict() | {
        "high_rate_ages": Lists(ages[:, :-1][is_high], high_offsets),
        "status": np.array([*faults, OK], dtype=object)[fault],
    }
