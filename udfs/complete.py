"""Complete life tables, ages 0 to 100+, as NCHS computes them from q at ages 0-120."""

import numpy as np

from .arrays import Flags, Matrix, Vector, require_width
from .columns import (
    LAST_AGE,
    OPEN_AGE,
    Columns,
    life_columns,
    survivors,
    with_chiang_errors,
)

COHORT_AGE = 65
FIRST_AGE_WITHOUT_HALF_DEATHS = 68


def cohort_deaths(
    qx: Matrix, population_65: Vector, deaths_65: Vector, drops_half_deaths: Flags
) -> Matrix:
    """Deaths at 66-99 and 100+ if those aged 65 lived on under `qx`: the basis of Var q there.

    With `drops_half_deaths`, as in the official state tables, the recursion leaves out its
    D/2 term from age 68 on.
    """
    require_width("qx", qx, LAST_AGE + 1)
    population, deaths = population_65, [deaths_65]
    for age in range(COHORT_AGE + 1, OPEN_AGE + 1):
        q = qx[:, age] if age < OPEN_AGE else np.ones(len(qx))
        is_dropped = drops_half_deaths & (age >= FIRST_AGE_WITHOUT_HALF_DEATHS)
        population = (population - np.where(is_dropped, 0, deaths[-1] / 2)) * (2 - q) / 2
        deaths.append(q * population / (1 - q / 2))
    return np.column_stack(deaths[1:])


def single_age_columns(qx: Matrix, separation_factor: Vector) -> Columns:
    """Columns at 0-100+ from q at 0-120, without standard errors."""
    require_width("qx", qx, LAST_AGE + 1)
    oldest = qx[:, OPEN_AGE:]
    alive = survivors(oldest)
    open_ex = (alive * (1 - oldest / 2)).sum(axis=1) / alive[:, 0]
    ages = np.broadcast_to(np.arange(OPEN_AGE + 1.0), (len(qx), OPEN_AGE + 1))
    return life_columns(ages, qx[:, :OPEN_AGE], single_age_shares(separation_factor), open_ex)


def complete_table(
    qx: Matrix,
    var_qx: Matrix,
    separation_factor: Vector,
    open_rate: Vector,
    open_deaths: Vector,
    infant_share: Vector,
) -> Columns:
    """The table from q at 0-120 and its variance at 0-99.

    Age 0 enters Var e with the weight `infant_share` + e(1).
    """
    require_width("var_qx", var_qx, OPEN_AGE)
    table = single_age_columns(qx, separation_factor)
    share = single_age_shares(1 - infant_share)
    return with_chiang_errors(table, var_qx, share, open_rate, open_deaths)


def single_age_shares(first: Vector) -> Matrix:
    """The part of each year of age lived by those who die in it: a half, except at age 0."""
    return np.column_stack([first, np.full((len(first), OPEN_AGE - 1), 0.5)])
