"""Builds that must publish nothing, as a user meets them: the whole project, in a process."""

import shutil

import pytest

from lifetab.commands.build import NOT_PUBLISHED
from tests.support import dbt_build, lifetab

HEADER = "year,area,age,cause,deaths,population\n"
ALL_CAUSES = "2020,OH,0-64,,900,600000\n2020,OH,65+,,5000,90000\n"

# One fault that the start hook finds, and one that a model does.
NEGATIVE = HEADER + ALL_CAUSES.replace("5000", "-5000")
TOO_MANY = HEADER + ALL_CAUSES + "2020,OH,0-64,Falls,950,\n2020,OH,65+,Falls,10,\n"


@pytest.fixture
def folders(demo_output, tmp_path):
    """An empty input folder, and an output that holds the demo. The output must not change."""
    source, output = tmp_path / "in", tmp_path / "out"
    source.mkdir()
    shutil.copytree(demo_output, output)
    before = (output / "lifetab.duckdb").stat().st_mtime_ns
    yield source, output
    assert (output / "lifetab.duckdb").stat().st_mtime_ns == before


def test_the_command_prints_the_fault_and_nothing_else(folders):
    source, output = folders
    (source / "counts.csv").write_text(TOO_MANY)
    result = lifetab("build", source, "--output", output)
    assert (result.returncode, result.stdout) == (1, "")
    fault, last = result.stderr.splitlines()
    assert "counts.csv" in fault and "Falls" in fault
    assert last == NOT_PUBLISHED


@pytest.mark.slow
def test_dbt_prints_a_fault_plainly_and_checks_a_partial_build(folders, tmp_path):
    source, output = folders
    (source / "counts.csv").write_text(NEGATIVE)
    result = dbt_build(tmp_path / "target", LIFETAB_INPUT=source, LIFETAB_OUTPUT=output)
    assert result.returncode == 1
    assert "counts.csv, line 3" in result.stdout
    assert "Traceback" not in result.stdout + result.stderr

    (source / "counts.csv").write_text(HEADER + ALL_CAUSES)
    selection = "--select", "+int_counts"
    result = dbt_build(tmp_path / "target", *selection, LIFETAB_INPUT=source, LIFETAB_OUTPUT=output)
    assert result.returncode == 0, result.stdout
    assert "PASS check_input" in result.stdout
    assert "Nothing was published" in result.stdout
