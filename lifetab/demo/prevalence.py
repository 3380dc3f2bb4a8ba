"""A made-up survey of ill health."""

import numpy as np
import pandas as pd
from scipy.special import expit

from lifetab.demo import plain
from lifetab.demo.simulation import AGES, Matrix, Simulation

SURVEY_AGES = (0, 5, 18, 35, 65, 75)
SAMPLED_SHARE = 0.005


def true_prevalence(simulation: Simulation) -> Matrix:
    """The unhealthy share at each age, which is higher where more people die at 50."""
    level = np.log(simulation.rates[:, [50]] / 0.004)
    return np.asarray(0.03 + 0.9 * expit((AGES - 82) / 10 + 0.5 * level))


def survey(simulation: Simulation, seed: int = 0) -> pd.DataFrame:
    """What a simple random sample finds, in the plain layout."""
    sample = np.ceil(SAMPLED_SHARE * simulation.population).astype(np.int64)
    unhealthy = np.random.default_rng(seed).binomial(sample, true_prevalence(simulation))
    rows = plain.by_age(simulation.keys, SURVEY_AGES, sample_size=sample, prevalence=unhealthy)
    return rows.assign(prevalence=(rows["prevalence"] / rows["sample_size"]).round(4))
