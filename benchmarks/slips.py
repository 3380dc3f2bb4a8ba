"""Spoil totals, causes, months, records and surveys, and count what gets through unmarked.

python -m benchmarks.slips DATA [--rounds 2]
"""

import argparse
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import pandas as pd
from pandas import DataFrame

from benchmarks import spoiled
from benchmarks.added_files import build
from lifetab import scratch
from lifetab.errors import InputError

YEAR = 2019
Way = Callable[[DataFrame], DataFrame | list[DataFrame]]
"""Spoils an area's rows for that year. A list is several files."""

FILES = (
    "wonder/state/final_2018_2021_sex_age10.txt",
    "monthly/state_age5/2018_2021_*",
    "measures/healthy_life/acs_b18101_*_2018.csv",
)
AGE = "age || if(age_end = 200, '+', '-' || age_end - 1)"
PEOPLE = f"""select year_to as year, area_key as area, {AGE} as age, sum(value) as population
    from raw.population where population_group = 'all' and sex != 'total' and age >= 0
    and year_to between 2018 and 2020 and vintage <= 2020 group by all"""
MONTHS = f"""select year, timeline_id[:2] as area, month, {AGE} as age, round(deaths) as deaths
    from int_monthly_releases where age >= 0 and year <= {YEAR} and timeline_id not like '00%'"""
SURVEY = f"""select {YEAR} as year, series_id[6:7] as area, {AGE} as age, prevalence,
    900 as sample_size from int_prevalence where series_id similar to '2018_.._total_all'
    order by int_prevalence.age"""
RECORDS = """select year(strptime(DOD, '%m/%d/%Y')) as year, '12' || lpad(COUNTYC, 3, '0') as area,
    month(strptime(DOD, '%m/%d/%Y')) as month, if(SEX = '1', 'M', 'F') as sex, SFN as sfn,
    if(AGETYPE = '1', AGE, '0') as age, ACME_UC as icd10, true as is_synthetic
    from read_csv(?, all_varchar = true) where STATEC = 'FL' and COUNTYC is not null
    qualify count(*) over (partition by area) between 2000 and 18000"""
FIGURES = f"""
select area_code, concat_ws(' ', sex, cause_list, cause, measure) as name,
    ln(value) / ln(1.15) as x, caution
from mortality_rates where year = {YEAR} and value > 0 and (deaths >= 100 or not $is_clean)
union all select area_code, table_id[5:] || age, ex, caution from life_expectancy
where year = {YEAR} and is_preferred and age = 0
union all select area_code, 'nowcast' || sex, ex, caution from nowcasts
union all select area_code, sex || end_month, ex, caution from rolling_life_expectancy
union all select area_code, 'healthy' || age, healthy_years, caution from healthy_life_expectancy
where is_preferred
"""
MARTS = ["mortality_rates", "nowcasts", "rolling_life_expectancy", "healthy_life_expectancy"]


def times(column: str, factor: float, where: str = "year > 0") -> Way:
    return lambda r: r.assign(**{column: r[column].mask(r.eval(where), r[column] * factor).round()})


def recoded(code: str, pattern: str, share: float) -> Way:
    def spoil(rows: DataFrame) -> DataFrame:
        is_drawn = np.random.default_rng(0).random(len(rows)) < share
        return rows.assign(icd10=rows.icd10.mask(rows.icd10.str.match(pattern) & is_drawn, code))

    return spoil


def to_date(rows: DataFrame) -> DataFrame:
    return rows.assign(deaths=rows.sort_values("month").groupby("age")["deaths"].cumsum())


OF_TOTALS: dict[str, Way] = {
    "deaths of half a year": times("deaths", 0.5),
    "deaths of nine months": times("deaths", 0.75),
    "deaths loaded twice": times("deaths", 2),
    "deaths lack a digit": times("deaths", 0.1),
    "population of one sex": times("population", 0.5),
    "population of adults": times("population", 0.77),
    "population in thousands": times("population", 0.001),
    "population of five years": times("population", 5),
}
WAYS: dict[str, dict[str, Way]] = {
    "totals": OF_TOTALS,
    "one cause": OF_TOTALS,
    "months": {
        "the last two months are zeros": times("deaths", 0, "month > 10"),
        "a month is zeros": times("deaths", 0, "month == 6"),
        "a quarter is loaded twice": times("deaths", 2, "month < 4"),
        "reporting halves from July": times("deaths", 0.5, "month > 6"),
        "totals to date": to_date,
        "three months' totals to date": lambda rows: to_date(rows.query("month < 4")),
        "six months, the last two twice": lambda r: times("deaths", 2, "month > 4")(r[r.month < 7]),
    },
    "records": {
        "two in five causes blank": recoded("", ".", 0.4),
        "half of injuries pending": recoded("R99", "[V-Y]", 0.5),
        "half of injuries blank": recoded("", "[V-Y]", 0.5),
        "certificates repeated": lambda rows: pd.concat([rows, rows[::4]]),
        "an earlier extract beside it": lambda r: [r[r.month < 10].drop(columns="sfn"), r],
        "late deaths as provisional": lambda r: [
            r[r.month < 11],
            r[r.month > 10].assign(provisional=1),
        ],
        "the last quarter missing": lambda rows: rows[rows.month < 10],
        "the same, with no dates": lambda rows: rows[rows.month < 10].drop(columns="month"),
    },
    "surveys": {
        "the healthy share": lambda rows: rows.assign(prevalence=1 - rows.prevalence),
        "one share for adults": lambda rows: rows[3:4].assign(age="18+"),
        "one share for all ages": lambda rows: rows[3:4].assign(age="0+"),
        "percentages": lambda rows: rows.assign(prevalence=100 * rows.prevalence),
    },
}


