import json

import pytest

from lifetab.engine import artifacts
from lifetab.errors import LifetabError


def write_manifest(folder, project):
    folder.mkdir(parents=True)
    (folder / "manifest.json").write_text(json.dumps({"metadata": {"project_name": project}}))


def test_another_projects_artifacts_are_not_replaced(tmp_path):
    write_manifest(tmp_path / "target", "lifetab")
    write_manifest(tmp_path / "out/dbt", "theirs")
    with pytest.raises(LifetabError, match="another dbt project"):
        artifacts.keep(tmp_path / "target", tmp_path / "out")
    assert "theirs" in (tmp_path / "out/dbt/manifest.json").read_text()


def test_a_run_without_results_leaves_none_of_an_earlier_run(tmp_path):
    write_manifest(tmp_path / "out/dbt", "lifetab")
    (tmp_path / "out/dbt/run_results.json").write_text("{}")
    artifacts.keep(tmp_path / "target", tmp_path / "out")
    assert not any((tmp_path / "out/dbt").iterdir())
