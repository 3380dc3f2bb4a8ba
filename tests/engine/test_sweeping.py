"""A working table goes when its last reader is done, and no sooner."""

import duckdb
import pytest

from lifetab.engine.sweeping import Sweeper


def model(name, *parents, layer="intermediate", materialized="table"):
    return {
        "resource_type": "model",
        "package_name": "lifetab",
        "fqn": ["lifetab", layer, name],
        "schema": "main",
        "alias": name,
        "config": {"materialized": materialized},
        "depends_on": {"nodes": list(parents)},
    }


def check(name, kind="expectations", **arguments):
    return {
        "resource_type": "test",
        "package_name": "lifetab",
        "fqn": ["lifetab", "test"],
        "config": {},
        "attached_node": name,
        "test_metadata": {"name": kind, "kwargs": arguments},
        "depends_on": {"nodes": [name]},
    }


CHAIN = {"a": model("a"), "b": model("b", "a"), "c": model("c", "b", layer="marts")}
CHAIN |= {f"check_{name}": check(name) for name in "abc"}


def tables_left(folder, changes, checked="abc", kept=()):
    """After each check, and then after publishing."""
    connection, sweeper = duckdb.connect(), Sweeper(CHAIN | changes, kept, folder)
    connection.execute(";".join(f"create table {name} (n integer)" for name in "abc"))
    left = []
    for step, name in [*((sweeper.checked, name) for name in checked), (sweeper.published, "c")]:
        step(connection, "main", name)
        left.append("".join(name for (name,) in connection.execute("show tables").fetchall()))
    return left


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, ["abc", "bc", "c", ""]),
        ({"b": model("b", "a", materialized="view")}, ["abc", "abc", "bc", "b"]),
        ({"c": model("c", "b", layer="marts", materialized="view")}, ["abc", "bc", "bc", "c"]),
        ({"check_c": check("c", sums={"kept": {"equal": "from\nA"}})}, ["abc", "abc", "c", ""]),
        ({"users_test": check("a", "not_null")}, ["abc", "abc", "ac", "a"]),
        ({"mine": model("mine", "b", layer="own")}, ["abc", "bc", "bc", "b"]),
    ],
    ids=["tables", "a view", "a view to publish", "named by a check", "a user's test", "and model"],
)
def test_a_table_lasts_as_long_as_its_readers(tmp_path, changes, expected):
    assert tables_left(tmp_path, changes) == expected


def test_a_model_with_two_checks_is_done_after_both(tmp_path):
    left = tables_left(tmp_path, {"second": check("b", "no_faults")}, "abbc")
    assert left == ["abc", "abc", "bc", "c", ""]


def test_what_the_summary_or_a_macro_names_is_kept(tmp_path):
    assert tables_left(tmp_path, {}, kept=["b"])[-1] == "b"
    (tmp_path / "macros").mkdir()
    (tmp_path / "macros/mine.sql").write_text("from a, {{ ref('b') }}")
    assert tables_left(tmp_path, {})[-1] == "a"


def test_the_raw_deaths_go_after_the_last_check_that_names_them(tmp_path):
    nodes = CHAIN | {"a": model("a", "source.lifetab.raw.deaths")}
    nodes["check_b"] = check("b", row_count="select count(*) from raw.deaths")
    connection, sweeper = duckdb.connect(), Sweeper(nodes, (), tmp_path)
    connection.execute("create schema raw; create table raw.deaths (n integer)")
    for name, expected in (("a", 1), ("b", 0)):
        sweeper.checked(connection, "main", name)
        assert len(connection.execute("from duckdb_tables()").fetchall()) == expected
