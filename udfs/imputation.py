"""Estimates for counts that are known only by their bounds and by the totals that hold them."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, gammaln, logit

from .arrays import Flags, Integers, Lists, Vector

RATE_ROUNDS = 15
FIT_ROUNDS = 400
RAKE_ROUNDS = 100
TOLERANCE = 1e-9


class TruncatedPoisson:
    """Poisson counts that are known to lie within their bounds."""

    def __init__(self, lower: Vector, upper: Vector) -> None:
        self._sizes = (upper - lower).astype(np.int64) + 1
        self._starts = np.cumsum(self._sizes) - self._sizes
        self._counts = np.repeat(lower - self._starts, self._sizes) + np.arange(self._sizes.sum())
        self._log_factorials = gammaln(self._counts + 1)

    def moments(self, mean: Vector) -> tuple[Vector, Vector]:
        """Mean and variance of each count, given the mean that it would have without bounds."""
        counts, sizes, starts = self._counts, self._sizes, self._starts
        logs = counts * np.repeat(np.log(mean), sizes) - self._log_factorials
        weights = np.exp(logs - np.repeat(np.maximum.reduceat(logs, starts), sizes))
        weights /= np.repeat(np.add.reduceat(weights, starts), sizes)
        first = np.add.reduceat(weights * counts, starts)
        return first, np.add.reduceat(weights * (counts - np.repeat(first, sizes)) ** 2, starts)


class Moments(NamedTuple):
    mean: Lists
    variance: Lists
    expected: Lists
    """The mean that each count would have without its bounds."""


def hidden_counts(expected: Lists, lower: Lists, upper: Lists, weight: Vector) -> Moments:
    """Fill the hidden counts of each row at the one multiple of `expected` that fits the row.

    Hidden counts take part: the visible ones alone would bias it, since only zeros and large
    counts show. The multiple is drawn towards 1 as if by `weight` more events.
    """
    pool = expected.rows
    hidden = lower.values < upper.values
    counts, variance = lower.values + hidden / 2, np.zeros(len(pool))
    bounded = TruncatedPoisson(lower.values[hidden], upper.values[hidden])
    pool_expected = np.bincount(pool, expected.values) + weight
    for _ in range(RATE_ROUNDS):
        mean = ((np.bincount(pool, counts) + weight) / pool_expected)[pool] * expected.values
        if hidden.any():
            counts[hidden], variance[hidden] = bounded.moments(mean[hidden])
    return Moments(*(Lists(column, expected.offsets) for column in (counts, variance, mean)))


class Links(NamedTuple):
    """Which cell lies in which total, and the bounds of that total."""

    cell: Integers
    total: Integers
    lower: Vector
    upper: Vector

    def sums(self, values: Vector) -> Vector:
        """For each link, the sum of the values of its total's cells."""
        return np.asarray(np.bincount(self.total, values[self.cell])[self.total], dtype=np.float64)

    def subset(self, keep: Flags) -> "Links":
        return Links(self.cell[keep], self.total[keep], self.lower[keep], self.upper[keep])


class Fit(NamedTuple):
    counts: Lists
    lower: Lists
    upper: Lists
    """The bounds that the totals leave a count: equal where they determine it."""


def narrowed_bounds(lower: Vector, upper: Vector, links: Links) -> tuple[Vector, Vector]:
    """Tighten each cell's bounds to what its totals leave for it, until nothing changes."""
    low, high = lower.copy(), upper.copy()
    np.minimum.at(high, links.cell, links.upper)
    high = np.maximum(high, low)
    for _ in range(FIT_ROUNDS):
        new_low, new_high = low.copy(), high.copy()
        np.maximum.at(new_low, links.cell, links.lower - links.sums(high) + high[links.cell])
        np.minimum.at(new_high, links.cell, links.upper - links.sums(low) + low[links.cell])
        # Totals that contradict each other must not push a cell out of its own bounds.
        new_low = np.minimum(new_low, high)
        new_high = np.maximum(new_high, new_low)
        if np.array_equal(new_low, low) and np.array_equal(new_high, high):
            break
        low, high = new_low, new_high
    return low, high


def raked(estimate: Vector, lower: Vector, upper: Vector, levels: list[Links]) -> Vector:
    """Proportional fitting on the logit of each cell's place between its bounds."""
    room = upper - lower
    place = np.divide(estimate - lower, room, out=np.zeros_like(room), where=room > 0)
    odds = logit(np.clip(place, 1e-6, 1 - 1e-6))
    for _ in range(RAKE_ROUNDS):
        moved = False
        for links in levels:
            share, width = expit(odds[links.cell]), room[links.cell]
            sums = np.bincount(links.total, lower[links.cell] + width * share)[links.total]
            slope = np.bincount(links.total, width * share * (1 - share))[links.total]
            miss = np.clip(sums, links.lower, links.upper) - sums
            # A total that is met is left alone, so no result depends on the rest of the batch.
            off = (np.abs(miss) > TOLERANCE) & (slope > 0)
            odds[links.cell[off]] += np.clip(miss[off] / slope[off], -1, 1)
            moved |= bool(off.any())
        if not moved:
            break
    return np.asarray(lower + room * expit(odds))


def settled(counts: Vector, lower: Vector, upper: Vector, levels: list[Links]) -> Vector:
    """Spread what each total still misses evenly over its cells that have room.

    Raking only creeps towards a solution that puts cells at their bounds; this gets there.
    """
    counts = np.clip(counts, lower, upper)
    for _ in range(FIT_ROUNDS):
        moved = False
        for links in levels:
            sums, own = links.sums(counts), counts[links.cell]
            miss = np.clip(sums, links.lower, links.upper) - sums
            has_room = np.where(miss > 0, own < upper[links.cell], own > lower[links.cell])
            off = has_room & (np.abs(miss) > TOLERANCE)
            if off.any():
                cells, totals = links.cell[off], links.total[off]
                step = miss[off] / np.bincount(totals)[totals]
                counts[cells] = np.clip(own[off] + step, lower[cells], upper[cells])
                moved = True
        if not moved:
            break
    return counts


def fit_to_totals(
    cell_id: Lists,
    estimate: Lists,
    lower: Lists,
    upper: Lists,
    total_id: Lists,
    total_lower: Lists,
    total_upper: Lists,
    level: Lists,
) -> Fit:
    """Move estimates, within their bounds, until every total is met.

    Each item is one link of a cell to a total; totals of one level share no cell.
    """
    _, first, cell = np.unique(cell_id.values, return_index=True, return_inverse=True)
    total = np.unique(total_id.values, return_inverse=True)[1]
    links = Links(cell, total, total_lower.values, total_upper.values)
    own_lower, own_upper = lower.values[first], upper.values[first]
    low, high = narrowed_bounds(own_lower, own_upper, links)
    determined = high - low < TOLERANCE
    levels = [links.subset(level.values == value) for value in np.unique(level.values)]
    counts = raked(
        estimate.values[first],
        np.where(determined, low, own_lower),
        np.where(determined | np.isinf(own_upper), high, own_upper),
        levels,
    )
    high = np.where(determined, low, high)
    columns = settled(counts, low, high, levels), low, high
    return Fit(*(Lists(column[cell], cell_id.offsets) for column in columns))
