"""Spoil real state counts in ways that people do, and count what gets through unmarked.

python -m benchmarks.spoiled DATA [--as-new]
"""

import argparse
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from benchmarks.added_files import build_matching
from lifetab import scratch
from lifetab.errors import InputError

REAL = (
    "wonder/state/bridged_1999_2020_*",
    "wonder/state/final_*",
    "wonder/state/provisional_2018_2023_sex_*",
    "wonder/births/births_2007_2024_state_year.csv",
)
"""The state files for 1999-2023."""

COUNTS = """
select
    year_to as year, area_code as area, sex, age as first_age,
    case when age_width is null then age || '+' when age_width = 1 then age::varchar
        else age || '-' || age + age_width - 1 end as age,
    round(counts.deaths) as deaths, round(counts.population) as population
from int_abridged_counts as counts inner join int_series using (series_id)
where area_type = 'state' and sex != 'total' and population_group = 'all'
    and not is_population_stale
order by all
"""

FIGURES = """
select table_id, area_code as area, year, ex_at_birth as ex,
    table_id in (select table_id from int_cautions) as has_caution
from int_tables where is_built and area_type = 'state'
"""

FORGET = "delete from usual_life_expectancy where area_key = $1 and year >= $2"


@dataclass
class Sheet:
    """One state's year: a row for women and one for men, and a column for each age group."""

    deaths: np.ndarray
    population: np.ndarray
    ages: np.ndarray

    @classmethod
    def of(cls, rows: pd.DataFrame) -> "Sheet":
        columns = (rows[name].to_numpy().reshape(2, -1) for name in ("deaths", "population"))
        deaths, population = (column.copy() for column in columns)
        return cls(deaths, population, np.unique(rows["first_age"]))


@dataclass
class Trial:
    sheet: Sheet
    next_state: Sheet
    other_year: Sheet
    chance: np.random.Generator

    def cell(self) -> tuple[int, int]:
        return int(self.chance.integers(2)), int(self.chance.integers(len(self.sheet.ages)))


Way = Callable[[Trial], None]


def times(measure: str, factor: float, where: Callable[[Trial], object] = lambda _: ...) -> Way:
    def spoil(trial: Trial) -> None:
        getattr(trial.sheet, measure)[where(trial)] *= factor

    return spoil


def taken(measure: str, source: Callable[[Trial], np.ndarray]) -> Way:
    def spoil(trial: Trial) -> None:
        getattr(trial.sheet, measure)[:] = source(trial)

    return spoil


def both(first: Way, second: Way) -> Way:
    def spoil(trial: Trial) -> None:
        first(trial)
        second(trial)

    return spoil


def aged(low: int, high: int = 200) -> Callable[[Trial], object]:
    return lambda trial: (..., (trial.sheet.ages >= low) & (trial.sheet.ages <= high))


def shifted(counts: np.ndarray, rows: int) -> np.ndarray:
    return counts[:, np.clip(np.arange(counts.shape[1]) - rows, 0, counts.shape[1] - 1)]


def swap_columns(trial: Trial) -> None:
    trial.sheet.deaths, trial.sheet.population = trial.sheet.population, trial.sheet.deaths


def transpose_digits(trial: Trial) -> None:
    digits = f"{trial.sheet.deaths[(cell := trial.cell())]:02.0f}"
    trial.sheet.deaths[cell] = int(digits[1] + digits[0] + digits[2:])


SWAP_DEATHS = taken("deaths", lambda t: t.sheet.deaths[::-1])
SWAP_POPULATION = taken("population", lambda t: t.sheet.population[::-1])

