"""One contender's time for 30,000 abridged tables, from the same shuffled rows.

Each starts from the rows in its own kind of table, in memory, and ends with every column at
every age in memory. The time is the median of several runs after a first one.
"""

import json
import sys
import time
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd

from benchmarks import synthetic
from benchmarks.synthetic import GROUP_STARTS, Array

POPULATIONS = 30_000
RUNS = 7

# The macros and the UDF are those of int_abridged_tables and int_table_rows.
QUERY = """
create or replace table result as
with tables as (
    select series_id, abridged_table({{ age_groups() }}, 'nan', 'nan') as life_table
    from counts
    group by series_id
),

table_rows as (
    select series_id, {{ unnest_table('life_table') }}
    from tables
)

select *, ex - {{ z_95() }} * se_ex as ex_lower, ex + {{ z_95() }} * se_ex as ex_upper
from table_rows
"""


def shuffled_rows(populations: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    rows = synthetic.areas(populations, rng).counts(rng.uniform(5e4, 5e5, populations), rng)
    rows["age"] = np.tile(GROUP_STARTS, populations)
    types = {"series_id": "int32", "age": "int32", "deaths": "float64", "population": "float64"}
    rows = rows.rename(columns={"row": "series_id"}).astype(types)
    return rows.sample(frac=1, random_state=rng, ignore_index=True)


def with_lifetab(rows: pd.DataFrame) -> Callable[[], Any]:
    from lifetab import scratch
    from lifetab.engine.project import project

    connection = scratch.connect()
    connection.from_df(rows).create("counts")
    query = project().render(QUERY).sql
    return lambda: connection.execute(query)


def with_numpy(rows: pd.DataFrame) -> Callable[[], Any]:
    columns = {name: rows[name].to_numpy() for name in rows}
    return lambda: bare_numpy(**columns)


def bare_numpy(series_id: Array, age: Array, deaths: Array, population: Array) -> dict[str, Array]:
    """The same arithmetic for one known grid, with no checks and no special cases."""
    order = np.lexsort((age, series_id)).reshape(-1, len(GROUP_STARTS))
    deaths = deaths[order]
    rate = deaths / population[order]
    width = np.append(np.diff(GROUP_STARTS), 0)
    share = np.where(GROUP_STARTS == 0, 0.1, 0.5)
    qx = width * rate / (1 + (1 - share) * width * rate)
    qx[:, -1] = 1
    lx = np.full(qx.shape, 100_000.0)
    lx[:, 1:] *= np.cumprod(1 - qx[:, :-1], axis=1)
    dx = lx * qx
    years = width * (lx - dx + share * dx)
    years[:, -1] = lx[:, -1] / rate[:, -1]
    above = np.cumsum(years[:, ::-1], axis=1)[:, ::-1]
    ex = above / lx
    var_qx = qx**2 * (1 - qx) / np.maximum(deaths, 1)
    terms = ((1 - share) * width + np.roll(ex, -1, axis=1)) ** 2 * var_qx
    terms[:, -1] = 1 / (rate[:, -1] ** 2 * deaths[:, -1])
    se_ex = np.sqrt(np.cumsum((lx**2 * terms)[:, ::-1], axis=1)[:, ::-1]) / lx
    return {
        "qx": qx,
        "lx": lx,
        "dx": dx,
        "person_years": years,
        "person_years_above": above,
        "ex": ex,
        "se_qx": np.sqrt(var_qx),
        "se_ex": se_ex,
        "ex_lower": ex - 1.96 * se_ex,
        "ex_upper": ex + 1.96 * se_ex,
    }


def with_lifetables(rows: pd.DataFrame) -> Callable[[], Any]:
    """It takes every row for a single age and gives no intervals: only its time compares."""
    polars, lifetables = import_module("polars"), import_module("lifetables")
    frame = polars.from_pandas(rows).lazy()
    rate = polars.col("deaths") / polars.col("population")
    return lambda: lifetables.create_life_table(frame, by=["series_id"], m=rate).collect()


def main(contender: str) -> None:
    prepare = {"lifetab": with_lifetab, "numpy": with_numpy, "lifetables": with_lifetables}
    compute = prepare[contender](shuffled_rows(POPULATIONS))
    compute()
    times = []
    for _ in range(RUNS):
        start = np.array([time.perf_counter(), time.process_time()])
        compute()
        times.append(np.array([time.perf_counter(), time.process_time()]) - start)
    seconds, cpu_seconds = np.median(times, axis=0)
    print(json.dumps({"seconds": seconds, "cpu_seconds": cpu_seconds}))


if __name__ == "__main__":
    main(sys.argv[1])
