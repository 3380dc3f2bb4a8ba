"""Numerical kernels over many tables at once, and the DuckDB functions that call them."""

import duckdb

from .abridged import abridged_table
from .arrow import Udf
from .beers import beers, beers_deaths
from .brass import brass
from .columns import Columns, qx_variance
from .complete import cohort_deaths, complete_table
from .correction import corrected_table
from .gamma import gamma_interval
from .imputation import fit_to_totals, hidden_counts
from .kannisto import kannisto, kannisto_held
from .modelled import modelled_tables
from .open_age import open_age_expectancy
from .projection import Projection, project_populations
from .ranks import rank_intervals
from .splitting import split_groups
from .topals import pooled_standard, topals_table
from .trend import rate_trend

LIST, NUMBER, INTEGER, FLAG, TEXT = "DOUBLE[]", "DOUBLE", "INTEGER", "BOOLEAN", "VARCHAR"
GROUPS = "STRUCT(age INTEGER, deaths DOUBLE, population DOUBLE)[]"
MODEL_CELLS = (
    "STRUCT(series INTEGER, parent INTEGER, area INTEGER, period INTEGER, sex INTEGER, "
    "age INTEGER, lower DOUBLE, upper DOUBLE, population DOUBLE, population_error DOUBLE, "
    "parent_rate DOUBLE, parent_variance DOUBLE)[]"
)
YEARLY = "STRUCT(year INTEGER, age INTEGER, deaths DOUBLE, population DOUBLE, basis DOUBLE)[]"
POINTS = "STRUCT(time DOUBLE, deaths DOUBLE, population DOUBLE)[]"
CURVE = {"rates": LIST, "status": TEXT}
TABLE = dict.fromkeys(Columns._fields, LIST) | {"age": "INTEGER[]", "age_width": "INTEGER[]"}

UDFS = [
    Udf(
        abridged_table,
        (GROUPS, NUMBER, NUMBER),
        TABLE | {"high_rate_ages": "INTEGER[]", "status": TEXT},
    ),
    Udf(beers, (LIST, FLAG), LIST),
    Udf(beers_deaths, (LIST, NUMBER), LIST),
    Udf(
        brass,
        (LIST, LIST, INTEGER, INTEGER),
        {"qx": LIST, "variance": LIST, "alpha": NUMBER, "beta": NUMBER, "status": TEXT},
        shared=("fit_from", "fit_to"),
        nulls_as_nan=True,
    ),
    Udf(cohort_deaths, (LIST, NUMBER, NUMBER, FLAG), LIST),
    Udf(complete_table, (LIST, LIST, NUMBER, NUMBER, NUMBER, NUMBER), TABLE),
    Udf(corrected_table, ("INTEGER[]", *[LIST] * 7), TABLE, nulls_as_nan=True),
    Udf(
        fit_to_totals,
        ("UBIGINT[]", LIST, LIST, LIST, "UBIGINT[]", LIST, LIST, "INTEGER[]"),
        {"counts": LIST, "lower": LIST, "upper": LIST},
        ragged=True,
    ),
    Udf(
        hidden_counts,
        (LIST, LIST, LIST, NUMBER),
        {"mean": LIST, "variance": LIST, "expected": LIST},
        ragged=True,
    ),
    Udf(
        kannisto,
        (LIST, INTEGER, INTEGER),
        CURVE,
        shared=("first_age", "start_age"),
        nulls_as_nan=True,
    ),
    Udf(kannisto_held, (LIST, LIST, NUMBER), CURVE, nulls_as_nan=True),
    Udf(
        modelled_tables,
        (MODEL_CELLS, LIST, FLAG),
        TABLE | {"series": "INTEGER[]"},
        shared=("has_parent",),
    ),
    Udf(open_age_expectancy, (NUMBER, NUMBER), NUMBER),
    Udf(pooled_standard, (GROUPS,), LIST),
    Udf(
        project_populations,
        (YEARLY, INTEGER),
        dict.fromkeys(Projection._fields, LIST) | {"year": "INTEGER[]", "age": "INTEGER[]"},
        shared=("groups",),
        nulls_as_nan=True,
    ),
    Udf(rate_trend, (POINTS,), {"rate": NUMBER, "slope": NUMBER}),
    Udf(qx_variance, (NUMBER, NUMBER), NUMBER),
    Udf(split_groups, (GROUPS, LIST), {"deaths": LIST, "population": LIST}),
    Udf(topals_table, (GROUPS, LIST), TABLE | {"status": TEXT}),
    Udf(rank_intervals, (LIST, LIST, "UBIGINT[]"), {"lower": "INTEGER[]", "upper": "INTEGER[]"}),
    Udf(gamma_interval, (NUMBER, NUMBER, NUMBER), {"lower": NUMBER, "upper": NUMBER}),
]


def register(connection: duckdb.DuckDBPyConnection) -> None:
    """Add every function that the connection's database does not have yet."""
    rows = connection.sql("select distinct function_name from duckdb_functions()").fetchall()
    present = {name for (name,) in rows}
    for udf in UDFS:
        if udf.kernel.__name__ not in present:
            udf.register(connection)
