"""The benchmark's instruments. Its timings are not tested."""

import sys

import pytest

from benchmarks import inputs
from benchmarks.measure import StepFailed, run
from lifetab import scratch
from tests.support import posix_only

ALLOCATE = "timeit", "-n1", "-r1", "import time; held = b'x' * 600_000_000; time.sleep(0.3)"


@posix_only
def test_a_step_reports_its_memory_or_its_failure():
    assert run(*ALLOCATE, cap_gigabytes=50).gigabytes > 0.6
    with pytest.raises(StepFailed, match="ZeroDivisionError"):
        run("timeit", "1 / 0")


@posix_only
def test_a_step_can_come_from_another_checkout(tmp_path):
    (tmp_path / "lifetab").mkdir()
    (tmp_path / "lifetab/__init__.py").touch()
    (tmp_path / "lifetab/__main__.py").write_text("print('an earlier release')")
    assert run("lifetab", checkout=tmp_path).output == "an earlier release\n"


@pytest.mark.skipif(sys.platform != "linux", reason="the cap reads /proc")
def test_a_step_is_stopped_at_its_cap():
    with pytest.raises(StepFailed, match="passed the cap"):
        run(*ALLOCATE, cap_gigabytes=0.3)


def test_the_county_input_is_read_whole(tmp_path):
    inputs.counties(tmp_path, count=4)
    query = "select count(distinct (area_key, year_to, sex)), count(*) from raw.deaths"
    assert scratch.load(tmp_path).execute(query).fetchall() == [(4 * 5 * 2, 4 * 5 * 2 * 19)]
