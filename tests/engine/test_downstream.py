"""Another dbt project reads the published database, set up as the manual says."""

import re
import subprocess
import sys

import duckdb

from lifetab import PROJECT_DIR
from lifetab.published import open_published


def test_a_dbt_project_reads_the_output_as_a_source(demo_output, tmp_path):
    manual = (PROJECT_DIR / "docs/bi-tools.md").read_text()
    profile, sources = re.findall(r"```yaml\n(.*?)```", manual, re.DOTALL)
    (tmp_path / "models").mkdir()
    for name, text in {
        "dbt_project.yml": "{name: my_project, profile: my_project}",
        "profiles.yml": profile.replace("/path/to/out", str(demo_output)),
        "models/sources.yml": sources,
        "models/mine.sql": "{{ config(materialized='table') }} "
        "select count(*) from {{ source('lifetab', 'life_expectancy') }}",
    }.items():
        (tmp_path / name).write_text(text)

    # A process of its own has none of lifetab's UDFs or patches.
    options = ["--no-send-anonymous-usage-stats", "--no-write-json", "--profiles-dir=."]
    command = [sys.executable, "-c", "from dbt.cli.main import cli; cli()", "run", *options]
    with open_published(demo_output) as marts:
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        expected = marts.sql("select count(*) from life_expectancy").fetchall()
    assert result.returncode == 0, result.stdout
    with duckdb.connect(tmp_path / "my_project.duckdb") as connection:
        assert connection.sql("from mine").fetchall() == expected != [(0,)]
