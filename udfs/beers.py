"""Beers' ordinary interpolation: five-year age groups into single ages (Beers 1945)."""

from functools import cache

import numpy as np

from .arrays import Flags, Matrix, Vector

# A panel has one row per single age of a group and one column per neighbouring group.
FIRST = np.array([
    [0.3333, -0.1636, -0.0210, 0.0796, -0.0283],
    [0.2595, -0.0780, 0.0130, 0.0100, -0.0045],
    [0.1924, 0.0064, 0.0184, -0.0256, 0.0084],
    [0.1329, 0.0844, 0.0054, -0.0356, 0.0129],
    [0.0819, 0.1508, -0.0158, -0.0284, 0.0115],
])  # fmt: skip
SECOND = np.array([
    [0.0404, 0.2000, -0.0344, -0.0128, 0.0068],
    [0.0093, 0.2268, -0.0402, 0.0028, 0.0013],
    [-0.0108, 0.2272, -0.0248, 0.0112, -0.0028],
    [-0.0198, 0.1992, 0.0172, 0.0072, -0.0038],
    [-0.0191, 0.1468, 0.0822, -0.0084, -0.0015],
])  # fmt: skip
MIDDLE = np.array([
    [-0.0117, 0.0804, 0.1570, -0.0284, 0.0027],
    [-0.0020, 0.0160, 0.2200, -0.0400, 0.0060],
    [0.0050, -0.0280, 0.2460, -0.0280, 0.0050],
    [0.0060, -0.0400, 0.2200, 0.0160, -0.0020],
    [0.0027, -0.0284, 0.1570, 0.0804, -0.0117],
])  # fmt: skip
FICTITIOUS_FIRST_GROUP = np.array([2.45580, -0.59332, -0.01965, 0.22004, -0.08055])
"""Weights of the deaths at ages 2-4, 5-9, 10-14, 15-19 and 20-24."""


@cache
def _weights(group_count: int) -> Matrix:
    """The weight of each group (columns) in each single age (rows)."""
    if group_count < 5:
        raise ValueError(f"Beers' formula needs five age groups, not {group_count}")
    panels = [FIRST, SECOND, *[MIDDLE] * (group_count - 4), np.flip(SECOND), np.flip(FIRST)]
    weights = np.zeros((5 * group_count, group_count))
    for group, panel in enumerate(panels):
        start = min(max(group - 2, 0), group_count - 5)
        weights[5 * group : 5 * group + 5, start : start + 5] = panel
    return weights


def _graduate(groups: Matrix) -> Matrix:
    return groups @ _weights(groups.shape[1]).T


def beers(groups: Matrix, has_age_32_slip: Flags) -> Matrix:
    """Single ages from the groups 0-4, 5-9 and so on.

    The slip is that of the official state tables: at age 32 they apply the coefficient of
    ages 25-29 to ages 20-24.
    """
    single = _graduate(groups)
    if has_age_32_slip.any():
        single[:, 32] += has_age_32_slip * MIDDLE[2, 1] * (groups[:, 4] - groups[:, 5])
    return single


def beers_deaths(groups: Matrix, deaths_2_to_4: Vector) -> Matrix:
    """Deaths at single ages, with a fictitious group 0-4 that keeps the infant peak out.

    Ages 0-4 of the result are that fiction: use the observed deaths there.
    """
    first = np.column_stack([deaths_2_to_4, groups[:, 1:5]]) @ FICTITIOUS_FIRST_GROUP
    return _graduate(np.column_stack([first, groups[:, 1:]]))