WAYS: dict[str, Way] = {
    "a population cell lacks a digit": times("population", 0.1, Trial.cell),
    "a population cell has a digit more": times("population", 10, Trial.cell),
    "a death cell lacks a digit": times("deaths", 0.1, Trial.cell),
    "a death cell has a digit more": times("deaths", 10, Trial.cell),
    "two digits of a death cell transposed": transpose_digits,
    "every population lacks a digit": times("population", 0.1),
    "population in thousands": times("population", 0.001),
    "population summed over two years": times("population", 2),
    "deaths of half a year": times("deaths", 1 / 2),
    "deaths of nine months": times("deaths", 3 / 4),
    "deaths of ten months": times("deaths", 10 / 12),
    "deaths of eleven months": times("deaths", 11 / 12),
    "a quarter's deaths loaded twice": times("deaths", 5 / 4),
    "all deaths loaded twice": times("deaths", 2),
    "no deaths in one age group": times("deaths", 0, lambda t: (..., t.cell()[1])),
    "no deaths under 15": times("deaths", 0, aged(0, 14)),
    "deaths from 90 left out of 85+": times("deaths", 0.42, aged(85)),
    "coroners' cases still pending": times("deaths", 0.45, aged(15, 44)),
    "deaths of the sexes swapped": SWAP_DEATHS,
    "populations of the sexes swapped": SWAP_POPULATION,
    "labels of the sexes swapped": both(SWAP_DEATHS, SWAP_POPULATION),
    "both sexes' deaths for each": taken("deaths", lambda t: t.sheet.deaths.sum(0)),
    "both sexes' population for each": taken("population", lambda t: t.sheet.population.sum(0)),
    "women's deaths pasted over men's": taken("deaths", lambda t: t.sheet.deaths[0]),
    "deaths pasted a row down": taken("deaths", lambda t: shifted(t.sheet.deaths, 1)),
    "deaths pasted a row up": taken("deaths", lambda t: shifted(t.sheet.deaths, -1)),
    "population pasted a row down": taken("population", lambda t: shifted(t.sheet.population, 1)),
    "deaths sorted as text": taken(
        "deaths", lambda t: t.sheet.deaths[:, np.argsort(t.sheet.ages.astype(str))]
    ),
    "the next state's deaths": taken("deaths", lambda t: t.next_state.deaths),
    "the next state's population": taken("population", lambda t: t.next_state.population),
    "another year's deaths": taken("deaths", lambda t: t.other_year.deaths),
    "another year's population": taken("population", lambda t: t.other_year.population),
    "rates in place of deaths": taken(
        "deaths", lambda t: 1e5 * t.sheet.deaths / t.sheet.population
    ),
    "deaths and population swapped": swap_columns,
}

# The years on either side that the input has, and whether they are spoiled too.
SETTINGS = {"one year alone": (0, False), "among clean years": (2, False), "every year": (1, True)}


def clean_counts(data: Path) -> pd.DataFrame:
    with build_matching(data, REAL) as built:
        return built.execute(COUNTS).df()


def load(counts: pd.DataFrame) -> DuckDBPyConnection:
    """What would be withheld is kept, with a caution, to see how far it moved."""
    with tempfile.TemporaryDirectory() as folder:
        plain = counts.drop(columns="first_age").round().astype({"deaths": int, "population": int})
        plain.to_csv(Path(folder, "counts.csv"), index=False)
        return scratch.load(folder, {"withhold_implausible": False})


def figures(counts: pd.DataFrame, unknown_from: Iterable[tuple[str, int]] = ()) -> pd.DataFrame:
    """The tables of these counts, without what lifetab ships on these states from these years."""
    with load(counts) as built:
        scratch.load_seed(built, "usual_life_expectancy")
        for state_and_year in unknown_from:
            built.execute(FORGET, state_and_year)
        scratch.run(built, "int_cautions")
        return built.execute(FIGURES).df().set_index("table_id")


def is_refused(counts: pd.DataFrame) -> bool:
    try:
        load(counts).close()
    except InputError:
        return True
    return False


