"""The hooks and generic tests under real dbt, on a project of a few models so as to be quick."""

import re
import shutil

import pytest
from dbt.cli.main import dbtRunner

from lifetab import PROJECT_DIR, runner
from lifetab.cli import main
from lifetab.published import open_published
from lifetab.publishing import Output

# Two values of a setting plant the faults.
MODELS = {
    "stg_files": "select * from {{ source('raw', 'files') }}",
    "int_input_faults": "select 'it''s wrong' as message where {{ setting('min_count') }} = 1",
    "int_rates": "select 'T' as table_id, 0 as age, 0 / ({{ setting('min_count') }} - 2) as qx",
    "marts/life_expectancy": "select age, 'vital' as old_age_method from {{ ref('int_rates') }}",
    "marts/warnings": "select 'late' as kind, 'Deaths arrive late.' as message",
    "marts/coverage": """
        select *, 2020 as year, 'state' as area_type, 'complete' as table_type,
            false as is_provisional, false as is_restricted
        from (values (true, null), (false, 'No population.')) as t(is_built, reason)""",
}
PROPERTIES = """
sources: [{name: raw, tables: [{name: files}, {name: settings}]}]
models:
  - {name: int_input_faults, data_tests: [no_faults]}
  - name: int_rates
    data_tests:
      - expectations: {arguments: {layer: rates, keys: [table_id, age], finite: [qx]}}
"""
COUNTS = "year,area,age,deaths,population\n{0},OH,0-64,900,600000\n{0},OH,65+,5000,90000\n"


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    root = tmp_path_factory.mktemp("project")
    for name in ("dbt_project.yml", "profiles.yml"):
        shutil.copy(PROJECT_DIR / name, root)
    for name in ("macros", "models/marts/build"):
        shutil.copytree(PROJECT_DIR / name, root / name)
    for name, sql in MODELS.items():
        (root / f"models/{name}.sql").write_text(sql)
    (root / "models/properties.yml").write_text(PROPERTIES)
    return root


@pytest.fixture
def folder(project, tmp_path, monkeypatch):
    """The current folder, with two input files in `in`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(runner, "PROJECT_DIR", project)
    (tmp_path / "in").mkdir()
    for year in (2020, 2021):
        (tmp_path / f"in/{year}.csv").write_text(COUNTS.format(year))
    return tmp_path


@pytest.fixture
def dbt(project, folder, monkeypatch):
    """Runs plain dbt, with its working database in a file."""
    monkeypatch.setenv("LIFETAB_INPUT", "in")
    monkeypatch.setenv("LIFETAB_OUTPUT", "out")
    monkeypatch.setenv("LIFETAB_WORK", str(folder / "work.duckdb"))
    options = [f"--project-dir={project}", f"--profiles-dir={project}"]
    return lambda *arguments: dbtRunner().invoke([*arguments, *options])


def published_files(output):
    with open_published(output) as marts:
        return [path for (path,) in marts.sql("select path from build_info").fetchall()]


def test_only_a_full_build_that_passes_publishes(dbt, folder, capsys):
    (folder / "work.duckdb").write_text("left by a killed build")
    assert dbt("build").success
    assert published_files("out") == ["2020.csv", "2021.csv"]
    first = (folder / "out/parquet").resolve()

    (folder / "in/2021.csv").unlink()
    for partial in (
        ["build", "--select", "+life_expectancy"],
        ["build", "--exclude-resource-type", "test"],
        ["build", "--empty"],
        ["run"],
    ):
        capsys.readouterr()
        assert dbt(*partial).success
        assert "Nothing was published" in capsys.readouterr().out

    failed = dbt("build", "--vars", "{min_count: 2}")
    assert not failed.success
    assert re.search("table_id = T, age = 0, qx = -?nan", capsys.readouterr().out)
    statuses = {result.node.name: result.status for result in failed.result}
    assert statuses["life_expectancy"] == "skipped"

    assert not dbt("build", "--vars", "{min_cuont: 2}").success
    assert "did you mean min_count?" in capsys.readouterr().out
    assert (folder / "out/parquet").resolve() == first

    assert dbt("build").success
    assert published_files("out") == ["2020.csv"]
    assert not first.exists()


def test_the_command_prints_a_summary_and_writes_only_its_output(folder, capsys, monkeypatch):
    monkeypatch.setenv("DBT_TARGET", "meant_for_another_project")
    (folder / "out").mkdir()
    (folder / "out/report.html").touch()
    assert main(["build", "in", "--output", "out"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "Built 1 table for 2020.",
        "  Types: 1 complete",
        "  Areas: 1 state",
        "  Oldest ages: 1 vital",
        "  Checks: 8 expectations passed",
        "Skipped 1 table; the coverage mart gives the reason for each.",
        "  - 1 table: No population.",
        "Warnings:",
        "  - Deaths arrive late.",
        "Output: out/lifetab.duckdb and out/parquet",
        "  out/report.html is from an earlier build: run `lifetab report` again.",
    ]
    assert sorted(path.name for path in folder.iterdir()) == ["in", "out"]


def refusal(capsys, *arguments):
    assert main(["build", "in", "--output", "out", *arguments]) == 1
    *message, last = capsys.readouterr().err.splitlines()
    assert last.startswith("Nothing was published")
    return "\n".join(message)


def test_a_fault_that_sql_finds_is_a_plain_error(folder, capsys):
    assert refusal(capsys, "--vars", "{min_count: 1}") == "it's wrong"
    assert not (folder / "out/lifetab.duckdb").exists()


def test_a_fault_that_a_reader_finds_is_a_plain_error(folder, capsys):
    (folder / "in/2020.csv").write_text(COUNTS.format(2020).replace("5000", "-5000"))
    assert refusal(capsys).startswith("2020.csv")


def test_an_output_in_use_is_refused(folder, capsys):
    other = Output(folder / "out")
    other.claim()
    assert refusal(capsys).startswith("Another build is writing to out.")
