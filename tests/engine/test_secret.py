"""The secret behind protected counts: made once, kept private, and never changed unnoticed."""

import os

import duckdb
import pytest

from lifetab import scratch
from lifetab.engine import secret
from lifetab.engine.publishing import Mart, Output
from lifetab.errors import LifetabError
from tests.support.schedules import counts, write


@pytest.fixture
def kept(tmp_path, monkeypatch):
    monkeypatch.delenv(secret.VARIABLE)
    monkeypatch.setattr(secret, "path", lambda: tmp_path / "settings/secret")
    return tmp_path / "settings/secret"


def publish(folder, is_public=False):
    source = write(folder / "in", counts=[counts("OH", size=500, is_public=is_public)])
    built = scratch.build(source, {"disclosure": "auto"}, "build_info")
    output = Output(folder / "out")
    output.claim()
    try:
        output.publish(built, [Mart("build_info")])
    finally:
        output.release()
    return duckdb.sql(f"select secret_id from '{folder}/out/parquet/build_info.parquet'").fetchall()


def test_a_secret_is_made_when_first_needed_and_then_kept(tmp_path, kept):
    assert publish(tmp_path, is_public=True) == [(None,)]
    assert not kept.exists()
    assert publish(tmp_path) == publish(tmp_path) != [(None,)]
    assert kept.stat().st_mode & 0o077 == 0 or os.name == "nt"  # there, the profile is private
    files = (path for path in (tmp_path / "out").rglob("*") if path.is_file())
    assert not any(kept.read_bytes() in path.read_bytes() for path in files)
    kept.unlink()
    with pytest.raises(LifetabError, match="was protected with another secret"):
        publish(tmp_path)


def test_nothing_is_published_without_a_secret_that_lasts(tmp_path, kept, monkeypatch):
    kept.parent.write_text("a file in the folder's place")
    with pytest.raises(LifetabError, match="could not be kept"):
        publish(tmp_path)
    monkeypatch.setenv(secret.VARIABLE, "1234")
    with pytest.raises(LifetabError, match="could be guessed"):
        publish(tmp_path)
