"""Writes a simulation in the plain layout."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from lifetab.demo.simulation import CAUSES, SEPARATION_FACTOR, Counts, Simulation

# Age grids, as the first age of each group. The last group is open.
SINGLE_YEARS = tuple(range(101))
FIVE_YEARS = (0, 1, *range(5, 101, 5))
ABRIDGED = (0, 1, *range(5, 86, 5))
TEN_YEARS = (0, 1, *range(5, 86, 10))
MEDICARE_AGES = tuple(range(65, 101))


def age_labels(grid: Sequence[int]) -> list[str]:
    closed = [str(age) if end == age + 1 else f"{age}-{end - 1}" for age, end in pairwise(grid)]
    return [*closed, f"{grid[-1]}+"]


def by_age(keys: pd.DataFrame, grid: Sequence[int], **measures: Counts) -> pd.DataFrame:
    """A long table: one row per key and age group, one column per measure."""
    rows = keys.merge(pd.DataFrame({"age": age_labels(grid)}), how="cross")
    for name, counts in measures.items():
        rows[name] = np.add.reduceat(counts, list(grid), axis=1).ravel()
    return rows


def counts(simulation: Simulation, grid: Sequence[int] = SINGLE_YEARS) -> pd.DataFrame:
    """Deaths and population, with the deaths of unstated age."""
    stated = by_age(
        simulation.keys, grid, deaths=simulation.deaths, population=simulation.population
    )
    unstated = simulation.keys.assign(age="unknown", deaths=simulation.unstated_deaths)
    return pd.concat([stated, unstated], ignore_index=True).astype({"population": "Int64"})


def births(simulation: Simulation) -> pd.DataFrame:
    """Births in each simulated year and in the year before it."""
    keys = simulation.keys
    current = keys.assign(births=simulation.births)
    prior = keys.assign(year=keys["year"] - 1, births=simulation.prior_births)
    return pd.concat([current, prior]).drop_duplicates(list(keys.columns), ignore_index=True)


def linked_infants(simulation: Simulation) -> pd.DataFrame:
    """What the linked birth and infant death file would give, with the separation factor."""
    infants = simulation.keys.assign(
        linked_infant_deaths=simulation.deaths[:, 0], separation_factor=SEPARATION_FACTOR
    )
    linked_births = births(simulation).rename(columns={"births": "linked_births"})
    return linked_births.merge(infants.astype({"linked_infant_deaths": "Int64"}), how="left")


def medicare(simulation: Simulation) -> pd.DataFrame:
    return by_age(
        simulation.keys,
        MEDICARE_AGES,
        medicare_deaths=simulation.medicare_deaths,
        medicare_population=simulation.medicare_population,
    )


def causes(simulation: Simulation, grid: Sequence[int] = TEN_YEARS) -> pd.DataFrame:
    """Deaths from each named cause. The rest of all deaths is left implicit."""
    return pd.concat(
        by_age(simulation.keys.assign(cause=cause), grid, deaths=simulation.cause_deaths[..., i])
        for i, cause in enumerate(CAUSES)
    )


def write(path: Path, *tables: pd.DataFrame) -> None:
    """Write tables of the same columns as one CSV file, labelled synthetic and public."""
    path.parent.mkdir(parents=True, exist_ok=True)
    pd.concat(tables).assign(is_synthetic="true", is_public="true").to_csv(path, index=False)
