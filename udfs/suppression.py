"""Estimates for counts that are known only by their bounds and by the totals that hold them."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, gammaln, logit

from .arrays import Flags, Integers, Lists, Vector

RATE_ROUNDS = 15
FIT_ROUNDS = 400
TOLERANCE = 1e-9


def truncated_poisson_mean(mean: Vector, lower: Vector, upper: Vector) -> Vector:
    """Expected value of a Poisson count that is known to lie within its bounds."""
    sizes = (upper - lower).astype(np.int64) + 1
    starts = np.cumsum(sizes) - sizes
    counts = np.repeat(lower - starts, sizes) + np.arange(sizes.sum())
    log_weights = counts * np.repeat(np.log(mean), sizes) - gammaln(counts + 1)
    weights = np.exp(log_weights - np.repeat(np.maximum.reduceat(log_weights, starts), sizes))
    return np.add.reduceat(weights * counts, starts) / np.add.reduceat(weights, starts)


def expected_counts(exposure: Lists, lower: Lists, upper: Lists) -> Lists:
    """Fill the hidden counts of each row at the one rate that fits the row, hidden ones included.

    The visible counts alone would bias the rate, since only zeros and large counts show.
    """
    pool = exposure.rows
    hidden = lower.values < upper.values
    counts = lower.values + hidden / 2
    if hidden.any():
        pool_exposure = np.bincount(pool, exposure.values)
        for _ in range(RATE_ROUNDS):
            mean = (np.bincount(pool, counts) / pool_exposure)[pool] * exposure.values
            counts[hidden] = truncated_poisson_mean(
                mean[hidden], lower.values[hidden], upper.values[hidden]
            )
    return Lists(counts, exposure.offsets)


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
    leeway: Lists
    """How far apart the totals leave a count's bounds: 0 where they determine it."""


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
    for _ in range(FIT_ROUNDS):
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
    counts = raked(
        estimate.values[first],
        np.where(determined, low, own_lower),
        np.where(determined | np.isinf(own_upper), high, own_upper),
        [links.subset(level.values == value) for value in np.unique(level.values)],
    )
    leeway = np.where(determined, 0, high - low)
    return Fit(Lists(counts[cell], cell_id.offsets), Lists(leeway[cell], cell_id.offsets))
