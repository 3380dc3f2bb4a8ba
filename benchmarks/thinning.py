"""Error and coverage of modelled tables, on real large counties thinned to the size of small ones.

`python -m benchmarks.thinning` prints the tables in docs/counties.md. Each death is kept with the
probability that leaves its county the wanted person-years. The truth is the full counts' table:
their abridged one for an abridged estimate, and their corrected one for the others.
"""

import os
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from benchmarks.inputs import copy_real
from lifetab import scratch

INDEX = "counties/indexes/SVI_2022_US_county.csv.gz"
SETTINGS = {
    "min_person_years": 0,
    "max_interval_width": 1000,
    "withhold_implausible": False,
    "smoothing": False,
    "complete_min_person_years": 10**12,
    "quantile_groups": {},
}

# The county files have no infant deaths, so those are drawn at the state's rate.
COUNTS = """
with large as (
    select area_key from int_series
    where area_type = 'county' and sex = 'total' and person_years > 500000 and has_enough_ages
),
groups as (
    select series_id, age, age_end, deaths, population from int_age_groups
    union all by name
    select counts.series_id, 0 as age, 1 as age_end, counts.value as population,
        counts.value * states.deaths / states.population as deaths
    from int_counts as counts
    inner join int_series using (series_id)
    inner join int_abridged_counts as states on ancestor_series_id = states.series_id
    where measure = 'population' and counts.age_end = 1 and states.age = 0
)
select area_key as area, area_type, sex, round(groups.deaths) as deaths,
    population,
    case when age_end = 200 then age || '+' else age || '-' || age_end - 1 end as age
from groups inner join int_series using (series_id)
where sex != 'total' and (area_type = 'state' or area_key in (from large))
order by all
"""
RESULTS = """
select area_key as area, table_type, ex, se_ex,
    (max(person_years_above) filter (age = 5) over whole
        - max(person_years_above) filter (age = 85) over whole)
        / max(lx) filter (age = 5) over whole as years_5_to_85
from int_table_rows inner join int_tables using (table_id)
where area_type = 'county' and sex = 'total'
window whole as (partition by table_id)
qualify age = 0
"""


def large_counties(built: DuckDBPyConnection) -> pd.DataFrame:
    """The counts of the states and of the counties above 500,000 person-years."""
    scratch.complete(built, "int_abridged_counts")
    counts = built.sql(COUNTS).df()
    return counts.assign(year="2019-2023")


def tables(
    counts: pd.DataFrame, index: Path, covariates: Iterable[list[str]]
) -> list[pd.DataFrame]:
    """Both sexes' tables, from a file as a user would build them, for each set of covariates."""
    with tempfile.TemporaryDirectory() as folder:
        counts.to_parquet(Path(folder) / "counts.parquet")
        shutil.copy(index, folder)
        connection = scratch.build(folder, SETTINGS, "int_table_rows")
    given = set(scratch.build_order("int_table_rows")) - {
        "int_modelled_tables",
        "int_corrected_tables",
        "int_tables",
    }
    results = []
    for names in covariates:
        if names:
            scratch.configure(connection, SETTINGS | {"covariates": names})
            scratch.run(connection, "int_table_rows", given - {"int_table_rows"})
        results.append(connection.sql(RESULTS).df().set_index("area"))
    return results


def thin(counts: pd.DataFrame, size: float, rng: np.random.Generator) -> pd.DataFrame:
    kept = size / counts.groupby("area")["population"].transform("sum")
    kept = kept.where(counts["area_type"] == "county", 1)
    deaths = rng.binomial(counts["deaths"].astype(int), kept)
    return counts.assign(deaths=deaths, population=counts["population"] * kept)


def score(counts: pd.DataFrame, index: Path, sizes: Iterable[int], draws: int) -> pd.DataFrame:
    """Root mean squared errors in years, and the coverage of the 95% interval at birth: in all
    counties, and in the tenths with the lowest and the highest true life expectancy."""
    [truth] = tables(counts, index, [[]])
    truth = truth[truth["table_type"] != "modelled"]
    tenth = pd.qcut(truth.query("table_type == 'corrected'")["ex"], 10, labels=False)
    truth = truth.assign(tenth=tenth, is_raw=truth["table_type"] == "abridged")
    truth = truth.set_index("is_raw", append=True).add_suffix("_true")
    rng, rows = np.random.default_rng(1), []
    for size in np.repeat(list(sizes), draws):
        plain, informed = tables(thin(counts, size, rng), index, [[], ["RPL_THEMES"]])
        informed = informed[informed["table_type"] == "modelled"]
        estimates = pd.concat([plain, informed.assign(table_type="modelled with the index")])
        estimates = estimates.assign(is_raw=estimates["table_type"] == "abridged", size=size)
        rows.append(estimates.set_index("is_raw", append=True).join(truth))
    found = pd.concat(rows)
    error = found["ex"] - found["ex_true"]
    covers = (error.abs() <= 1.96 * found["se_ex"]).astype(float)
    scores = (
        found.assign(
            at_birth=error**2,
            from_5_to_85=(found["years_5_to_85"] - found["years_5_to_85_true"]) ** 2,
            bias=error,
            coverage=covers,
            in_lowest=covers.where(found["tenth_true"] == 0),
            in_highest=covers.where(found["tenth_true"] == 9),
        )
        .groupby(["size", "table_type"])[
            ["at_birth", "from_5_to_85", "bias", "coverage", "in_lowest", "in_highest"]
        ]
        .mean()
    )
    scores[["at_birth", "from_5_to_85"]] **= 0.5
    return scores


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as source:
        copy_real("real_counties", Path(source))
        large = large_counties(scratch.load(source))
    index_file = Path(os.environ["LIFETAB_DATA"]) / INDEX
    print(large.query("area_type == 'county'")["area"].nunique(), "counties")
    for name, given_counts in [("with", large), ("without", large.query("area_type == 'county'"))]:
        print(f"\n{name} the states' counts")
        print(score(given_counts, index_file, (5_000, 10_000, 25_000), 5).round(3).to_string())
