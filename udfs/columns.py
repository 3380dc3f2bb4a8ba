"""The columns of a life table and their standard errors, for any age groups (Chiang 1984)."""

from typing import NamedTuple

import numpy as np

from .arrays import Matrix, Vector

RADIX = 100_000.0
OPEN_AGE = 100
"""Where a table by single ages ends."""
LAST_AGE = 120
"""How far the rates behind its open group run."""


class Columns(NamedTuple):
    """One column of each matrix per age group. The last group is open, and its width is 0."""

    age: Matrix
    age_width: Matrix
    qx: Matrix
    lx: Matrix
    dx: Matrix
    person_years: Matrix
    person_years_above: Matrix
    ex: Matrix
    se_qx: Matrix
    se_ex: Matrix


def probability_of_dying(
    rate: Matrix, width: Matrix | float = 1.0, share: Matrix | float = 0.5
) -> Matrix:
    """q from the death rate, when those who die live `share` of the interval."""
    return width * rate / (1 + (1 - share) * width * rate)


def survivors(qx: Matrix) -> Matrix:
    """Number alive at the start of each age group."""
    alive = np.full(qx.shape, RADIX)
    alive[:, 1:] *= np.cumprod(1 - qx[:, :-1], axis=1)
    return alive


def qx_variance(qx: Matrix, deaths: Matrix) -> Matrix:
    """Chiang's binomial variance of q. With no deaths there is none."""
    return np.divide(qx**2 * (1 - qx), deaths, out=np.zeros(qx.shape), where=deaths != 0)


def sum_above(values: Matrix) -> Matrix:
    """At each age, the sum from that age up."""
    return np.cumsum(values[:, ::-1], axis=1)[:, ::-1]


def life_columns(ages: Matrix, qx: Matrix, share: Matrix, open_ex: Vector) -> Columns:
    """A table without standard errors. `qx` and `share` cover the closed groups only."""
    width = np.diff(ages, axis=1, append=ages[:, -1:])
    qx = np.column_stack([qx, np.ones(len(qx))])
    lx = survivors(qx)
    dx = lx * qx
    closed_years = width[:, :-1] * (lx[:, 1:] + share * dx[:, :-1])
    person_years = np.column_stack([closed_years, lx[:, -1] * open_ex])
    above = sum_above(person_years)
    unknown = np.broadcast_to(np.nan, qx.shape)
    return Columns(ages, width, qx, lx, dx, person_years, above, above / lx, unknown, unknown)


def slopes(table: Columns, share: Matrix) -> Matrix:
    """How q, or the open group's death rate, moves with the log of the group's rate."""
    qx = table.qx[:, :-1]
    return np.column_stack([qx * (1 - (1 - share) * qx), 1 / table.ex[:, -1]])


def years_at_stake(table: Columns, share: Matrix) -> Matrix:
    """The years that all survivors lose for each unit of q, or of the open group's death rate."""
    closed = (1 - share) * table.age_width[:, :-1] + table.ex[:, 1:]
    return table.lx * np.column_stack([closed, table.ex[:, -1] ** 2])


def with_chiang_errors(
    table: Columns, var_qx: Matrix, share: Matrix, open_rate: Vector, open_deaths: Vector
) -> Columns:
    """Add Chiang's standard errors, with Silcocks' term (2001) for the open group.

    q is 1 in the open group. As in the official tables, its `se_qx` is that of the death rate.
    """
    var_open_rate = open_rate**2 / open_deaths
    closed = years_at_stake(table, share)[:, :-1] ** 2 * var_qx
    terms = np.column_stack([closed, table.lx[:, -1] ** 2 * var_open_rate / open_rate**4])
    return table._replace(
        se_qx=np.sqrt(np.column_stack([var_qx, var_open_rate])),
        se_ex=np.sqrt(sum_above(terms)) / table.lx,
    )
