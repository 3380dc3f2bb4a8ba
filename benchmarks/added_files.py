"""More true input never harms: add real files one at a time, in random orders, and look.

python -m benchmarks.added_files DATA --orders 40
"""

import argparse
import random
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import pandas as pd
from duckdb import DuckDBPyConnection

from lifetab import scratch

FINAL = (
    "wonder/state/final_*",
    "wonder/state/bridged_*",
    "wonder/state/both_sexes_*",
    "wonder/births/births_2007_2024_state_year.csv",
    "census/state_civilian/*202[2-3]*",
    "long_series/age1/*",
    "monthly/state_age5/2018_2021_*",
)
"""The final files, which make the figures that the others are set against."""

# Each entry is drawn from equally often. A pattern in a tuple is added whole, in one step.
SOURCES: tuple[str | tuple[str], ...] = (
    *(f"wonder/state/final_2018_2021_{name}.txt" for name in ("sex_age1", "sex_age5", "sex_age10")),
    "wonder/state/final_2018_2021_*totals.txt",
    "wonder/state/final_2023_*",
    "wonder/state/bridged_*age*",
    "wonder/state/bridged_*",
    "wonder/state/provisional_*age*",
    "wonder/state/provisional_*",
    "wonder/state/both_sexes_*",
    "wonder/births/births_2007_2024_*",
    "wonder/national/deaths_*",
    "wonder/national/c*_201[04]_*",
    "long_series/age1/*",
    "census/state_civilian/*",
    "census/state_alldata6/*",
    "census/state_syasex/*",
    ("census/state_syasex/*2021*",),
    "census/national/*.csv",
    "monthly/state_age5/20*",
    ("monthly/state_age5/2018_2021_*",),
    ("monthly/state_age5/2022_2023_*",),
    "monthly/state_all_ages/20[12][089123]*",
    "monthly/national_age1/20[12][089124]*",
    "published/state_2018_2020_qx.csv",
)

FIGURES = """
select table_id, area_type, is_preferred, ex_at_birth as ex, expected_error,
    table_id in (select table_id from int_cautions) as has_caution
from int_tables left join (from int_expected_errors where age = 0) using (table_id)
where is_built
"""

# Rates are on a scale on which 0.5 is 3%.
OTHER_FIGURES = """
select concat_ws('_', period, area_code, sex, population_group, cause, measure) as table_id,
    area_type, true as is_preferred, ln(value) / 0.06 as ex, caution is not null as has_caution,
    if(is_count_exact, 0, se / value / 0.06) as expected_error
from mortality_rates where deaths >= 100
union all
select concat_ws('_', end_month, area_code, sex, population_group, 'rolling'), area_type, true, ex,
    caution is not null, se_ex
from rolling_life_expectancy
union all
select concat_ws('_', year, month, area_code, sex, population_group, 'excess'), area_type, true,
    ln(observed) / 0.06, caution is not null, (1 - completeness) / 0.06
from excess_deaths where age_band = 'all' and observed >= 100
"""
TABLES = ("int_cautions", "int_expected_errors")
MARTS = (*TABLES, "mortality_rates", "rolling_life_expectancy", "excess_deaths")

# Each count in a file of the release that was used, against the cells that fill its ages.
OUT_OF_BOUNDS = """
with given as (
    from stg_counts where measure = 'deaths' and month = 0 and not is_partial and upper is not null
    union all by name
    from stg_counts where measure = 'population' and status = 'exact'
        and universe = 'resident' and age >= 0
        and coalesce(vintage >= year_to, true)  -- a repeated one is projected
)
select any_value(given.series_id), given.measure, given.age, given.age_end,
    given.lower, given.upper, sum(counts.value) as found
from given inner join int_counts as counts
    on given.series_id = counts.series_id and given.measure = counts.measure
    and given.age <= counts.age and given.age_end >= counts.age_end
    and (given.population_group = 'all' or given.race_basis = counts.race_basis)
    and if(
        given.measure = 'deaths',
        given.is_provisional = counts.is_provisional
            and (not given.is_provisional or given.data_as_of = counts.data_as_of),
        coalesce(given.vintage, given.year_to) = coalesce(counts.vintage, given.year_to)
            and given.year_from = given.year_to
    )
group by given.series_id, given.file_id, given.measure, given.age, given.age_end,
    given.lower, given.upper
having sum(counts.age_end - counts.age) = given.age_end - given.age
    and found not between given.lower - 0.01 and given.upper + 0.01
"""


def build(data: Path, files: Iterable[Path]) -> DuckDBPyConnection:
    with tempfile.TemporaryDirectory() as folder:
        for file in files:
            shutil.copyfile(file, Path(folder, "-".join(file.relative_to(data).parts)))
        return scratch.build(folder, select=TABLES)


def build_matching(data: Path, patterns: Iterable[str]) -> DuckDBPyConnection:
    return build(data, {file for pattern in patterns for file in data.glob(pattern)})


def figures_of(built: DuckDBPyConnection) -> pd.DataFrame:
    scratch.complete(built, MARTS)
    return (
        built.execute(f"{FIGURES} union all by name ({OTHER_FIGURES})").df().set_index("table_id")
    )


def draw(
    data: Path, seed: int, steps: int, sources: Sequence[str | tuple[str]] = SOURCES
) -> Iterator[list[Path]]:
    """The files that each step adds."""
    chance = random.Random(seed)
    for source in chance.sample(sources, steps):
        if isinstance(source, tuple):
            yield sorted(data.glob(source[0]))
        else:
            yield [chance.choice(sorted(data.glob(source)))]


def harms(data: Path, steps: Iterable[list[Path]], final: pd.DataFrame) -> Iterator[list[str]]:
    """For each step, the figures lost, counts out of bounds, and figures too far from `final`."""
    files: set[Path] = set()
    before: set[str] = set()
    for added in steps:
        files |= set(added)
        with build(data, files) as built:
            figures = figures_of(built)
            outside = built.execute(OUT_OF_BOUNDS).fetchall()
        quoted = figures.query("area_type == 'state' and is_preferred and not has_caution")
        distance = (quoted["ex"] - final["ex"].reindex(quoted.index)).abs()
        far = distance[distance > (2 * quoted["expected_error"]).fillna(0).clip(lower=0.5)]
        found: dict[str, Sequence[object]] = {
            "figures lost": sorted(before - set(figures.index)),
            "counts out of bounds": outside,
            "figures too far off": list(far.round(2).nlargest(len(far)).items()),
        }
        # A corrected table gives way to a complete one, and otherwise stands with the abridged one.
        before = {name for name in figures.index if not name.endswith("_corrected")}
        yield [
            f"after {added[0].name}: {len(rows)} {what}, such as {rows[:2]}"
            for what, rows in found.items()
            if rows
        ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of real files")
    parser.add_argument("--orders", type=int, default=40)
    parser.add_argument("--steps", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=0)
    args = parser.parse_args()
    data = args.data.resolve()
    with build_matching(data, FINAL) as built:
        final = figures_of(built)
    harmed = 0
    for seed in range(args.first_seed, args.first_seed + args.orders):
        steps = list(draw(data, seed, args.steps))
        print(f"Order {seed}:", *(step[0].name for step in steps), flush=True)
        for found in filter(None, harms(data, steps, final)):
            harmed += 1
            print(*found, sep="\n", flush=True)
    print(f"{harmed} of {args.orders * args.steps} builds did harm.")
    return bool(harmed)


if __name__ == "__main__":
    raise SystemExit(main())
