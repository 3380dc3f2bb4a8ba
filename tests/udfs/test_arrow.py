"""The layer between DuckDB's batches and the kernels' matrices."""

import duckdb
import numpy as np
import pytest

import udfs
from udfs.arrays import Lists
from udfs.arrow import Udf


def scaled(values, factor, power):
    assert isinstance(power, int)
    return values**power * factor[:, None]


def doubled(values):
    return {"values": Lists(2 * values.values, values.offsets), "length": values.lengths}


def products(pairs):
    return pairs["a"] * pairs["b"]


@pytest.fixture(scope="module")
def toys():
    connection = duckdb.connect()
    Udf(scaled, ("DOUBLE[]", "DOUBLE", "INTEGER"), "DOUBLE[]", shared=("power",)).register(
        connection
    )
    returns = {"values": "DOUBLE[]", "length": "INTEGER"}
    Udf(doubled, ("DOUBLE[]",), returns, ragged=True, nulls_as_nan=True).register(connection)
    Udf(products, ("STRUCT(a DOUBLE, b DOUBLE)[]",), "DOUBLE[]").register(connection)
    connection.execute(
        "create table lists as select i, (i % 3)::int as power, "
        "case when i % 11 > 0 then range(i, i + i % 7)::double[] end as items from range(5000) t(i)"
    )
    return connection


def test_rows_of_mixed_lengths_and_parameters_keep_their_own_results(toys):
    rows = toys.sql("select i, power, items, scaled(items, i, power) from lists").fetchall()
    assert len(rows) == 5000
    for i, power, items, result in rows:
        assert result == (None if items is None else [item**power * i for item in items])


def test_a_ragged_kernel_gets_values_and_offsets(toys):
    for items, result in toys.sql(
        "select items, doubled(items) from lists where i % 11 > 0"
    ).fetchall():
        assert result == {"values": [2 * item for item in items], "length": len(items)}


def test_a_list_of_structs_arrives_as_matrices(toys):
    query = "select items, products([{'a': x, 'b': 3} for x in items]) from lists where i % 11 > 0"
    for items, result in toys.sql(query).fetchall():
        assert result == [3 * item for item in items]


def test_a_null_in_a_list_is_refused_unless_declared(toys):
    with pytest.raises(duckdb.Error, match="scaled: the list values holds a null"):
        toys.sql("select scaled([1, null], 1, 1)").fetchall()
    first, second = toys.execute("select doubled([1, null]).values").fetchone()[0]
    assert first == 2
    assert np.isnan(second)


def test_a_list_with_an_age_missing_is_refused(call):
    with pytest.raises(duckdb.Error, match="qx has 120 values, not 121"):
        call("cohort_deaths", [0.1] * 120, 1000.0, 10.0, False)


def test_a_second_connection_to_one_database_can_register(connection):
    cursor = connection.cursor()
    udfs.register(cursor)
    assert cursor.execute("select qx_variance(0.5, 10)").fetchone() == (0.0125,)
