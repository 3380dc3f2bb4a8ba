import duckdb
import pytest

import udfs


@pytest.fixture(scope="module")
def connection():
    with duckdb.connect() as connection:
        udfs.register(connection)
        yield connection


@pytest.fixture(scope="module")
def call(connection):
    """`call(name, *arguments)` runs a UDF through SQL on one table."""

    def call(name, *arguments):
        values = [a.tolist() if hasattr(a, "tolist") else a for a in arguments]
        marks = ", ".join("?" * len(values))
        return connection.execute(f"select {name}({marks})", values).fetchone()[0]

    return call
