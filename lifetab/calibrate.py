"""`lifetab calibrate`: compute the shipped ratios, vintage levels and error bands."""

import argparse
from pathlib import Path

import pandas as pd
from duckdb import DuckDBPyConnection

from lifetab import backtest, scratch
from lifetab.errors import LifetabError

# Brass groups take their oldest ages from a model, so they need no ratios.
RATIOS = """
    select
        reference_year, coalesce(vintage, reference_year) as vintage, area_key, sex,
        population_group, age, round(ratio, 5) as ratio, round(open_ratio, 5) as open_ratio
    from int_reference_ratios
    anti join brass_ranges using (population_group)
    where route = 'calibrated'
    order by all
"""

LEVELS = """
    select
        vintage, area_key, sex, population_group, age, round(level, 5) as level,
        case when vintage = 2020 then round(1e6 / population, 6) end as level_per_million
    from int_old_age_populations
    where year = 2020 and level is not null and population_group = 'all' and len(area_key) = 2
    order by all
"""

SIZE_CLASSES = (0, 500_000, 1_000_000)
COVERAGE = 0.9


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", help="folder with raw counts, Census files and official tables")
    parser.add_argument("--seeds", required=True, help="folder to write the three CSV files to")


def run(args: argparse.Namespace) -> int:
    seeds = compute(scratch.load(args.input))
    folder = Path(args.seeds)
    folder.mkdir(parents=True, exist_ok=True)
    for name, frame in seeds.items():
        frame.to_csv(folder / f"{name}.csv", index=False, lineterminator="\n")
        print(f"{folder / name}.csv: {len(frame):,} rows")
    return 0


def compute(connection: DuckDBPyConnection) -> dict[str, pd.DataFrame]:
    """The three seeds, from the loaded input alone: the shipped ones play no part."""
    if connection.execute("select 1 from raw.files where is_synthetic").fetchone():
        raise LifetabError("The input is synthetic. Calibration needs real counts and tables.")
    errors = backtest.errors(connection, {"shipped_ratios": False})
    return {
        "calibration_ratios": connection.execute(RATIOS).df(),
        "vintage_levels": connection.execute(LEVELS).df(),
        "error_bands": error_bands(errors),
    }


def error_bands(errors: pd.DataFrame) -> pd.DataFrame:
    """The error that nine in ten state tables stay within, by route, age and size of population."""
    is_next_year = (errors["old_age_method"] == "calibrated") & (errors["reference_distance"] == 1)
    rows = errors[
        (errors["area_type"] == "state") & (is_next_year | (errors["old_age_method"] == "vital"))
    ]
    if not is_next_year[rows.index].any():
        raise LifetabError(
            "Error bands need official state tables, with their counts, for two years in a row."
        )
    size_class = pd.cut(
        rows["person_years"], [*SIZE_CLASSES, float("inf")], right=False, labels=SIZE_CLASSES
    )
    groups = rows.assign(population_from=size_class.astype(int)).groupby(
        ["old_age_method", "age", "population_from"]
    )
    bands = groups.agg(
        half_width=("error", lambda error: error.abs().quantile(COVERAGE)),
        bias=("error", "mean"),
        tables=("error", "size"),
        source_years=("year", lambda years: " ".join(map(str, sorted(set(years))))),
    )
    return bands.round(4).reset_index()
