"""Small-area estimates against a known truth, and the benchmark's reference arithmetic."""

import numpy as np
import pytest

from benchmarks import abridged
from benchmarks.simulation import simulate

AREAS_PER_SIZE = 1500


@pytest.fixture(scope="module")
def scores():
    table = simulate([5_000, 10_000, 25_000, 100_000], AREAS_PER_SIZE)
    return table.set_index(["size", "table_type"])


@pytest.mark.parametrize("table_type", ["abridged", "smoothed"])
@pytest.mark.parametrize("size", [25_000, 100_000])
def test_the_intervals_cover_the_truth(scores, size, table_type):
    assert scores.tables[size, table_type] == AREAS_PER_SIZE
    assert 0.93 <= scores.coverage[size, table_type] <= 0.97


@pytest.mark.parametrize("size", [5_000, 10_000])
def test_smoothing_lowers_the_error_in_small_areas(scores, size):
    assert scores.tables[size, "smoothed"] == AREAS_PER_SIZE
    assert scores.rmse[size, "smoothed"] < scores.rmse[size, "abridged"]


def test_the_benchmarks_contenders_compute_the_same_tables():
    rows = abridged.shuffled_rows(50)
    connection = abridged.with_lifetab(rows)()
    ours = connection.execute("select * from result order by series_id, age").df()
    for name, expected in abridged.with_numpy(rows)().items():
        # The reference leaves the open group's se_qx at zero.
        ages = slice(-1 if name == "se_qx" else None)
        found = ours[name].to_numpy().reshape(expected.shape)
        np.testing.assert_allclose(found[:, ages], expected[:, ages], rtol=1e-10)
