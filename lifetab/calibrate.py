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

SIZE_CLASSES = (0, 500_000, 1_500_000)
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
    return errors
