"""Synthetic deaths by month in the plain layout, with a known trend and seasons."""

import calendar

import numpy as np
import pandas as pd

from tests.support.schedules import counts

BASELINE = range(2015, 2020)


def shares(year):
    """Each month's share of the year's deaths: by its days, and a tenth more in January."""
    days = np.array([calendar.monthrange(year, month)[1] for month in range(1, 13)])
    weights = days * (1 + 0.1 * np.cos(2 * np.pi * np.arange(12) / 12))
    return weights / weights.sum()


def by_month(yearly, levels=(1,) * 12):
    """The deaths of one year's rows in its first months, each times its level."""
    share = shares(yearly["year"].iloc[0])
    deaths = yearly[["year", "area", "sex", "age", "deaths"]]
    return pd.concat(
        deaths.assign(month=m + 1, deaths=(deaths["deaths"] * share[m] * level).round())
        for m, level in enumerate(levels)
    )


def year_of(area, year, levels=(1,) * 12, has_population=True, **options):
    """Rows of deaths by month, and of the year's population."""
    yearly = counts(area, year, **options)
    return pd.concat([by_month(yearly, levels), *[yearly.drop(columns="deaths")] * has_population])


def years_of(area, years=BASELINE, **options):
    return [year_of(area, year, **options) for year in years]
