"""Intervals for ranks, by simulation from the standard errors."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.special import ndtri

from .arrays import Integers, Matrix

DRAWS = 1000
LARGE_FIELD = 60
STRATA = 180
"""Among many values, a rank turns on its own value's error. Fewer draws then do, if stratified."""
POOL_SIZE = 2**21
PLACE_BITS = 24
BLOCK_SIZE = 2**17
"""About how many simulated values are held at once."""


class RankIntervals(NamedTuple):
    lower: Integers
    upper: Integers


@cache
def _normal_windows() -> NDArray[np.float32]:
    """Every run of DRAWS values in one fixed pool. RandomState is frozen across versions."""
    pool = np.random.RandomState(0).standard_normal(POOL_SIZE + DRAWS - 1).astype(np.float32)
    return sliding_window_view(pool, DRAWS)


@cache
def _stratified_rows() -> NDArray[np.float32]:
    """The middles of STRATA equally likely slices of the normal distribution, in many orders."""
    orders = np.random.RandomState(0).random_sample((2**14, STRATA)).argsort(axis=1)
    return np.asarray(ndtri((np.arange(STRATA) + 0.5) / STRATA), np.float32)[orders]


def rank_intervals(values: Matrix, errors: Matrix, seeds: NDArray[np.uint64]) -> RankIntervals:
    """95% intervals of the ranks within each row, 1 being the highest value.

    A value's draws depend on its own seed alone, and so not on which others are ranked.
    """
    bounds = np.empty((2, *values.shape), dtype=np.int64)
    pool = _stratified_rows() if values.shape[1] > LARGE_FIELD else _normal_windows()
    tail = math.ceil(pool.shape[1] / 40)
    step = max(1, BLOCK_SIZE // (values.shape[1] * pool.shape[1]))
    for start in range(0, len(values), step):
        rows = slice(start, start + step)
        ranks = np.sort(_simulated_ranks(values[rows], errors[rows], seeds[rows], pool), axis=2)
        bounds[:, rows] = ranks[..., tail - 1], ranks[..., -tail]
    return RankIntervals(*bounds)


def _simulated_ranks(
    values: Matrix, errors: Matrix, seeds: NDArray[np.uint64], pool: NDArray[np.float32]
) -> NDArray[np.int32]:
    """Ranks by row, value and draw."""
    rows, size = values.shape
    # Centring keeps single precision good to about a millionth of a year.
    shortfall = (values.mean(axis=1, keepdims=True) - values).astype(np.float32)[:, None]
    spread = errors.astype(np.float32)[:, None]
    offsets = seeds % len(pool)
    places = np.arange(size, dtype=np.int32)
    ranks = np.empty((rows, size, pool.shape[1]), dtype=np.int32)
    step = max(1, BLOCK_SIZE // values.size)
    for start in range(0, pool.shape[1], step):
        draws = slice(start, start + step)
        noise = np.ascontiguousarray(pool[:, draws][offsets].swapaxes(1, 2))
        order = _argsort(shortfall + spread * noise)
        order += size * np.arange(order.size // size).reshape(rows, -1, 1)
        block = np.empty(order.shape, dtype=np.int32)
        block.ravel()[order] = places + 1
        ranks[..., draws] = block.swapaxes(1, 2)
    return ranks


def _argsort(values: NDArray[np.float32]) -> Integers:
    """Sorting integers that carry their position is quicker than argsort, and settles ties."""
    keys: Integers = (values * 2**PLACE_BITS).astype(np.int64)
    keys <<= PLACE_BITS
    keys |= np.arange(values.shape[-1])
    keys.sort()
    keys &= 2**PLACE_BITS - 1
    return keys
