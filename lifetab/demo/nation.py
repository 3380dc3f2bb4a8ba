"""The simulated states summed to a nation, and that nation split by Hispanic origin and race."""

from dataclasses import fields

import numpy as np
import pandas as pd

from lifetab.demo.simulation import AGES, Counts, Matrix, Simulation

# group: (share of newborns, yearly fall of that share with age, relative risk when young).
# The last is everyone else, who belongs to the total only.
GROUPS = {
    "hispanic": (0.25, 0.016, 0.75),
    "nh_aian": (0.01, 0.010, 1.5),
    "nh_asian": (0.06, 0.005, 0.45),
    "nh_black": (0.14, 0.010, 1.6),
    "nh_white": (0.50, 0.0, 1.0),
    "other": (0.04, 0.020, 0.9),
}


def sum_to_nation(states: Simulation) -> Simulation:
    """One row per year and sex."""
    keys = states.keys.assign(area="US")
    nation = keys.drop_duplicates(ignore_index=True)
    row = keys.groupby(list(keys.columns), sort=False).ngroup().to_numpy()

    def total(values: Counts | Matrix) -> Counts:
        return np.stack([values[row == index].sum(axis=0) for index in range(len(nation))])

    names = [f.name for f in fields(states) if f.name not in ("keys", "rates")]
    # The tiny weight keeps a rate at the ages that nobody reaches.
    weights = states.population.astype(np.float64) + 1e-9
    rates = total(states.rates * weights) / total(weights)
    return Simulation(nation, rates, **{name: total(getattr(states, name)) for name in names})


def split_into_groups(nation: Simulation, seed: int = 0) -> Simulation:
    """Deal the nation's people and deaths out to the groups, so that they never exceed it."""
    random = np.random.default_rng(seed)
    at_birth, fall, risk = np.array(list(GROUPS.values())).T
    people = _shares(at_birth * np.exp(-fall * AGES[:, None]))
    # Differences in risk fade towards the oldest ages.
    deaths = _shares(people * risk ** np.clip((105 - AGES[:, None]) / 60, 0, 1))

    def stacked(by_group: Counts | Matrix) -> Counts:
        return np.concatenate(list(np.moveaxis(by_group, -1, 0)))

    def portion(counts: Counts, shares: Matrix) -> Counts:
        return stacked(counts[..., None] * shares).astype(np.int64)

    cause_deaths = stacked(random.multinomial(nation.cause_deaths, deaths[:, None, :]))
    keys = pd.concat([nation.keys.assign(population_group=name) for name in GROUPS])
    groups = Simulation(
        keys=keys,
        rates=stacked(nation.rates[..., None] * deaths / people).astype(float),
        population=portion(nation.population, people),
        deaths=cause_deaths.sum(axis=2),
        unstated_deaths=stacked(random.multinomial(nation.unstated_deaths, deaths[70])),
        cause_deaths=cause_deaths,
        births=portion(nation.births, people[0]),
        prior_births=portion(nation.prior_births, people[0]),
        medicare_population=portion(nation.medicare_population, people),
        medicare_deaths=stacked(random.multinomial(nation.medicare_deaths, deaths)),
    )
    return groups.where(keys["population_group"] != "other")


def _shares(weights: Matrix) -> Matrix:
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))
