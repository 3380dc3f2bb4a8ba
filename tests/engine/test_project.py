"""The scratch engine and the settings, in a clone that a user has added to."""

import shutil

import pytest

from lifetab import PROJECT_DIR, scratch
from lifetab.commands import backtest
from lifetab.engine import settings
from lifetab.engine.expectations import LAYERS, layer_of
from lifetab.engine.project import Project, RenderError, checked_after, project
from lifetab.errors import LifetabError
from tests.engine.users_files import add_users_files


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    root = tmp_path_factory.mktemp("clone")
    shutil.copy(PROJECT_DIR / "dbt_project.yml", root)
    for name in ("macros", "models", "seeds"):
        shutil.copytree(PROJECT_DIR / name, root / name)
    add_users_files(root)
    return Project(root)


def test_every_model_is_known_as_lifetabs_own():
    """A new mart belongs in tests/dbt/check_marts.sql, and a model of faults needs `no_faults`."""
    paths = sorted(PROJECT_DIR.glob("models/**/*.sql"))
    assert project().own_models == [path.stem for path in paths]
    assert project().fault_models == [path.stem for path in paths if path.stem.endswith("_faults")]


@pytest.mark.parametrize("layer", LAYERS)
def test_each_model_lies_upstream_of_its_layers_check(layer):
    """One that does not belongs in tests/dbt/check_<layer>.sql."""
    models = {name for name in project().models if layer_of(project().folders(name)) == layer}
    assert models - project().lineage(checked_after(layer)) == set()
    assert [name for name in models if not project().expectations(name)] in ([], ["data_quality"])


def test_a_scratch_build_runs_the_same_sql_in_the_clone(clone, monkeypatch):
    order, partial = scratch.build_order(), scratch.build_order("life_tables")
    monkeypatch.setattr(scratch, "project", lambda: clone)
    assert (scratch.build_order(), scratch.build_order("life_tables")) == (order, partial)
    assert all(clone.model(name) == project().model(name) for name in clone.own_models)


def test_a_users_model_is_built_on_request_if_it_needs_no_dbt(clone, monkeypatch):
    monkeypatch.setattr(scratch, "project", lambda: clone)
    connection = scratch.connect()
    scratch.run(connection, ["versioned_v1", "int_seismic_faults"])
    assert connection.sql("from versioned_v1, int_seismic_faults").fetchall() == [
        (1, "San Andreas")
    ]
    with pytest.raises(RenderError, match="mine cannot be built without dbt"):
        scratch.run(connection, "mine")


def test_a_variable_that_the_project_declares_or_reads_is_no_setting(clone):
    own = {"since": 1, "colour": 2, "factor": 3}
    assert settings.resolve(own, clone.root) == settings.resolve({})
    for name, message in (("min_cuont", "did you mean min_count"), ("shade", "no setting 'shade'")):
        with pytest.raises(LifetabError, match=message):
            settings.resolve({name: 1}, clone.root)


def test_the_project_file_may_scope_a_setting_but_not_misspell_one(tmp_path):
    def resolve(line):
        text = (PROJECT_DIR / "dbt_project.yml").read_text()
        (tmp_path / "dbt_project.yml").write_text(text.replace("\nvars:\n", f"\nvars:\n  {line}\n"))
        return settings.resolve({}, tmp_path)

    assert resolve("lifetab: {min_count: 20}")["min_count"] == 20
    assert resolve("reference_state: OH") == settings.resolve({})
    with pytest.raises(LifetabError, match="did you mean min_count"):
        resolve("min_cuont: 20")


def test_no_model_that_the_backtests_routes_share_reads_the_route():
    shared = scratch.build_order(backtest.SHARED_MODELS)
    reading = {name for name in project().models if "old_age_method" in project().model(name).sql}
    assert "int_table_plan" in reading
    assert not reading & {*shared}
