"""Choose further tables to hide, so that subtracting shown tables gives no small count back."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

from .arrays import Flags, Integers, Matrix, Vector

DETERMINED = 1e-7
"""A series that moves less than this, in a random solution of the sums, is fixed by them."""


def hide_against_differencing(
    fewest: Matrix, is_hidden: Matrix, sum_ids: Matrix, wholes: Matrix, parts: Matrix, limit: Vector
) -> Flags:
    """Which series to hide, given those that are hidden already.

    `fewest` is each series' smallest count, and a count under `limit` is small. Entry i of the
    next three lists says that series parts[i] is a term of sum sum_ids[i], whose total is series
    wholes[i]. Series are numbered by position, from 0. Each row is a separate problem.
    """
    problems = zip(fewest, is_hidden, sum_ids, wholes, parts, limit, strict=True)
    return np.array(
        [
            _protect(counts, hidden.astype(bool), _equations(len(counts), *terms), small)
            for counts, hidden, *terms, small in problems
        ]
    )


def _equations(size: int, sum_ids: Vector, wholes: Vector, parts: Vector) -> sparse.csr_array:
    """One row a sum: 1 for each of its parts and -1 for its whole."""
    _, first, rows = np.unique(sum_ids, return_index=True, return_inverse=True)
    signs = np.concatenate([np.ones(len(rows)), -np.ones(len(first))])
    places = np.concatenate([rows, rows[first]]), np.concatenate([parts, wholes[first]]).astype(int)
    return sparse.csr_array((signs, places), shape=(len(first), size))


def _protect(fewest: Vector, hidden: Flags, sums: sparse.csr_array, limit: float) -> Flags:
    """Close the leaks of single sums first, which is cheap and leaves few to the general test."""
    small = hidden & (fewest < limit)
    hidden, secret, terms = hidden.copy(), small.copy(), abs(sums)
    while True:
        is_lone_secret = (terms @ hidden == 1) & (terms @ secret == 1)
        leaks = is_lone_secret | _small_remainders(fewest, hidden, sums, limit)
        if not leaks.any():
            leaks = _telling_sums(_determined(hidden, sums) & small, hidden, sums)
        if not leaks.any():
            return hidden
        # A series that is hidden to cover another covers it only while it stays unknown itself.
        covers = _smallest_shown(fewest, hidden, sums[np.flatnonzero(leaks)])
        hidden[covers] = secret[covers] = True


def _small_remainders(fewest: Vector, hidden: Flags, sums: sparse.csr_array, limit: float) -> Flags:
    """Sums whose shown whole, less its shown parts, may leave a small count."""
    parts, wholes = (sums > 0).astype(float), (sums < 0).astype(float)
    is_mixed = (parts @ hidden > 0) & (parts @ ~hidden > 0) & (wholes @ hidden == 0)
    return np.asarray(is_mixed & (parts @ np.where(hidden, fewest, 0) < limit))


def _determined(hidden: Flags, sums: sparse.csr_array) -> Flags:
    """Hidden series that any combination of the sums gives away.

    They are the ones left at zero when a random vector is projected on the null space.
    """
    unknowns = sums[:, np.flatnonzero(hidden)]
    start = np.random.RandomState(0).standard_normal(unknowns.shape[1])
    fixed = _least_solution(unknowns, unknowns @ start)
    determined = np.zeros_like(hidden)
    determined[hidden] = np.abs(start - fixed) < DETERMINED
    return determined


def _telling_sums(exposed: Flags, hidden: Flags, sums: sparse.csr_array) -> Flags:
    """The sums with a shown term that weigh most in the combination that gives `exposed` away."""
    weights = _least_solution(sums[:, np.flatnonzero(hidden)].T, exposed[hidden].astype(float))
    weights = np.abs(weights) * (abs(sums) @ ~hidden > 0)
    return np.asarray(weights > max(weights.max() / 2, DETERMINED))


def _least_solution(matrix: sparse.sparray, target: Vector) -> Vector:
    return np.asarray(lsqr(matrix, target, atol=1e-14, btol=1e-14, conlim=0, iter_lim=10**5)[0])


def _smallest_shown(fewest: Vector, hidden: Flags, sums: sparse.csr_array) -> Integers:
    """For each sum, its smallest shown part, or its whole if no part is shown."""
    terms = sums.tocoo()
    shown = ~hidden[terms.col]
    rows, series, signs = terms.row[shown], terms.col[shown], terms.data[shown]
    order = np.lexsort((series, fewest[series], -signs, rows))
    _, first = np.unique(rows[order], return_index=True)
    return np.asarray(series[order][first], dtype=np.int64)
