"""Synthetic areas whose true mortality is known."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import expit

Array = NDArray[np.float64]

GROUP_STARTS = np.array([0, 1, *range(5, 90, 5)])
GROUP_LABELS = np.array(["0", "1-4", *(f"{a}-{a + 4}" for a in range(5, 85, 5)), "85+"])
AGES = np.arange(121)


@dataclass(frozen=True)
class Areas:
    """One row per area; columns are the age groups 0, 1-4, 5-9 ... 85+."""

    rates: Array
    population_shares: Array
    life_expectancy: Array

    def counts(self, sizes: Array, rng: np.random.Generator) -> pd.DataFrame:
        """Poisson deaths in populations of these sizes. `row` numbers the areas."""
        population = np.maximum(np.round(sizes[:, None] * self.population_shares), 1)
        return pd.DataFrame(
            {
                "row": np.repeat(np.arange(len(sizes)), len(GROUP_LABELS)),
                "age": np.tile(GROUP_LABELS, len(sizes)),
                "deaths": rng.poisson(population * self.rates).ravel(),
                "population": population.astype(int).ravel(),
            }
        )


def areas(count: int, rng: np.random.Generator, level: float = 1.0) -> Areas:
    """Schedules that differ in shape as well as level, with life expectancies of about 75-83.

    The hazard is constant within each year of age, except that deaths under 1 come early.
    """

    def varied(middle: float, spread: float) -> Array:
        return middle * rng.lognormal(0, spread, (count, 1))

    infancy = varied(0.0055, 0.3) * (AGES == 0) + varied(0.0006, 0.3) * np.exp(-0.5 * AGES)
    injuries = varied(0.0008, 0.45) * expit((AGES - 19) / 2) + 0.0001
    ageing = expit(np.log(varied(0.033, 0.15)) + varied(0.1, 0.06) * (AGES - 75))
    hazard = level * (infancy + injuries + ageing)

    alive = np.exp(hazard - np.cumsum(hazard, axis=1))
    dying = alive * -np.expm1(-hazard)
    lived = dying / hazard
    lived[:, 0] = alive[:, 1] + 0.12 * dying[:, 0]
    group_years = np.add.reduceat(lived, GROUP_STARTS, axis=1)
    # Younger cohorts are larger, by a growth rate of the area's own.
    shares = group_years * np.exp(-rng.uniform(0, 0.012, (count, 1)) * GROUP_STARTS)
    return Areas(
        rates=np.add.reduceat(dying, GROUP_STARTS, axis=1) / group_years,
        population_shares=shares / shares.sum(axis=1, keepdims=True),
        life_expectancy=lived.sum(axis=1),
    )
