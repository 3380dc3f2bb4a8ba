"""Intervals for ranks, by simulation from the standard errors."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .arrays import Integers, Matrix

DRAWS = 1000
TAIL = DRAWS // 40
"""Draws left out at each end of a 95% interval."""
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


def rank_intervals(values: Matrix, errors: Matrix, seeds: NDArray[np.uint64]) -> RankIntervals:
    """95% intervals of the ranks within each row, 1 being the highest value.

    A value's draws depend on its own seed alone, and so not on what else is ranked.
    """
    bounds = np.empty((2, *values.shape), dtype=np.int64)
    step = max(1, BLOCK_SIZE // (values.shape[1] * DRAWS))
    for start in range(0, len(values), step):
        rows = slice(start, start + step)
        ranks = np.sort(_simulated_ranks(values[rows], errors[rows], seeds[rows]), axis=2)
        bounds[:, rows] = ranks[..., TAIL - 1], ranks[..., -TAIL]
    return RankIntervals(*bounds)


def _simulated_ranks(
    values: Matrix, errors: Matrix, seeds: NDArray[np.uint64]
) -> NDArray[np.int32]:
    """Ranks by row, value and draw."""
    rows, size = values.shape
    # Centring keeps single precision good to about a millionth of a year.
    shortfall = (values.mean(axis=1, keepdims=True) - values).astype(np.float32)[:, None]
    spread = errors.astype(np.float32)[:, None]
    offsets = seeds % POOL_SIZE
    places = np.arange(size, dtype=np.int32)
    ranks = np.empty((rows, size, DRAWS), dtype=np.int32)
    step = max(1, BLOCK_SIZE // values.size)
    for start in range(0, DRAWS, step):
        draws = slice(start, start + step)
        noise = np.ascontiguousarray(_normal_windows()[:, draws][offsets].swapaxes(1, 2))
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
