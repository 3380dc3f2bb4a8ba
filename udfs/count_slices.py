"""Choose the counts behind rates and rankings to hide, given those that the tables reveal.

A count is of one band of ages, one place (a period, area, sex and group) and one cause. Each band
is searched on its own, as the tables' ages are, and so are places that share no deaths.
"""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .arrays import Flags, Integers, Matrix, Vector
from .differencing import MOST_WORK, SLACK, Reader, hide_dependants

REVEALED, EMPTY = -1, -2
"""Owners of counts that cannot be hidden: a table's, and a remainder that holds no deaths."""

MOST_TERMS = 1_000_000
"""The pieces of all counts of one search, before those that are alike are merged."""

MOST_BY_CAUSE = 300
"""The counts by cause in one search. Causes crossed with many areas make a hard program."""

ALL_CAUSES = 0
"""The number of the cause that holds every other."""

Records = Mapping[str, Matrix]


def hide_counts(
    needs: Matrix,
    counts: Records,
    places: Records,
    causes: Records,
    absences: Records,
    lines: Records,
    line_parts: Records,
    limit: Vector,
) -> Flags:
    """Which items to hide. Each row is a separate problem, and a count under `limit` is small.

    Items are numbered from 0 in the order in which they are given up, and item i can be shown only
    with item needs[i]. Showing the `owner` of a count reveals it. The other lists pair a `whole`
    with a `part`: places and causes with their pieces, bands with the pieces of causes that
    killed nobody in them, the count that is each line's total with
    that line, and a line with counts that lie in its total and exclude each other.
    """
    problems = []
    for row, own_needs in enumerate(needs):
        own, *pairs = (
            {name: field[row] for name, field in records.items()}
            for records in (counts, places, causes, absences, lines, line_parts)
        )
        problems.append(_Counts(own_needs, own, int(limit[row])).protect(*pairs))
    return np.array(problems)


