"""Each kind of expectation passes good rows and names a bad one."""

import re

import duckdb
import pytest

from lifetab.engine import settings
from lifetab.engine.expectations import Suite, Table, check, checking, validator
from lifetab.engine.expectations.suites import BETWEEN, Expectation
from lifetab.errors import LifetabError

SUITE = Suite(
    layer="rates",
    keys=["table_id", "age"],
    not_null=["sex"],
    finite=["qx", "deaths"],
    finite_or_null=["se"],
    positive=["deaths"],
    between={"qx": [0, 1], "se": [0, None]},
    in_set={"sex": ["male", "female"], "is_built": [True]},
    holds={"error_is_below_the_estimate": "se is null or se < qx + age"},
    row_count="select 10",
)


@pytest.fixture(params=["small", "large"])
def connection(request, monkeypatch):
    if request.param == "large":
        monkeypatch.setattr(checking, "FEW_ROWS", 0)
    connection = duckdb.connect()
    connection.execute(
        "create table rates as select 'O''Brien' as table_id, range as age, 'male' as sex, "
        "true as is_built, range / 9 as qx, 5::double as deaths, "
        "case when range > 0 then 0.01::double end as se from range(10)"
    )
    return connection


def failures(connection, suite=SUITE):
    [results] = check(connection, [Table("rates", suite)])
    return [message for result in results for message in result.messages]


def test_good_rows_pass_every_expectation(connection):
    [results] = check(connection, [Table("rates", SUITE)])
    assert [result.failure_count for result in results] == [0] * 9


@pytest.mark.parametrize(
    ("change", "expectation", "shown"),
    [
        ("qx = 'nan'", "qx is finite, at least 0, at most 1", "qx = nan"),
        ("qx = 1.001", "qx is finite, at least 0, at most 1", "qx = 1.001"),
        ("deaths = null", "deaths is finite, above 0", "deaths = null"),
        ("deaths = 'inf'", "deaths is finite, above 0", "deaths = inf"),
        ("deaths = 0", "deaths is finite, above 0", "deaths = 0.0"),
        ("se = 'nan'", "se is finite, at least 0, or null", "se = nan"),
        ("se = '-inf'", "se is finite, at least 0, or null", "se = -inf"),
        ("sex = null", "sex is not null", "sex = null"),
        ("sex = 'both'", "sex is one of male, female", "sex = both"),
        ("is_built = false", "is_built is one of true", "is_built = false"),
        ("se = 99, qx = 0.5", "error is below the estimate", "qx = 0.5, se = 99.0"),
        ("qx = null", "error is below the estimate", "qx = null, se = 0.01"),
    ],
)
def test_a_bad_value_is_named_with_its_table_and_age(
    connection, monkeypatch, change, expectation, shown
):
    monkeypatch.setattr(checking, "CHUNK_ROWS", 6)
    connection.execute(f"update rates set {change} where age = 7")
    assert (
        f'rates (rates layer) fails the expectation "{expectation}": 1 of 10 rows, '
        f"such as table_id = O'Brien, age = 7, {shown}."
    ) in failures(connection)


def test_failures_are_counted_over_all_chunks(connection, monkeypatch):
    monkeypatch.setattr(checking, "CHUNK_ROWS", 4)
    connection.execute("update rates set deaths = -1")
    [failure] = failures(connection)
    assert "10 of 10 rows" in failure
    assert failure.count("deaths = -1") == checking.EXAMPLES


def test_a_repeated_key_is_named(connection):
    connection.execute("update rates set age = 8 where age = 9")
    [failure] = failures(connection)
    assert failure.endswith("1 repeated, such as table_id = O'Brien, age = 8.")


