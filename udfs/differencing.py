"""Choose tables to hide, so that no arithmetic on the shown ones gives a small count of deaths.

Each shown count is a sum of disjoint pieces. If a reader can work out the deaths in some set of
pieces, that bounds every piece of the set from above. So no small count can be worked out if each
piece, given all that is shown, either must be empty or could hold a count that is not small.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import lsqr

from .arrays import Flags, Integers, Matrix, Vector

SLACK = 1e-4
"""How far a count may be from the sum of its pieces: estimates meet their totals only nearly."""

MOST_WORK = 500_000
"""The terms that one search may put to the solver, over all its programs."""

EMPTY, UNSURE, LARGE = range(3)
"""What a piece can hold. Of several that are merged, the last of these verdicts stands."""


def hide_against_differencing(
    needs: Matrix, owners: Matrix, counts: Matrix, wholes: Matrix, pieces: Matrix, limit: Vector
) -> Flags:
    """Which items to hide. Each row is a separate problem, and a count under `limit` is small.

    Items are numbered from 0 in the order in which they are given up, and item i can be shown only
    with item needs[i]. Showing item owners[j] reveals counts[j]. Entry k of the last two lists says
    that piece pieces[k] is part of count wholes[k].
    """
    return np.array(
        [_protect(*row) for row in zip(needs, owners, counts, wholes, pieces, limit, strict=True)]
    )


def _protect(
    needs: Integers,
    owners: Integers,
    counts: Vector,
    wholes: Integers,
    pieces: Integers,
    limit: int,
) -> Flags:
    hidden = np.zeros(len(needs), dtype=bool)
    if limit <= 1:
        return hidden
    distinct, columns = np.unique(pieces, return_inverse=True)
    sums = sparse.csr_array((np.ones(len(wholes)), (wholes, columns)), (len(counts), len(distinct)))
    # Counts that share no piece, as at different ages, say nothing of each other.
    _, labels = connected_components(sparse.block_array([[None, sums], [sums.T, None]]))
    labels = labels[: len(counts)]
    order = np.argsort(labels, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(labels[order])) + 1):
        reader = Reader(sums[rows], counts[rows], limit)
        while (telling := reader.leak(shown := ~hidden[owners[rows]])) is None or telling.any():
            if telling is None:
                # What cannot be cleared in time is not shown: give up half, and try the rest.
                items = owners[rows[shown]]
                hidden[items[items <= np.median(items)]] = True
            else:
                hidden[owners[rows[telling]].min()] = True
            hide_dependants(hidden, needs)
    return hidden


def hide_dependants(hidden: Flags, needs: Integers) -> None:
    while (hidden[needs] > hidden).any():
        hidden |= hidden[needs]


class Reader:
    """Looks for a small count. Hiding more tells a reader less, so what it has cleared stays so."""

    def __init__(self, sums: sparse.csr_array, counts: Vector, limit: int) -> None:
        used, columns = np.unique(sums.indices, return_inverse=True)
        self._sums = sparse.csr_array((sums.data, columns, sums.indptr), (len(counts), len(used)))
        self._counts, self._limit = counts, limit
        self._verdicts = np.full(len(used), UNSURE)
        self.work = 0
        """The terms that all its searches have put to the solver."""

    def leak(self, shown: Flags) -> Flags | None:
        """Shown counts that together give a small one away, or that contradict each other.
        None if the search is too large."""
        telling = np.zeros_like(shown)
        if shown.any():
            # Pieces that the same counts hold are one piece to a reader.
            marks = np.random.default_rng(0).random(shown.sum()) @ self._sums[shown]
            distinct, first, merged = np.unique(marks, return_index=True, return_inverse=True)
            verdicts = np.where(distinct == 0, LARGE, EMPTY)
            np.maximum.at(verdicts, merged, self._verdicts)
            sums = self._sums[shown][:, first]
            found, work = _search(sums, self._counts[shown], verdicts, self._limit)
            self.work += work
            self._verdicts = verdicts[merged]
            if found is None:
                return None
            telling[shown] = found
        return telling


def _search(
    sums: sparse.csr_array, counts: Vector, verdicts: Integers, limit: int
) -> tuple[Flags | None, int]:
    """Settle the verdicts on the unsure pieces, and stop at the first that is held small.
    Returns what `Reader.leak` does, and the work that it took."""
    enough = limit - 0.5
    guess = lsqr(sums, counts, atol=1e-13, btol=1e-13)[0]
    if guess.min() >= -SLACK and np.abs(sums @ guess - counts).max() < SLACK:
        verdicts[guess >= enough] = LARGE
    work = 0
    while (wanted := verdicts == UNSURE).any():
        if (work := work + sums.nnz) > MOST_WORK:
            return None, work
        fitted = _fill(sums, counts, wanted, limit)
        if fitted is not None and fitted[wanted].sum() >= 0.5 and fitted[wanted].max() < enough:
            # The pieces may only be in each other's way.
            wanted = np.arange(len(fitted)) == np.argmax(fitted * wanted)
            fitted = _fill(sums, counts, wanted, limit)
        if fitted is None:
            return _shortest_proof(sums, counts, np.zeros(len(wanted)), -1), work
        if fitted[wanted].sum() < 0.5:
            verdicts[wanted] = EMPTY
        elif fitted[wanted].max() < enough:
            return _shortest_proof(sums, counts, wanted.astype(float), enough), work
        verdicts[fitted >= enough] = LARGE
    return np.zeros(len(counts), dtype=bool), work


def _fill(sums: sparse.csr_array, counts: Vector, wanted: Flags, cap: int) -> Vector | None:
    """Pieces that fit the counts, with the most in the wanted ones, up to `cap` in each."""
    size, extra = len(wanted), wanted.sum()
    result = _solve(
        np.repeat([0, -1], [size, extra]),
        (sparse.hstack([sums, sums[:, wanted]]), counts - SLACK, counts + SLACK),
        np.repeat([np.inf, cap], [size, extra]),
    )
    if result is None:
        return None
    result[:size][wanted] += result[size:]
    return result[:size]


def _shortest_proof(sums: sparse.csr_array, counts: Vector, piece: Vector, most: float) -> Flags:
    """The fewest counts with a combination that covers `piece` and comes to no more than `most`."""
    terms = sparse.vstack([-sums.T, sparse.csr_array(counts[None, :])])
    constraint = sparse.hstack([terms, -terms]), -np.inf, np.append(-piece, most)
    result = _solve(np.ones(2 * len(counts)), constraint, np.inf)
    if result is None:
        return np.ones(len(counts), dtype=bool)
    weights = result.reshape(2, -1).sum(axis=0)
    return np.asarray(weights >= 1e-6 * weights.max())


def _solve(costs: ArrayLike, constraint: tuple[object, ...], upper: ArrayLike) -> Vector | None:
    """The cheapest values from 0 to `upper` that meet (matrix, low, high); None if none do."""
    # Only strict disclosure comes here, and the import is slow.
    from scipy.optimize import Bounds, LinearConstraint, milp

    result = milp(costs, constraints=LinearConstraint(*constraint), bounds=Bounds(0, upper))
    return np.asarray(result.x) if result.success else None
