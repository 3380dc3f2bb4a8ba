"""The hooks and generic tests under real dbt, on a project of a few models so as to be quick."""

import datetime
import json
import os
import re
import shutil

import duckdb
import pytest
from dbt.adapters.duckdb.connections import DuckDBConnectionManager
from dbt.cli.main import dbtRunner

from lifetab import PROJECT_DIR, scratch
from lifetab.cli import main
from lifetab.engine import runner, settings
from lifetab.engine.project import project as lifetab_project
from lifetab.engine.publishing import Output
from lifetab.published import open_published
from tests.engine.users_files import add_users_files

# Two values of a setting plant the faults.
MODELS = {
    "intermediate/int_input_faults": """
        select 'it''s wrong' as message where {{ setting('min_count') }} = 1""",
    "intermediate/int_protected_files": """
        select file_id, false as is_confidential, false as is_protected
        from {{ ref('stg_files') }}""",
    "intermediate/int_rates": """
        select 'T' as table_id, 0 as age, 0 / ({{ setting('min_count') }} - 2) as qx""",
    "marts/life_expectancy": """
        select age, 'vital' as old_age_method, 'Ohio' as area_name, '2020' as period,
            'total' as sex, 'state' as area_type, 'It is odd.' as caution, true as is_preferred,
            'nh_black' as population_group
        from {{ ref('int_rates') }}""",
    "marts/record_accounts": """
        select '' as file, '' as outcome, 0 as records, '' as records_text where false""",
    "marts/rolling_life_expectancy": "select null::date as end_month where false",
    "marts/nowcasts": "select 2020 as year where false",
    "marts/excess_deaths": "select '' as baseline where false",
    "marts/warnings": "select 'late' as kind, 'Deaths arrive late.' as message",
    "marts/coverage": """
        select *, 2020 as year, 'state' as area_type, 'complete' as table_type,
            false as is_provisional, false as is_restricted, false as is_synthetic
        from (values (true, null), (false, 'No population.')) as t(is_built, reason)""",
}
PROPERTIES = """
sources:
  - {name: raw, tables: [{name: files}, {name: settings}, {name: secret}]}
  - {name: build, tables: [{name: run}, {name: expectation_results}]}
exposures: [{name: page, type: dashboard, owner: {name: us}, depends_on: ["ref('warnings')"]}]
models:
  - {name: int_input_faults, config: {meta: {expectations: {no_faults: true}}}}
  - {name: int_rates, config: {meta: {expectations: {keys: [table_id, age], finite: [qx]}}}}
"""
COUNTS = "year,area,age,deaths,is_public\n{0},OH,0-64,900,true\n{0},OH,65+,5000,true\n"


@pytest.fixture
def project(tmp_path_factory):
    root = tmp_path_factory.mktemp("project")
    for name in ("dbt_project.yml", "profiles.yml", "selectors.yml"):
        shutil.copy(PROJECT_DIR / name, root)
    for name in ("macros", "models/marts/build"):
        shutil.copytree(PROJECT_DIR / name, root / name, ignore=shutil.ignore_patterns("count_*"))
    for name in scratch.build_order(["build_info", "data_quality"], ["int_protected_files"]):
        path = lifetab_project().models[name]
        write(root / path.relative_to(PROJECT_DIR), path.read_text())
    for name, sql in MODELS.items():
        write(root / f"models/{name}.sql", sql)
    write(root / "models/properties.yml", PROPERTIES)
    for layer, model in (("input", "int_input_faults"), ("tables", "int_rates")):
        check = f"check_layer('{layer}', after=['{model}'])"
        write(root / f"tests/dbt/check_{layer}.sql", "{{ " + check + " }}")
    write(root / "seeds/states.csv", "code\n39\n")
    return root


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