def spoil(counts: pd.DataFrame, area: str, year: int, way: Way, seed: int) -> pd.DataFrame:
    """One state's rows for one year, spoiled. The same seed makes the same slip."""
    chance = np.random.default_rng(seed)
    own = counts[counts["area"] == area]
    rows = own[own["year"] == year]
    sizes = own.groupby("year").size().drop(year)
    other_year = chance.choice(sizes.index[sizes == len(rows)])
    areas = sorted(set(counts["area"]))
    next_area = areas[(areas.index(area) + 1) % len(areas)]
    trial = Trial(
        Sheet.of(rows),
        Sheet.of(counts[(counts["area"] == next_area) & (counts["year"] == year)]),
        Sheet.of(own[own["year"] == other_year]),
        chance,
    )
    way(trial)
    return rows.assign(deaths=trial.sheet.deaths.ravel(), population=trial.sheet.population.ravel())


def trials(
    counts: pd.DataFrame, clean: pd.DataFrame, names: Sequence[str], seed: int, as_new: bool = False
) -> pd.DataFrame:
    """Give each way a state of its own, with a year and a setting, and build them together.

    The outcome is `refused`, `no table`, or for a trial that moves a table by over a year,
    `marked` if each such table has a caution, else `missed`.
    """
    chance = np.random.default_rng(seed)
    areas = chance.permutation(sorted(set(counts["area"])))
    plan, inputs = [], {}
    for name, area in zip(names, areas, strict=False):
        own = counts[counts["area"] == area]
        years = sorted(set(own["year"]))
        # Half of the trials are of the years that get complete tables.
        year = int(chance.choice(years[-5:] if chance.random() < 0.5 else years[1:]))
        setting, slip = chance.choice(list(SETTINGS)), int(chance.integers(2**32))
        reach, is_everywhere = SETTINGS[setting]
        inputs[area] = pd.concat(
            spoil(counts, area, other, WAYS[name], slip)
            if other == year or is_everywhere
            else own[own["year"] == other]
            for other in years
            if abs(other - year) <= reach
        )
        plan.append({"way": name, "area": area, "year": year, "setting": setting})
    refused = {area for area, rows in inputs.items() if is_refused(rows)}
    built = figures(
        pd.concat(rows for area, rows in inputs.items() if area not in refused),
        [(trial["area"], trial["year"]) for trial in plan if as_new],
    )
    built["moved"] = (built["ex"] - clean["ex"].reindex(built.index)).abs()
    for trial in plan:
        tables = built[(built["area"] == trial["area"]) & (built["year"] == trial["year"])]
        trial["unmarked"] = tables["moved"][~tables["has_caution"]].max()
        outcomes = {
            "refused": trial["area"] in refused,
            "no table": tables.empty,
            "missed": trial["unmarked"] > 1,
            "marked": tables["moved"].max() > 1,
            "harmless": True,
        }
        trial["outcome"] = next(outcome for outcome, holds in outcomes.items() if holds)
    return pd.DataFrame(plan)


def caught_share(outcomes: pd.Series) -> float:
    found = Counter(outcomes)
    return 1 - found["missed"] / (found.total() - found["harmless"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of real files")
    parser.add_argument("--rounds", type=int, default=30, help="trials of each way")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument(
        "--as-new", action="store_true", help="forget what is shipped on the state from that year"
    )
    args = parser.parse_args()
    counts = clean_counts(args.data.resolve())
    clean = figures(counts)
    seeds = range(args.first_seed, args.first_seed + args.rounds)
    results = pd.concat(trials(counts, clean, list(WAYS), seed, args.as_new) for seed in seeds)
    results = results.reset_index(drop=True)
    print(results[results["outcome"] == "missed"].sort_values("way").round(2).to_string())
    for column in ("way", "setting"):
        print(pd.crosstab(results[column], results["outcome"], margins=True).to_string())
    print(f"Refused, withheld or marked: {caught_share(results['outcome']):.1%}")


if __name__ == "__main__":
    main()