def inputs(data: Path) -> dict[str, tuple[DataFrame, DataFrame]]:
    """For each kind, the rows to spoil and those that stand beside them."""
    with build(data, {file for pattern in FILES for file in data.glob(pattern)}) as built:
        scratch.complete(built, ["int_monthly_releases", "int_prevalence"])
        people, months, survey = (built.sql(sql).df() for sql in (PEOPLE, MONTHS, SURVEY))
        counts = built.sql(spoiled.COUNTS).df().query("year <= 2020").drop(columns="first_age")
        paths = [str(data / f"registry/deaths_{year}.csv.gz") for year in (2019, 2020)]
        records = built.execute(RECORDS, [paths]).df()
    with build(data, data.glob("registry/cc-*")) as built:
        counties = built.sql(PEOPLE.replace("and vintage <= 2020", "").replace("2018", "2019")).df()
    totals = counts.groupby(["year", "area"], as_index=False)[["deaths", "population"]].sum()
    firearm = pd.read_table(data / "causes/firearm_suicide_2018_2024_ageadj.xls", dtype=str)
    firearm = firearm.dropna(subset="Year").iloc[:, [3, 2, 5, 6]].set_axis(totals.columns, axis=1)
    firearm = firearm.astype(totals.dtypes).assign(cause="Firearm suicide")
    return {
        "totals": (totals.query(f"year <= {YEAR}"), totals[:0]),
        "one cause": (firearm, totals[:0]),
        "months": (months, people),
        "records": (records, counties),
        "surveys": (survey.query("area != '00'"), counts.query(f"year == {YEAR}")),
    }


def figures(
    files: Iterable[DataFrame], is_clean: bool = False, load_only: bool = False
) -> DataFrame:
    with tempfile.TemporaryDirectory() as folder:
        for number, rows in enumerate(filter(len, files)):
            rows.to_csv(Path(folder, f"{number}.csv"), index=False, float_format="%.12g")
        built = scratch.load(folder)
    if load_only:
        return DataFrame()
    scratch.complete(built, MARTS)
    return built.execute(FIGURES, {"is_clean": is_clean}).df().set_index(["area_code", "name"])


def trials(kind: str, rows: DataFrame, beside: DataFrame, clean: DataFrame, seed: int) -> DataFrame:
    """Spoil each area in one way, and build them together. Outcomes are as in `spoiled`."""
    areas = np.random.default_rng(seed).permutation(sorted({*rows.area[rows.year == YEAR]}))
    ways = dict(zip(areas, np.resize([*WAYS[kind]], len(areas)), strict=True))
    files, outcomes = [beside, rows[rows.year != YEAR]], {}
    for area, way in ways.items():
        found = WAYS[kind][way](rows[(rows.area == area) & (rows.year == YEAR)])
        try:
            figures(own := found if isinstance(found, list) else [found], load_only=True)
            files += own
        except InputError:
            outcomes[area] = "refused"
    built = figures(files)
    # A nowcast stands in for the year's own figure.
    truth = clean.x.reindex(built.index).fillna(
        built.index.map(
            lambda key: (
                clean.x.filter(regex="_total_all_").groupby("area_code").first().get(key[0])
                if key[1] == "nowcasttotal"
                else np.nan
            )
        ).to_series(index=built.index)
    )
    moved = built[(built.x - truth).abs() > 1]
    missed = moved[moved.caution.isna() | (moved.caution == clean.caution.reindex(moved.index))]
    lost = clean.index.difference(built.index)
    for outcome, index in (("missed", missed.index), ("marked", moved.index), ("withheld", lost)):
        outcomes = dict.fromkeys(index.get_level_values(0), outcome) | outcomes
    return DataFrame(
        [(kind, way, area, outcomes.get(area, "harmless")) for area, way in ways.items()],
        columns=["kind", "way", "area", "outcome"],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of real files")
    parser.add_argument("--rounds", type=int, default=2, help="trials of each area")
    args = parser.parse_args()
    found = []
    for kind, (rows, beside) in inputs(args.data.resolve()).items():
        clean = figures([rows, beside], is_clean=True)
        print(f"{kind}: {clean.caution.count()} of {len(clean)} unspoiled figures have a caution")
        found += [trials(kind, rows, beside, clean, seed) for seed in range(args.rounds)]
    results = pd.concat(found, ignore_index=True)
    print(pd.crosstab([results.kind, results.way], results.outcome, margins=True).to_string())
    print(f"Corrected, refused, withheld or marked: {spoiled.caught_share(results.outcome):.1%}")


if __name__ == "__main__":
    main()
