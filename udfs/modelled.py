"""Abridged life tables from the hierarchical model's rates, with delta-method errors."""

import numpy as np

from .abridged import shares_lived
from .arrays import Array, Matrix
from .columns import Columns, life_columns, probability_of_dying, slopes, sum_above, years_at_stake
from .hierarchical import Cells, Posterior, fit
from .regression import Areas

OPEN_GROUP_YEARS = 10
"""The width that places the centre of an open group's deaths."""
STAGES = (15, 25, 65)


@np.errstate(all="ignore")
def modelled_tables(
    cells: dict[str, Array], covariates: Matrix, has_parent: bool
) -> dict[str, Array]:
    """Each row is one fit. Its `cells` come in any order, and the tables' rows come in the same,
    each with the number of its `series`.

    A cell is an `age` group of an `area`, `period` and `sex`. Areas are numbered from 0, as is
    each `parent` of them, and `covariates` has the values of each area in turn.
    A group with no `population` tells nothing. That
    population has the relative standard error `population_error`.
    """
    fits = [
        _tables({name: values[row] for name, values in cells.items()}, covariates[row], has_parent)
        for row in range(len(covariates))
    ]
    return dict(zip(Columns._fields, np.stack(fits, axis=1), strict=True)) | {
        "series": cells["series"]
    }


def _tables(cells: dict[str, Array], covariates: Matrix, has_parent: bool) -> Matrix:
    periods, period = np.unique(cells["period"], return_inverse=True)
    sexes, sex = np.unique(cells["sex"], return_inverse=True)
    shape = cells["area"].max() + 1, len(periods), len(sexes)
    series = (cells["area"] * len(periods) + period) * len(sexes) + sex
    widths = np.bincount(series, minlength=np.prod(shape))
    order = np.argsort(series * 1000 + cells["age"])
    place = np.empty_like(series)
    place[order] = np.arange(len(order)) - (np.cumsum(widths) - widths)[series[order]]

    def grid(values: Matrix) -> Matrix:
        spread = np.zeros((len(widths), widths.max()))
        spread[series, place] = values
        return spread

    ages, parent_rate = grid(cells["age"]), grid(cells["parent_rate"])
    spans = np.diff(ages, axis=1, append=0)
    is_seen = cells["population"] > 0
    known = (
        ages + np.where(spans > 0, spans, OPEN_GROUP_YEARS) / 2,
        parent_rate * grid(cells["population"]),
        grid(cells["parent_variance"]),
        grid(cells["population_error"] ** 2),
        grid(cells["lower"] * is_seen),
        grid(cells["upper"] * is_seen),
    )
    parent = np.zeros(shape[0], np.int64)
    parent[cells["area"]] = cells["parent"]
    described = np.hstack([covariates.reshape(shape[0], -1), _own_covariates(cells, shape[0])])
    fitted = fit(
        Cells(*(values.reshape(*shape, -1) for values in known)),
        Areas(described, parent, has_parent),
        periods,
    )
    mean, variance, loadings = (part.reshape(len(widths), *part.shape[3:]) for part in fitted)

    columns = np.empty((len(Columns._fields), *ages.shape))
    for width in np.unique(widths[widths > 0]):
        part = np.s_[widths == width, :width]
        posterior = Posterior(mean[part], variance[part], loadings[part])
        columns[:, *part] = _table(ages[part], parent_rate[part], posterior)
    return columns[:, series, place]


def _own_covariates(cells: dict[str, Array], count: int) -> Matrix:
    """What every area's input tells without its deaths: how many children, young adults and old
    people it has for each of working age, and how often those of working age die in its parent."""
    place = cells["area"] * (len(STAGES) + 1) + np.searchsorted(STAGES, cells["age"], side="right")

    def by_stage(values: Array) -> Array:
        return np.bincount(place, values, count * (len(STAGES) + 1)).reshape(count, -1)

    people = by_stage(cells["population"])
    people += people.sum(axis=1, keepdims=True) / 100
    parent_level = (
        by_stage(np.log(cells["parent_rate"]))[:, 2] / by_stage(np.ones(len(place)))[:, 2]
    )
    return np.column_stack([np.log(people[:, [0, 1, 3]] / people[:, [2]]), parent_level])


def _table(ages: Matrix, parent_rate: Matrix, posterior: Posterior) -> Columns:
    rate = parent_rate * np.exp(posterior.mean)
    width = np.diff(ages, axis=1)
    share, _ = shares_lived(rate[:, :-1], width)
    qx = probability_of_dying(rate[:, :-1], width, share)
    table = life_columns(ages, qx, share, 1 / rate[:, -1])

    # How the years still to be lived move with the log of each group's rate.
    slope = slopes(table, share)
    years = years_at_stake(table, share) * slope
    shared = (sum_above(years[..., None] * posterior.loadings) ** 2).sum(axis=-1)
    return table._replace(
        se_qx=slope * np.sqrt((posterior.loadings**2).sum(axis=-1) + posterior.variance),
        se_ex=np.sqrt(shared + sum_above(years**2 * posterior.variance)) / table.lx,
    )
