"""Small synthetic inputs in the plain layout, with counts that the tests know."""

import numpy as np
import pandas as pd

from lifetab import scratch
from lifetab.demo.plain import age_labels

FIVE_YEAR = [0, 1, *range(5, 90, 5)]
TEN_YEAR = [0, 1, *range(5, 90, 10)]


def counts(area, year=2020, sex="total", size=1e6, level=1.0, ages=FIVE_YEAR, **columns):
    """Deaths and population of `size` people a year of age, from a Siler schedule times `level`."""
    single = np.arange(100)
    rate = 0.005 * (single == 0) + 0.0003 + 0.00004 * np.exp(0.09 * single)
    people = size * np.exp(-np.cumsum(rate))
    return pd.DataFrame(
        {
            "year": year,
            "area": area,
            "sex": sex,
            "age": age_labels(ages),
            "deaths": np.add.reduceat(people * rate * level, ages).round(),
            "population": np.add.reduceat(people, ages).round(),
            **columns,
        }
    )


def cause(all_causes, name, deaths):
    """Rows for one cause, beside the rows of all causes that they are part of."""
    return all_causes.drop(columns="population").assign(cause=name, deaths=deaths)


def regroup(rows, ages, finer=FIVE_YEAR):
    """The same deaths in coarser age groups."""
    starts = [finer.index(age) for age in ages]
    deaths = np.add.reduceat(rows.deaths.to_numpy(), starts)
    return rows.iloc[starts].assign(age=age_labels(ages), deaths=deaths)


def write(folder, **files):
    folder.mkdir(parents=True, exist_ok=True)
    for name, frames in files.items():
        pd.concat(frames).to_csv(folder / f"{name}.csv", index=False, float_format="%.12g")
    return folder


def build(folder, settings=None, select=None, **files):
    return scratch.build(write(folder, **files), settings, select)


def query(connection, sql, *parameters):
    return connection.execute(sql, parameters).df()