@pytest.mark.parametrize(
    ("change", "differing"),
    [
        ("update rates set qx = qx", None),
        ("update rates set qx = qx * (1 + 1e-12)", None),
        ("update rates set qx = qx * 1.001 where age = 7", 1),
        ("update rates set qx = 'nan' where age = 7", 1),
        ("update rates set age = 15 - age where age in (7, 8)", 2),
        ("delete from rates where age = 7", 1),
        ("insert into rates from rates where age = 7 union all from rates where age = 7", 1),
    ],
)
def test_a_copy_is_held_to_the_same_sums(connection, change, differing):
    connection.execute(f"create table source as from rates; {change}")
    identity = {"by": ["age"], "of": ["qx"], "equal": "select age, qx from source", "copied": True}
    found = failures(connection, Suite("rates", sums={"q_is_kept": identity}))
    counts = [int(re.search(r"(\d+) sums differ, such as age = 7", text)[1]) for text in found]
    assert counts == ([differing] if differing else [])


@pytest.mark.parametrize(("change", "name"), [("qx = 0", "q rises"), ("deaths = 0", "some die")])
def test_conditions_with_and_without_a_window_are_both_checked(connection, change, name):
    holds = {"q_rises": "qx > lag(qx, 1, -1) over (order by age)", "some_die": "deaths > 0"}
    assert failures(connection, Suite("rates", holds=holds)) == []
    connection.execute(f"update rates set {change} where age = 7")
    [failure] = failures(connection, Suite("rates", holds=holds))
    assert f'"{name}": 1 of 10 rows' in failure


def test_a_column_of_nulls_passes_only_where_null_is_allowed(connection):
    connection.execute("update rates set se = null, sex = null")
    [failure] = failures(connection)
    assert '"sex is not null": 10 of 10 rows' in failure


def test_an_empty_table_fails_where_rows_are_expected(connection):
    connection.execute("delete from rates")
    assert failures(connection)[0].endswith("it has 0 rows, not 10.")
    assert '"is not empty"' in failures(connection, Suite("rates", may_be_empty=False))[0]
    assert failures(connection, Suite("rates", finite=["qx"])) == []
    assert failures(connection, Suite("rates", not_empty_if="from range(0)")) == []
    assert '"is not empty"' in failures(connection, Suite("rates", not_empty_if="from range(1)"))[0]


def test_a_check_that_cannot_run_is_an_error_not_a_pass(connection):
    with pytest.raises(LifetabError, match="could not run a check"):
        validator.unexpected(["male"], Expectation("", "", BETWEEN, {"min_value": 0}))
    [failure] = failures(connection, Suite("rates", finite=["misspelt"]))
    assert failure.startswith('rates (rates layer) fails the expectation "can be checked"')


def test_of_tables_that_are_judged_together_only_the_bad_one_fails(connection):
    connection.execute("create table bad as select * replace (-qx as qx) from rates")
    suite = Suite("rates", between={"qx": [0, 1]})
    found = check(connection, [Table(name, suite) for name in ("rates", "bad", "rates")])
    assert [sum(result.failure_count for result in results) for results in found] == [0, 9, 0]


@pytest.mark.parametrize("name", ["deaths", "infant_deaths", "value", "lower", "upper", "imputed"])
def test_a_small_count_is_masked(connection, name):
    settings.write(connection, settings.resolve({"min_count": 5}))
    connection.execute(
        f'create or replace table rates as select unnest([0, 1, 4.5, 5])::double as "{name}"'
    )
    [failure] = failures(connection, Suite("counts", between={name: [9, None]}))
    assert re.findall(rf"{name} = ([^;]+)[;.]", failure) == ["0.0", "(under 5)", "(under 5)", "5.0"]


def test_under_strict_disclosure_a_failure_has_only_keys(connection):
    settings.write(connection, settings.resolve({"disclosure": "strict"}))
    connection.execute("delete from rates where age > 2; update rates set age = 1 where age = 0")
    suite = Suite(
        "counts",
        keys=["age"],
        between={"deaths": [6, None]},
        sums={"deaths_are_kept": {"by": ["age"], "of": ["deaths"], "equal": "select 1, 7"}},
        row_count="select 4",
    )
    assert [failure.split('": ')[1] for failure in failures(connection, suite)] == [
        "it has fewer than 10 rows, not fewer than 10.",
        "fewer than 10 repeated, such as age = 1.",
        "fewer than 10 sums differ, such as age = 1.",
        "fewer than 10 of fewer than 10 rows, such as age = 1.",
    ]
