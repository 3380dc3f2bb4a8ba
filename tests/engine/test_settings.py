import re

import duckdb
import pytest

from lifetab import PROJECT_DIR
from lifetab.cli import main
from lifetab.engine import settings
from lifetab.errors import LifetabError


def test_every_variable_has_a_rule_and_a_row_in_the_manual():
    manual = (PROJECT_DIR / "docs/settings.md").read_text()
    documented = dict(re.findall(r"^\| `([a-z_]+)` \| `([^`]+)` \|", manual, re.MULTILINE))
    assert settings.defaults().keys() == settings.RULES.keys() == documented.keys()
    as_documented = ", ".join(f"{name}: {value}" for name, value in documented.items())
    assert settings.parse_vars(f"{{{as_documented}}}") == settings.defaults()


def test_settings_reach_sql_with_their_types():
    connection = duckdb.connect()
    settings.write(connection, settings.resolve({"min_count": 20, "memory_limit": "1GiB"}))
    row = connection.sql(
        "select min_count, reference_year, typeof(reference_year), conventions, "
        "current_setting('memory_limit') from raw.settings"
    ).fetchall()
    assert row == [(20, None, "INTEGER", "published", "1.0 GiB")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{convention: printed}", "did you mean conventions?"),
        ("{conventions:printed}", "put a space after the colon"),
        ("{colour: red}", "The settings are conventions, "),
        ("{disclosure: Strict}", "must be one of auto, standard, strict, not 'Strict'"),
        ("{smoothing: 'false'}", "must be true or false"),
        ("{pool_years: true}", "must be a whole number"),
        ("{pool_years: 2.5}", "must be a whole number"),
        ("{max_imputed_share: 20}", "must be a number from 0 to 1"),
        ("{max_interval_width: .nan}", "must be a number from 0 up"),
        ("{abridged_open_age: 87}", "a multiple of 5 from 65 to 100, or null"),
        ("{memory_limit: 4}", "a size such as"),
        ("{min_count: -1, baseline_year: 19}", "not 19. The setting min_count"),
        ("printed", "must be a YAML mapping"),
        ("{a: [", "must be a YAML mapping"),
    ],
)
def test_a_bad_setting_is_explained_before_anything_is_written(text, message, tmp_path, capsys):
    assert main(["build", "--output", str(tmp_path / "out"), "--vars", text]) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("source", "output", "message"),
    [
        ("missing", "out", "missing does not exist"),
        ("in/deaths.csv", "out", "deaths.csv is a file"),
        ("in", "in/out", "lies in the input folder"),
        ("in", "final?", "has a question mark"),
        ("", "out", "input folder's name is empty"),
    ],
)
def test_unfit_folders_are_refused(source, output, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").mkdir()
    (tmp_path / "in/deaths.csv").touch()
    with pytest.raises(LifetabError, match=message):
        settings.folders({"LIFETAB_INPUT": source, "LIFETAB_OUTPUT": output})
