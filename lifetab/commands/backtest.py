"""`lifetab backtest`: rebuild each official year from the others and measure the error."""

import argparse

import pandas as pd
from duckdb import DuckDBPyConnection

from lifetab import scratch
from lifetab.engine import settings
from lifetab.errors import LifetabError

ROUTES = ("medicare", "prior_ratio", "calibrated", "vital")

# Nothing up to these models depends on the route, so they are built once for all routes.
SHARED_MODELS = (
    "int_official_tables",
    "int_series",
    "int_complete_series",
    "int_deaths_adjusted",
    "int_infant_mortality",
    "int_vital_rates",
    "int_medicare_blend",
    "int_ratios_shrunk",
    "int_reference_years",
    "int_vintage_factors",
)

ERRORS = """
    select
        plan.old_age_method, series.year_to as year, series.area_type, series.area_name,
        series.sex, series.population_group, series.person_years, plan.reference_distance,
        plan.table_id, ours.age, ours.ex - official.ex as error
    from int_table_plan as plan
    inner join int_series as series using (series_id)
    inner join int_complete_tables as ours using (table_id)
    inner join int_official_tables as official using (series_id, age)
    where ours.age in (0, 65) and official.ex is not null
        -- A Brass table is judged once, on the best route of its standard that the input allows.
        and (plan.old_age_method != 'brass' or $with_brass)
    order by plan.table_id, ours.age
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", help="folder with raw counts and official life tables")
    parser.add_argument("--vars", default="{}", help="settings as YAML, as for a build")


def run(args: argparse.Namespace) -> int:
    variables = settings.parse_vars(args.vars)
    connection = scratch.load(args.input, variables)
    table = errors(connection, variables)
    print("Life expectancy at birth, ours minus official, in years. Nothing was published.")
    if connection.execute("select 1 from raw.files where is_synthetic").fetchone():
        print("SYNTHETIC input: these figures describe no real population.")
    print(summary(table).to_string(index=False, float_format="{:.3f}".format))
    return 0


def errors(connection: DuckDBPyConnection, variables: settings.Settings) -> pd.DataFrame:
    """Ours minus the official life expectancy at 0 and 65, by each route that the input allows.

    No table is ever built from its own year's official table, so one build tests every year.
    """
    scratch.configure(connection, variables)
    scratch.run(connection, SHARED_MODELS)
    forced = variables.get("old_age_method", "auto")
    frames: list[pd.DataFrame] = []
    for route in ROUTES if forced == "auto" else (forced,):
        scratch.configure(connection, {**variables, "old_age_method": route})
        scratch.run(connection, "int_complete_tables", given=SHARED_MODELS)
        with_brass = not any((frame["old_age_method"] == "brass").any() for frame in frames)
        frame = connection.execute(ERRORS, {"with_brass": with_brass}).df()
        if len(frame):
            frames.append(frame)
    if not frames:
        raise LifetabError(
            "There is nothing to backtest: no complete table that the input allows has an official "
            "counterpart. Add NCHS life table workbooks, or a plain file with a qx column, for a "
            "year and area that the deaths cover."
        )
    return pd.concat(frames, ignore_index=True)


def summary(table: pd.DataFrame) -> pd.DataFrame:
    """Bias, mean and worst error at birth, by route, kind of area and year."""
    at_birth = table[table["age"] == 0].assign(size=lambda rows: rows["error"].abs())
    groups = at_birth.groupby(["old_age_method", "area_type", "year"])
    result = groups.agg(
        tables=("error", "size"),
        bias=("error", "mean"),
        mean_error=("size", "mean"),
        worst_error=("size", "max"),
    )
    worst = at_birth.loc[groups["size"].idxmax()]
    names = worst["area_name"] + ", " + worst["sex"] + ", " + worst["population_group"]
    result["worst_table"] = names.str.removesuffix(", all").to_numpy()
    return result.reset_index().rename(columns={"old_age_method": "route", "area_type": "areas"})