@pytest.fixture
def folder(project, tmp_path, monkeypatch):
    """The current folder, with two input files in `in`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(runner, "PROJECT_DIR", project)
    monkeypatch.setattr(settings, "PROJECT_DIR", project)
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
    assert dbt("build").success
    assert published_files("out") == ["2020.csv", "2021.csv"]
    first = written(folder)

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
    assert written(folder) == first

    assert dbt("build").success
    assert published_files("out") == ["2020.csv"]
    assert written(folder) != first


def written(folder):
    return (folder / "out/parquet/coverage.parquet").stat().st_mtime_ns


def work(folder, query):
    """Run a query on the working database, which dbt keeps open in this process."""
    environment = DuckDBConnectionManager._ENV
    if environment and environment.conn and environment.creds.path == str(folder / "work.duckdb"):
        return environment.conn.cursor().execute(query).fetchall()
    with duckdb.connect(folder / "work.duckdb") as connection:
        return connection.execute(query).fetchall()


@pytest.mark.slow
def test_the_users_tables_outlive_a_build_a_failed_one_and_a_retry(dbt, project, folder, capsys):
    work(folder, "create schema raw; create table raw.notes as select 7 as n")
    work(folder, "create table mine as select 8 as n")
    write(project / "tests/dbt/mine_is_nine.sql", "select * from main.mine where n != 9")

    def own_rows():
        return work(folder, "from raw.notes union all from mine order by n")

    assert not dbt("build", "--vars", "{min_count: 2}").success
    assert not dbt("retry").success
    assert own_rows() == [(7,), (8,)]
    assert not dbt("build").success
    assert "Nothing was published" in capsys.readouterr().out

    # The retry runs the one test that failed, and finishes the build.
    work(folder, "update mine set n = 9")
    before = datetime.datetime.now(datetime.UTC).replace(tzinfo=None)
    retried = dbt("retry")
    names = [r.node.name for r in retried.result if r.node.resource_type != "operation"]
    assert (retried.success, names) == (True, ["mine_is_nine"])
    assert own_rows() == [(7,), (9,)]
    with open_published("out") as marts:
        [(built_at,)] = marts.sql("select distinct built_at from build_info").fetchall()
        assert marts.sql("select count(*) from data_quality").fetchall() == [(8,)]
    assert datetime.timedelta(0) < before - built_at < datetime.timedelta(minutes=5)


@pytest.mark.slow
def test_a_retry_needs_the_input_that_the_passed_models_had(dbt, project, folder, capsys):
    write(folder / "in/2020.csv", COUNTS.format(2020).replace("5000", "-5000"))
    assert not dbt("build").success
    write(folder / "in/2020.csv", COUNTS.format(2020))
    assert dbt("retry").success
    assert published_files("out") == ["2020.csv", "2021.csv"]

    assert not dbt("build", "--vars", "{min_count: 1}").success
    (folder / "in/2021.csv").unlink()
    assert not dbt("retry").success
    assert "predates a change of the input" in capsys.readouterr().out
    assert work(folder, "select count(*) from stg_files") == [(2,)]


@pytest.mark.parametrize(
    ("table", "command"), [("int_rates", "build"), ("raw.deaths", "run"), ("states", "seed")]
)
def test_a_table_of_the_users_is_never_replaced(table, command, dbt, folder, capsys):
    work(folder, f"create schema raw; create table {table} as select 'mine' as owner")
    assert not dbt(command).success
    assert f"{table}, which lifetab did not make" in capsys.readouterr().out
    assert work(folder, f"from {table}") == [("mine",)]


@pytest.mark.slow
def test_no_command_mixes_old_models_with_new_settings(dbt, folder, capsys):
    other = "--vars", "{min_count: 5}"
    assert dbt("build").success
    assert dbt("build", "--select", "life_expectancy").success
    assert dbt("show", "--select", "int_rates", "--vars", "{min_count: 10}").success
    for command in ("build", "show", "test"):
        capsys.readouterr()
        assert not dbt(command, "--select", "life_expectancy int_input_faults", *other).success
        assert re.search("(change of|another) min_count", capsys.readouterr().out)
        assert work(folder, "select min_count from raw.settings") == [(10,)]

    assert dbt("build", "--select", "int_rates", *other).success
    tables = "select table_name from duckdb_tables() where schema_name = 'main' order by 1"
    assert work(folder, tables) == [("int_rates",), ("states",)]
    assert not dbt("run", "--select", "build_info", *other).success
    assert re.search(r"(stg|int)_\w+, which is not built", capsys.readouterr().out)


def test_a_warning_test_an_ephemeral_model_and_an_analysis_still_publish(dbt, project, capsys):
    write(project / "tests/dbt/odd.sql", "{{ config(severity='warn') }} select 1")
    write(project / "models/marts/step.sql", "{{ config(materialized='ephemeral') }} select 1 as n")
    write(project / "models/marts/own.sql", "{{ config(alias='sums') }} from {{ ref('step') }}")
    write(project / "analyses/look.sql", "select * from {{ ref('own') }}")
    assert dbt("build").success
    assert "dbt tests that warned: odd" in capsys.readouterr().out
    with open_published("out") as marts:
        assert marts.sql("from sums").fetchall() == [(1,)]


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
        "  Checks: 8 expectations passed, and 0 had an empty table",
        "Skipped 1 table; the coverage mart gives the reason for each.",
        "  - 1 table: No population.",
        "Cautions on 1 table; quote a figure with its caution.",
        "  - 1 table (Ohio, 2020, total, nh_black): It is odd.",
        "Warnings:",
        "  - Deaths arrive late.",
        f"Output: out{os.sep}lifetab.duckdb and out{os.sep}parquet",
        f"  out{os.sep}report.html is from an earlier build: run `lifetab report` again.",
        "Counts of deaths are as given: the input needs no protection.",
    ]
    assert sorted(path.name for path in folder.iterdir()) == ["in", "out"]
    assert {result["status"] for result in results(folder).values()} == {"success", "pass"}
    assert "model.lifetab.int_rates" in (folder / "out/dbt/manifest.json").read_text()

    # A failed build replaces the artifacts, and nothing else.
    published = written(folder)
    assert "age = 0, qx = " in refusal(capsys, "--vars", "{min_count: 2}")
    assert results(folder)["model.lifetab.life_expectancy"]["status"] == "skipped"
    assert "age = 0, qx = " not in artifact_text(folder)
    assert written(folder) == published


def results(folder):
    found = json.loads((folder / "out/dbt/run_results.json").read_text())["results"]
    return {result["unique_id"]: result for result in found}


def artifact_text(folder):
    return "".join(path.read_text() for path in (folder / "out/dbt").iterdir())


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
    message = refusal(capsys)
    assert message.startswith("2020.csv") and "-5000" in message
    assert "error" in {result["status"] for result in results(folder).values()}
    assert not re.search(r"2020\.csv|-5000\b(?!-)", artifact_text(folder))


def test_the_first_model_at_fault_is_named_though_no_check_node_is_reached(project, folder, capsys):
    check = "{{ config(meta={'expectations': {'between': {'n': [0, 1]}}}) }}"
    for name, sql in {
        "int_wrong": check + "select 2 as n",
        "int_spoiled": check + "from {{ ref('int_wrong') }}",
        "int_rates": "select error('tripped') from {{ ref('int_spoiled') }}",
    }.items():
        write(project / f"models/intermediate/{name}.sql", sql)
    assert refusal(capsys) == (
        'int_wrong (tables layer) fails the expectation "n is finite, at least 0, at most 1, '
        'or null": 1 of 1 rows, such as n = 2.'
    )


def test_a_parse_is_reused_unless_it_is_damaged(folder, monkeypatch):
    monkeypatch.setattr(runner, "user_cache_path", lambda _: folder / "cache")

    def is_reused(target):
        (folder / target).mkdir()
        events = []
        assert runner.run_dbt(["parse"], folder / target, on_event=events.append).success
        return "PartialParsingSkipParsing" in {event.info.name for event in events}

    assert (is_reused("first"), is_reused("second")) == (False, True)
    [parse] = (folder / "cache").iterdir()
    parse.write_bytes(parse.read_bytes()[:1000])
    assert not is_reused("third")


def test_an_output_in_use_is_refused(folder, capsys):
    other = Output(folder / "out")
    other.claim()
    assert refusal(capsys).startswith("Another build is writing to out.")
    assert not (folder / "out/dbt").exists()


def test_a_users_own_dbt_files_build_beside_lifetabs(project, folder, monkeypatch):
    add_users_files(project)
    monkeypatch.setenv("DBT_REGION", "west")
    assert main(["build", "in", "--output", "out", "--vars", "{since: 2020-01-01}"]) == 0
    with open_published("out") as marts:
        assert marts.sql("from mine").fetchall() == [("2020-01-01", "west", "local", 6)]
        checked = marts.sql("select distinct model from data_quality").fetchall()
    assert ("int_elsewhere",) in checked
    statuses = {key: result["status"] for key, result in results(folder).items()}
    assert statuses["snapshot.lifetab.history"] == "success"
    assert statuses["model.helpers.theirs"] == "success"


UNIT_TEST = """
unit_tests:
  - name: the_floor_is_the_setting
    model: int_floors
    given:
      - {input: "source('raw', 'settings')", rows: [{min_count: 7}]}
      - {input: "ref('int_rates')", rows: [{age: 3}, {age: 9}]}
    expect:
      rows: [{age: 7}, {age: 9}]
