"""`lifetab backtest`: rebuild official years from the others, replay months, and measure errors."""

import argparse

import pandas as pd
from duckdb import DuckDBPyConnection

from lifetab import scratch
from lifetab.commands import replay
from lifetab.engine import settings
from lifetab.errors import LifetabError
from lifetab.published import UNSAFE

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
    "int_reference_ratios",
    "int_series_vintages",
    "int_old_age_populations",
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


REPLAYS = {
    "nowcasts": "Nowcasts from a past year's first months, minus its final table, in years.",
    "exports": "Nowcasts from each export as it stood, minus the final table, in years.",
    "excess": "Deaths expected from the years before, above those observed, in percent.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", help="folder with raw counts, and official tables or months")
    parser.add_argument("--vars", default="{}", help="settings as YAML, as for a build")
    parser.add_argument(
        "--years",
        type=_years,
        default=range(1900, 2201),
        help="replay the months of these years only, as in 2005-2019",
    )


def _years(text: str) -> range:
    first, _, last = text.partition("-")
    if not (first.isdecimal() and (last or first).isdecimal() and first <= (last or first)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a year, or a range such as 2005-2019")
    return range(int(first), int(last or first) + 1)


def run(args: argparse.Namespace) -> int:
    variables = settings.parse_vars(args.vars)
    connection = scratch.load(args.input, variables)
    tables = {}
    if has(connection, "monthly_deaths", "cause is null"):
        baseline_year = replay.baseline_year(variables)
        for name, table in replay.errors(connection, variables, args.years).items():
            tables[REPLAYS[name]] = replay.summary(name, table, baseline_year)
    try:
        if has(connection, "official_tables") or not tables:
            heading = "Life expectancy at birth, ours minus official, in years."
            tables = {heading: summary(errors(connection, variables))} | tables
    except LifetabError:
        if not tables:
            raise
    if connection.execute("select 1 from raw.files where is_synthetic").fetchone():
        print("SYNTHETIC input: these figures describe no real population.")
    warn_if_confidential(connection)
    for heading, table in tables.items():
        print(heading, table.to_string(index=False, float_format="{:.3f}".format), "", sep="\n")
    print("Nothing was published.")
    return 0


def warn_if_confidential(connection: DuckDBPyConnection) -> None:
    """What is measured from the input's own counts is never protected."""
    if connection.execute("from int_protected_files where is_confidential").fetchall():
        print(UNSAFE)


def has(connection: DuckDBPyConnection, raw_table: str, where: str = "true") -> bool:
    return bool(connection.execute(f"from raw.{raw_table} where {where} limit 1").fetchall())


def errors(connection: DuckDBPyConnection, variables: settings.Settings) -> pd.DataFrame:
    """Ours minus the official life expectancy at 0 and 65, by each route that the input allows.

    No table is ever built from its own year's official table, so one build tests every year.
    """
    scratch.configure(connection, variables)
    scratch.run(connection, SHARED_MODELS)
    forced = variables.get("old_age_method", "auto")
    frames: list[pd.DataFrame] = []
    for route in ROUTES if forced == "auto" else (forced,):
        rebuild(connection, {**variables, "old_age_method": route})
        with_brass = not any((frame["old_age_method"] == "brass").any() for frame in frames)
        frame = connection.execute(ERRORS, {"with_brass": with_brass}).df()
        if len(frame):
            frames.append(frame)
    if not frames:
        raise LifetabError(
            "There is nothing to backtest: no complete table that the input allows has an official "
            "counterpart. Add NCHS life table workbooks, or a plain file with a qx column, for a "
            "year and area that the deaths cover; or deaths by month and age for a finished year "
            "that follows another."
        )
    return pd.concat(frames, ignore_index=True)


def rebuild(connection: DuckDBPyConnection, variables: settings.Settings) -> None:
    """The complete tables by another route, once SHARED_MODELS are built."""
    scratch.configure(connection, variables)
    scratch.run(connection, "int_complete_tables", given=scratch.build_order(SHARED_MODELS))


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
