from itertools import product

import numpy as np
import pytest
from lifetab.udfs.differencing import hide_against_differencing


def hidden_of(pieces, sets, counts=None, needs=None):
    """Each set of pieces is an item with one count. The first are given up first."""
    counts = counts or [sum(pieces[piece] for piece in members) for members in sets]
    links = np.array([(whole, piece) for whole, members in enumerate(sets) for piece in members])
    owners = np.arange(len(sets))
    lists = needs or owners, owners, np.array(counts, dtype=float), *links.T
    [hidden] = hide_against_differencing(*(np.array([each]) for each in lists), np.array([10]))
    return np.flatnonzero(hidden).tolist()


@pytest.mark.parametrize(("rest", "hidden"), [(0, []), (1, [0]), (9, [0]), (10, [])])
def test_a_whole_less_its_parts_leaves_nothing_or_enough(rest, hidden):
    assert hidden_of([20, 50, rest], [[0], [1], [0, 1, 2]]) == hidden


def test_small_parts_that_are_not_shown_cover_each_other():
    assert hidden_of([6, 7, 20], [[2], [0, 1, 2]]) == []
    assert hidden_of([3, 4, 20], [[2], [0, 1, 2]]) == [0]


def test_a_count_that_takes_four_others_to_uncover_is_protected():
    # A table of two rows and two columns, with one corner, a row, a column and the total.
    assert hidden_of([3, 20, 30, 40], [[3], [1, 3], [2, 3], [0, 1, 2, 3]]) == [0]
    assert hidden_of([3, 20, 30, 40], [[1, 3], [2, 3], [0, 1, 2, 3]]) == []


def test_an_item_goes_with_the_one_that_it_needs():
    sets = [[3], [0], [1], [0, 1, 2]]
    assert hidden_of([20, 50, 2, 99], sets, needs=[1, 1, 2, 3]) == [0, 1]


def test_parts_that_exceed_their_whole_are_not_all_shown():
    assert hidden_of(None, [[0], [1], [0, 1, 2]], counts=[20, 50, 67]) == [0]


@pytest.mark.parametrize("seed", range(40))
def test_no_set_of_pieces_with_a_small_count_follows_from_random_sums(seed):
    random = np.random.default_rng(seed)
    pieces = random.choice([0, 1, 2, 4, 8, 15, 30], 9)
    sets = [random.choice(9, random.integers(1, 6), replace=False) for _ in range(10)]
    hidden = hidden_of(pieces, sets)
    shown = np.array([np.isin(range(9), s) for i, s in enumerate(sets) if i not in hidden], float)

    every_set = np.array(list(product([0, 1], repeat=9)))
    follows = np.abs(every_set @ np.linalg.pinv(shown) @ shown - every_set).max(axis=1) < 1e-9
    assert not set(every_set[follows] @ pieces) & set(range(1, 10))


def test_what_cannot_be_cleared_in_time_is_hidden(monkeypatch):
    pieces, sets = [3, 20, 30, 40], [[1, 3], [2, 3], [0, 1, 2, 3]]
    monkeypatch.setattr("lifetab.udfs.differencing.MOST_WORK", 0)
    assert hidden_of([30] * 4, sets) == []
    assert hidden_of(pieces, sets) == [0, 1]