class _Counts:
    def __init__(self, needs: Integers, counts: Records, limit: int) -> None:
        self._needs, self._limit = needs, limit
        self._owners, self._bands, self._places, self._causes = (
            counts[name].astype(np.int64) for name in ("owner", "band", "place", "cause")
        )
        self._deaths = counts["deaths"]
        named = self._causes[(self._owners != EMPTY) & (self._causes != ALL_CAUSES)]
        self._remainders = np.setdiff1d(self._causes, named)
        self._hidden = np.zeros(len(needs), dtype=bool)

    def protect(
        self, places: Records, causes: Records, absences: Records, lines: Records, parts: Records
    ) -> Flags:
        if self._limit <= 1 or not len(self._needs):
            return self._hidden
        totals = lines["whole"][np.argsort(lines["part"])].astype(np.int64)
        self._close_lines(totals, parts["whole"].astype(np.int64), parts["part"].astype(np.int64))
        place_pieces, cause_pieces = _incidence(places), _incidence(causes)
        pieces = np.unique(causes["part"])
        for rows in self._slices(place_pieces):
            if self._deaths[rows].any():
                absent = absences["part"][absences["whole"] == self._bands[rows[0]]]
                possible = np.flatnonzero(~np.isin(pieces, absent))
                self._search(rows, place_pieces, cause_pieces[:, possible])
        return self._hidden

    def _shown(self, rows: Integers) -> Flags:
        return (self._owners[rows] < 0) | ~self._hidden[np.maximum(self._owners[rows], 0)]

    def _hide(self, items: Integers) -> None:
        self._hidden[items] = True
        hide_dependants(self._hidden, self._needs)

    def _close_lines(self, totals: Integers, lines: Integers, parts: Integers) -> None:
        """Most leaks are one subtraction, and need no solver: a total less its shown parts."""
        never = len(self._needs)
        while True:
            shown = self._shown(parts)
            left = self._deaths[totals] - np.bincount(
                lines, self._deaths[parts] * shown, len(totals)
            )
            leaks = self._shown(totals) & (left >= 0.5) & (left < self._limit - SLACK)
            usable = shown & (self._owners[parts] >= 0) & (self._deaths[parts] > 0)
            first = np.full(len(totals), never)
            np.minimum.at(first, lines[usable], self._owners[parts[usable]])
            items = np.where(first < never, first, self._owners[totals])[leaks]
            if not (items >= 0).any():
                return
            self._hide(items[items >= 0])

    def _slices(self, place_pieces: sparse.csr_array) -> Iterator[Integers]:
        links = sparse.block_array([[None, place_pieces], [place_pieces.T, None]])
        labels = connected_components(links)[1][self._places]
        order = np.lexsort((labels, self._bands))
        changes = (np.diff(labels[order]) != 0) | (np.diff(self._bands[order]) != 0)
        yield from np.split(order, np.flatnonzero(changes) + 1)

    def _search(self, rows: Integers, places: sparse.csr_array, causes: sparse.csr_array) -> None:
        self._hide(self._next_to_go(rows, by_cause=True)[:-MOST_BY_CAUSE])
        while (self._owners[rows := rows[self._shown(rows)]] >= 0).any():
            # That a cause is absent somewhere matters only while some count of it is shown.
            is_named = np.isin(self._causes[rows], self._causes[rows[self._owners[rows] != EMPTY]])
            rows = rows[is_named | np.isin(self._causes[rows], self._remainders)]
            sums = _products(places, self._places[rows], causes, self._causes[rows])
            if sums is not None and self._is_cleared(rows, sums):
                return
            # What cannot be cleared in time is not shown: give up half, and try the rest.
            items = self._next_to_go(rows, by_cause=True)
            items = items if len(items) else self._next_to_go(rows, by_cause=False)
            self._hide(items[: len(items) // 2 + 1])

    def _next_to_go(self, rows: Integers, by_cause: bool) -> Integers:
        """The items that still show these counts by cause, or those of all causes, in order."""
        owners = self._owners[rows]
        is_kind = (self._causes[rows] != ALL_CAUSES) == by_cause
        return np.unique(owners[self._shown(rows) & (owners >= 0) & is_kind])

    def _is_cleared(self, rows: Integers, sums: sparse.csr_array) -> bool:
        is_empty = self._owners[rows] == EMPTY
        sums = sums[~is_empty][:, np.flatnonzero(sums[is_empty].sum(axis=0) == 0)]
        rows = rows[~is_empty]
        if not sums.nnz:
            return not self._deaths[rows].any()
        owners, reader = self._owners[rows], Reader(sums, self._deaths[rows], self._limit)
        while reader.work < MOST_WORK:
            telling = reader.leak(self._shown(rows))
            if telling is None or not (telling & (owners >= 0)).any():
                return telling is not None and not telling.any()
            self._hide(owners[telling & (owners >= 0)].min(keepdims=True))
        return False


def _incidence(pairs: Records) -> sparse.csr_array:
    wholes, parts = (
        pairs["whole"].astype(np.int64),
        np.unique(pairs["part"], return_inverse=True)[1],
    )
    return sparse.csr_array((np.ones(len(wholes)), (wholes, parts)))


def _merged(pieces: sparse.csr_array, wholes: Integers) -> tuple[sparse.csr_array, Integers]:
    """These wholes' rows, with pieces that lie in the same ones merged, and each one's row."""
    used, rows = np.unique(wholes, return_inverse=True)
    marks = np.random.default_rng(0).random(len(used)) @ pieces[used]
    return pieces[used][:, np.unique(marks, return_index=True)[1]], rows


def _products(
    places: sparse.csr_array, place_of: Integers, causes: sparse.csr_array, cause_of: Integers
) -> sparse.csr_array | None:
    """Each count's pieces: those of its place crossed with those of its cause. None if too many."""
    (places, place_of), (causes, cause_of) = _merged(places, place_of), _merged(causes, cause_of)
    widths = np.diff(causes.indptr)[cause_of]
    sizes = np.diff(places.indptr)[place_of].astype(np.int64) * widths
    if sizes.sum() > MOST_TERMS:
        return None
    rows = np.repeat(np.arange(len(sizes)), sizes)
    place, cause = np.divmod(np.arange(len(rows)) - (np.cumsum(sizes) - sizes)[rows], widths[rows])
    pieces = (
        places.indices[places.indptr[place_of[rows]] + place].astype(np.int64) * causes.shape[1]
        + causes.indices[causes.indptr[cause_of[rows]] + cause]
    )
    used, columns = np.unique(pieces, return_inverse=True)
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), (len(sizes), len(used)))
