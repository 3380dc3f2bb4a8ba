import numpy as np
import pytest
from lifetab.udfs.ranks import rank_intervals
from scipy.stats import norm


def intervals(values, errors, seeds=None):
    if seeds is None:
        seeds = np.random.default_rng(1).integers(0, 2**63, len(values), dtype=np.uint64)
    lower, upper = rank_intervals(np.array([values]), np.array([errors]), np.array([seeds]))
    return lower[0].tolist(), upper[0].tolist()


@pytest.mark.parametrize(("swap_chance", "expected"), [(0.005, [1, 2]), (0.06, [2, 2])])
def test_a_rank_is_in_the_interval_if_its_chance_is_over_two_and_a_half_percent(
    swap_chance, expected
):
    gap = norm.isf(swap_chance) * np.hypot(0.3, 0.4)
    assert intervals([80 + gap, 80], [0.3, 0.4])[1] == expected


def test_equal_areas_span_the_middle_95_percent_of_ranks():
    lower, upper = intervals(np.full(1200, 78.0), np.full(1200, 1.0))
    assert np.mean(lower) == pytest.approx(30, abs=2)
    assert np.mean(upper) == pytest.approx(1171, abs=2)


def test_rank_intervals_cover_the_true_rank():
    random = np.random.default_rng(2)
    truth, errors = np.sort(random.normal(78, 2, 400))[::-1], random.uniform(0.1, 0.6, 400)
    lower, upper = intervals(random.normal(truth, errors), errors)
    ranks = np.arange(1, 401)
    assert 0.92 <= np.mean((lower <= ranks) & (ranks <= upper)) <= 0.99


def test_rank_intervals_do_not_depend_on_order_or_on_the_batch():
    random = np.random.default_rng(3)
    values, errors = random.normal(78, 1, (40, 30)), random.uniform(0.2, 1, (40, 30))
    seeds = random.integers(0, 2**63, (40, 30), dtype=np.uint64)
    together = rank_intervals(values, errors, seeds)
    lower, upper = intervals(values[37, ::-1], errors[37, ::-1], seeds[37, ::-1])
    assert (lower[::-1], upper[::-1]) == (together.lower[37].tolist(), together.upper[37].tolist())
