"""`lifetab calibrate`: compute the shipped ratios, levels, error bands, standards and delays."""

import argparse
from pathlib import Path

import pandas as pd
from duckdb import DuckDBPyConnection

from lifetab import scratch
from lifetab.commands import backtest, month_seeds
from lifetab.errors import LifetabError
from lifetab.export.files import write_file

RATIOS = """
    select
        reference_year, coalesce(vintage, reference_year) as vintage, area_key, sex,
        population_group, age, round(ratio, 5) as ratio, round(open_ratio, 5) as open_ratio
    from int_reference_ratios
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

STANDARD_YEAR = 2019
"""The last year before the pandemic."""

STANDARD = f"""
    select sex, age, round(lx, 1) as lx, round(person_years_above) as person_years_above
    from int_complete_tables inner join int_table_plan using (table_id)
    inner join int_series using (series_id)
    where period = '{STANDARD_YEAR}' and area_key = '00' and population_group = 'all'
    order by all
"""

USUAL = """
    select
        area_key, sex, year_to as year, round(ex, 2) as ex,
        round(person_years, -3)::integer as population, round(deaths, -2)::integer as deaths,
        if(area_type = 'nation', round(max(ex) over recent - ex, 2), null) as epidemic
    from int_checked_series
    where population_group = 'all' and year_from = year_to and not is_provisional
        and area_type in ('nation', 'state')
    window recent as (partition by area_key, sex order by year_to range 5 preceding)
    order by all
"""

COUNTIES = """
    select
        area_key, (year_from + year_to) // 2 as year, round(ex - national_ex, 1) as gap,
        round(se_ex, 1) as se_gap, round(people, -2)::integer as population,
        round(deaths / (year_to - year_from + 1), -1)::integer as deaths
    from int_checked_series
    where area_type = 'county' and sex = 'total' and population_group = 'all' and people >= 20000
        and year_from < year_to and ex is not null
    qualify year_to = max(year_to) over (partition by area_key)
    order by all
"""

SIZE_CLASSES = (0, 500_000, 1_000_000)
COVERAGE = 0.9


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", help="folder with raw counts, Census files and official tables")
    parser.add_argument("--seeds", required=True, help="folder to write the CSV files to")


def run(args: argparse.Namespace) -> int:
    seeds = compute(connection := scratch.load(args.input))
    backtest.warn_if_confidential(connection)
    folder = Path(args.seeds)
    for name, frame in seeds.items():
        write_file(folder / f"{name}.csv", frame.to_csv(index=False, lineterminator="\n").encode())
        print(f"{folder / name}.csv: {len(frame):,} rows")
    return 0


def compute(connection: DuckDBPyConnection) -> dict[str, pd.DataFrame]:
    """The seeds, from the loaded input: the shipped ratios play no part."""
    if connection.execute("select 1 from raw.files where is_synthetic").fetchone():
        raise LifetabError("The input is synthetic. Calibration needs real counts and tables.")
    has_months = backtest.has(connection, "monthly_deaths", "cause is null")
    seeds = month_seeds.compute(connection) if has_months else {}
    if backtest.has(connection, "deaths", "len(area_key) = 5 and year_from < year_to"):
        scratch.run(connection, "int_checked_series")
        seeds["usual_county_levels"] = connection.execute(COUNTIES).df()
    if backtest.has(connection, "official_tables") or not seeds:
        seeds |= _from_official_tables(connection)
    return seeds


def _from_official_tables(connection: DuckDBPyConnection) -> dict[str, pd.DataFrame]:
    errors = backtest.errors(connection, {"shipped_ratios": False})
    backtest.rebuild(connection, {"shipped_ratios": False})
    seeds = {
        "calibration_ratios": connection.execute(RATIOS).df(),
        "vintage_levels": connection.execute(LEVELS).df(),
        "error_bands": error_bands(errors),
    }
    # These two stand on the nation's tables by sex for the standard year.
    if (standard := connection.execute(STANDARD).df())["sex"].nunique() == 3:
        seeds["standard_schedule"] = standard
        seeds["usual_life_expectancy"] = connection.execute(USUAL).df()
    return seeds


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