"""


@pytest.mark.slow
def test_unit_tests_run_under_dbt_test_and_in_no_build(dbt, project):
    floors = "select greatest(age, {{ setting('min_count') }}) as age from {{ ref('int_rates') }}"
    write(project / "models/intermediate/int_floors.sql", floors)
    write(project / "models/intermediate/unit_tests.yml", UNIT_TEST)

    def unit_results(*arguments):
        outcome = dbt(*arguments)
        assert outcome.success
        return [r.status for r in outcome.result if r.node.resource_type == "unit_test"]

    assert unit_results("build") == []
    assert published_files("out")
    assert unit_results("test", "--select", "test_type:unit") == ["pass"]
    assert unit_results("build", "--select", "int_floors") == []


def test_a_model_with_options_or_a_broken_contract_is_treated_as_dbt_treats_it(
    dbt, project, folder
):
    hook = "{{ config(post_hook='insert into {{ this }} values (2)') }} select 1 as n"
    write(project / "models/marts/hooked.sql", hook)
    write(project / "models/marts/bound.sql", "select null::integer as n")
    write(
        project / "models/marts/bound.yml",
        "models: [{name: bound, config: {contract: {enforced: true}}, columns: "
        "[{name: n, data_type: integer, constraints: [{type: not_null}]}]}]",
    )
    assert not dbt("run", "--select", "hooked bound").success
    assert work(folder, "from hooked order by n") == [(1,), (2,)]
    assert work(folder, "from duckdb_tables() where table_name like 'bound%'") == []
