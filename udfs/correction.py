"""A finished table of any age groups, moved to the scale of the official tables."""

import numpy as np

from .abridged import shares_lived
from .arrays import Matrix, require_width
from .columns import (
    OPEN_AGE,
    Columns,
    life_columns,
    probability_of_dying,
    slopes,
    sum_above,
    survivors,
    years_at_stake,
)
from .splitting import AGES, split_groups

FIRST_AGE, OLDEST = 66, 85


@np.errstate(all="ignore")
def corrected_table(
    ages: Matrix,
    qx: Matrix,
    person_years: Matrix,
    se_qx: Matrix,
    se_ex: Matrix,
    population: Matrix,
    standard_rates: Matrix,
    ratios: Matrix,
) -> Columns:
    """The table's rates are split into single ages, corrected, and summed to its groups again.

    `ratios` are at ages 66-99: to the rate at that age, and from 85 to the rate at 85+. Each rate
    keeps its relative error.
    """
    ages = ages.astype(float)
    given = _with_years_lived(ages, qx, person_years)
    rate = given.dx / person_years
    # A group with nobody in it has a borrowed rate, and is as full as the table implies.
    density = population.sum(axis=1) / (person_years * (population > 0)).sum(axis=1)
    people = np.where(population > 0, population, person_years * density[:, None])
    groups = {"age": ages, "deaths": rate * people, "population": people}
    single = _single_age_table(*split_groups(groups, standard_rates), standard_rates, ratios)

    def at_starts(values: Matrix) -> Matrix:
        return np.take_along_axis(values, ages.astype(np.int64), axis=1)

    alive, above = at_starts(single.lx), at_starts(single.person_years_above)
    new_qx = np.column_stack([1 - alive[:, 1:] / alive[:, :-1], qx[:, -1]])
    years = -np.diff(above, axis=1, append=0) / alive
    has_infants = ages[:, 1] == 1
    new_qx[has_infants, 0] = qx[has_infants, 0]
    years[has_infants, 0] = (person_years / given.lx)[has_infants, 0]
    table = _with_years_lived(ages, new_qx, years * survivors(new_qx))

    # In the open group, life expectancy moves less than in proportion to the death rate.
    next_ex = np.column_stack([single.ex[:, 1:], single.ex[:, -1]])
    years_lost = sum_above(single.dx * (single.ex + next_ex) / 2)
    elasticity = (at_starts(years_lost) / above)[:, -1]
    new_se_qx = np.nan_to_num(se_qx / slopes(given, _shares(given))) * slopes(table, _shares(table))
    new_se_qx[:, -1] *= elasticity

    # Whatever the table's error has beyond that of independent ages, they all share alike.
    apart, together = _variances(given, se_qx)
    shared = np.nan_to_num((se_ex**2 - apart) / (together - apart)).clip(0, 1)
    new_apart, new_together = _variances(table, new_se_qx)
    ratio = ((1 - shared) * new_apart + shared * new_together) / (
        (1 - shared) * apart + shared * together
    )
    return table._replace(se_qx=new_se_qx, se_ex=se_ex * np.sqrt(ratio))


def _single_age_table(
    deaths: Matrix, people: Matrix, standard_rates: Matrix, ratios: Matrix
) -> Columns:
    require_width("ratios", ratios, OPEN_AGE - FIRST_AGE)
    rate = deaths / people
    rate[:, FIRST_AGE:OLDEST] *= ratios[:, : OLDEST - FIRST_AGE]
    # An age that has no ratio, as 100+ never does, follows the standard at the others' level.
    levels = ratios[:, OLDEST - FIRST_AGE :] / standard_rates[:, OLDEST:OPEN_AGE]
    levels = np.column_stack([levels, np.full(len(levels), np.nan)])
    levels = np.where(np.isnan(levels), np.nanmean(levels, axis=1, keepdims=True), levels)
    open_rate = deaths[:, OLDEST:].sum(axis=1) / people[:, OLDEST:].sum(axis=1)
    rate[:, OLDEST:] = open_rate[:, None] * levels * standard_rates[:, OLDEST:]

    closed = rate[:, :-1]
    share, _ = shares_lived(closed, np.ones(closed.shape))
    ages = np.broadcast_to(AGES.astype(float), rate.shape)
    return life_columns(ages, probability_of_dying(closed, 1, share), share, 1 / rate[:, -1])


def _shares(table: Columns) -> Matrix:
    """The part of each closed group lived by those who die in it; a half where nobody does."""
    lived = table.person_years[:, :-1] / table.age_width[:, :-1] - table.lx[:, 1:]
    return np.where(table.qx[:, :-1] > 1e-9, lived / table.dx[:, :-1], 0.5)


def _with_years_lived(ages: Matrix, qx: Matrix, person_years: Matrix) -> Columns:
    """The columns that follow from q and L."""
    rough = life_columns(ages, qx[:, :-1], np.zeros(qx[:, :-1].shape), np.ones(len(qx)))
    share = _shares(rough._replace(person_years=person_years))
    return life_columns(ages, qx[:, :-1], share, person_years[:, -1] / rough.lx[:, -1])


def _variances(table: Columns, se_qx: Matrix) -> tuple[Matrix, Matrix]:
    """Of life expectancy, if the ages' errors are independent and if they are all one."""
    years = years_at_stake(table, _shares(table)) * se_qx
    return sum_above(years**2) / table.lx**2, (sum_above(years) / table.lx) ** 2
