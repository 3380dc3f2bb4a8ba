"""Seeded, made-up populations whose true death rates are known."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
Counts = NDArray[np.int64]

AGES = np.arange(121)
SEXES = ("female", "male")
EPIDEMIC = {2020: 1.0, 2021: 1.15}
"""The years of an epidemic, with its strength, so that there is a change to explain."""

CAUSES = ("Heart disease", "Cancer", "Stroke", "Injuries", "Perinatal conditions", "Epidemic")
GROWTH, TREND = 1.004, 0.99
"""The yearly factors of the population and of the death rates."""
MEDICARE_COVERAGE = 0.95
SEPARATION_FACTOR = 0.125
UNSTATED_AGE_SHARE = 1e-4


@dataclass(frozen=True)
class Simulation:
    """One row per year, area, sex and group. Matrices have one column per age, 0 to 120."""

    keys: pd.DataFrame
    rates: Matrix
    population: Counts
    deaths: Counts
    """Deaths with a stated age, none of them hidden."""
    unstated_deaths: Counts
    cause_deaths: Counts
    """A third axis splits `deaths` into CAUSES, and then all other causes."""
    births: Counts
    prior_births: Counts
    """Births in the year before."""
    medicare_population: Counts
    medicare_deaths: Counts

    def where(self, keep: "pd.Series[bool] | NDArray[np.bool_]") -> "Simulation":
        """Some of the rows, such as `simulation.where(simulation.keys.year < 2021)`."""
        rows = np.asarray(keep)
        matrices = {f.name: getattr(self, f.name)[rows] for f in fields(self) if f.name != "keys"}
        return Simulation(keys=self.keys[rows].reset_index(drop=True), **matrices)

    def life_expectancy(self) -> Matrix:
        """True life expectancy at birth for each row, with the rate constant within an age."""
        return np.asarray(_years_lived(self.rates).sum(axis=1))


def simulate(sizes: Mapping[str, float], years: Sequence[int], seed: int = 0) -> Simulation:
    """Draw Poisson deaths for areas of the given populations, each with its own mortality."""
    random = np.random.default_rng(seed)
    keys = pd.MultiIndex.from_product(
        [list(sizes), years, SEXES, ["all"]], names=["area", "year", "sex", "population_group"]
    ).to_frame(index=False)

    def by_area(values: Matrix) -> Matrix:
        return np.repeat(values, len(years) * len(SEXES))[:, None]

    frailty, danger, exposure = (
        by_area(random.lognormal(0, spread, len(sizes))) for spread in (0.11, 0.22, 0.3)
    )
    year = keys["year"].to_numpy()[:, None]
    is_male = (keys["sex"] == "male").to_numpy()[:, None]
    epidemic = keys["year"].map(EPIDEMIC).fillna(0).to_numpy()[:, None] * exposure
    trend = TREND ** (year - 2019)
    cause_rates = _cause_rates(is_male, frailty * trend, danger, epidemic)
    rates = cause_rates.sum(axis=2)

    # A slowly growing population, shaped by the mortality of an ordinary year.
    usual = _cause_rates(is_male, frailty, danger, np.zeros_like(epidemic)).sum(axis=2)
    shape = _years_lived(usual) * np.exp(-0.004 * AGES)
    size = by_area(np.array(list(sizes.values()), dtype=float)) / len(SEXES)
    people = size * GROWTH ** (year - max(years)) * shape / shape.sum(axis=1, keepdims=True)
    population = np.rint(people).astype(np.int64)
    births = people[:, 0] * (1 + (1 - SEPARATION_FACTOR) * usual[:, 0])

    cause_deaths = random.poisson(population[:, :, None] * cause_rates)
    deaths = cause_deaths.sum(axis=2)
    return Simulation(
        keys=keys,
        rates=rates,
        population=population,
        deaths=deaths,
        unstated_deaths=random.poisson(UNSTATED_AGE_SHARE * deaths.sum(axis=1)),
        cause_deaths=cause_deaths,
        births=np.rint(births).astype(np.int64),
        prior_births=np.rint(births / GROWTH).astype(np.int64),
        medicare_population=np.ceil(MEDICARE_COVERAGE * population).astype(np.int64),
        medicare_deaths=random.binomial(deaths, MEDICARE_COVERAGE),
    )


def _cause_rates(
    is_male: NDArray[np.bool_], frailty: Matrix, danger: Matrix, epidemic: Matrix
) -> Matrix:
    """Death rates by age and cause: infancy, an injury hump, and a logistic rise with age."""
    odds = frailty * np.exp(np.where(is_male, -2.30, -2.58) + 0.125 * (AGES - 85))
    ageing = odds / (1 + odds)
    midlife = frailty * np.where(is_male, 0.0075, 0.0047) * np.exp(-(((AGES - 66) / 17) ** 2))
    infancy = frailty * np.where(is_male, 0.0055, 0.0046) * (AGES + 1.0) ** -4.2
    adult = 1 / (1 + np.exp(-(AGES - 18) / 2))
    injuries = danger * (0.0001 + np.where(is_male, 0.0013, 0.0005) * adult)
    rates = [
        0.28 * ageing + 0.2 * midlife,
        0.13 * ageing + 0.5 * midlife,
        0.07 * ageing,
        0.75 * injuries,
        0.5 * infancy * (AGES == 0),
        epidemic * 0.14 * (ageing * (1 - ageing) + midlife + 0.3 * injuries * adult),
        0.52 * ageing + 0.3 * midlife + 0.25 * injuries + infancy * np.where(AGES == 0, 0.5, 1),
    ]
    return np.stack(rates, axis=2)


def _years_lived(rates: Matrix) -> Matrix:
    """Years that a newborn can expect to live at each age."""
    survivors = np.exp(rates - np.cumsum(rates, axis=1))
    return np.asarray(survivors * -np.expm1(-rates) / rates)
