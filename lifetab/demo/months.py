"""A few states' deaths by month: years for a baseline, and an unfinished year as of two dates."""

import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from lifetab.demo import plain
from lifetab.demo.simulation import AGES, GROWTH, TREND, Counts, Matrix, Simulation
from lifetab.readers.months import last_day

STATES = ("39", "48", "53")
EARLIER_YEARS = 4
AS_OF = ((7, 10), (10, 9))  # the month and day of each export, in the year after the last
MONTHS = range(1, 13)


def write_months(folder: Path, states: Simulation, seed: int = 4) -> None:
    """Both sexes together. The months of the simulated years add up to their yearly counts."""
    random = np.random.default_rng(seed)
    first, last = states.keys["year"].min(), states.keys["year"].max()
    final, people = [], []
    exports: dict[tuple[int, int], list[pd.DataFrame]] = {day: [] for day in AS_OF}
    for area in STATES:
        own = states.where(states.keys["area"] == area)
        years = {year: own.where(own.keys["year"] == year) for year in range(first, last + 1)}
        usual = (years[first].rates * years[first].population).sum(axis=0)
        deaths = {year: counts.deaths.sum(axis=0) for year, counts in years.items()}
        for year in range(first - EARLIER_YEARS, first):
            deaths[year] = random.poisson(usual * (GROWTH * TREND) ** (year - first))
            population = years[first].population.sum(axis=0) * GROWTH ** (year - first)
            keys = pd.DataFrame({"year": [year], "area": area})
            counts = np.rint(population[None]).astype(np.int64)
            people.append(plain.by_age(keys, plain.ABRIDGED, population=counts))
        for year in sorted(deaths):
            final.append(_rows(area, year, random.multinomial(deaths[year], _seasons()).T))

        # The epidemic ebbs. Each death is reported some days after it, the young's the latest.
        expected = (usual + (years[last].rates * years[last].population).sum(axis=0)) / 2
        unreported = random.poisson(expected[:, None] * _seasons()).T
        reported, before = np.zeros_like(unreported), np.zeros(unreported.shape)
        for month, day in AS_OF:
            as_of = datetime.date(last + 1, month, day)
            share = _completeness(as_of)
            arrived = random.binomial(unreported, (share - before) / (1 - before))
            reported, unreported, before = reported + arrived, unreported - arrived, share
            rows = _rows(area, last + 1, reported[:month])
            exports[month, day].append(rows.assign(is_provisional="true", data_as_of=as_of))
    plain.write(folder / "deaths.csv", *final)
    plain.write(folder / "earlier_population.csv", *people)
    for (month, day), tables in exports.items():
        plain.write(folder / f"as_of_{last + 1}-{month:02}-{day:02}.csv", *tables)


def _rows(area: str, year: int, deaths: Counts) -> pd.DataFrame:
    keys = pd.DataFrame({"year": year, "month": MONTHS[: len(deaths)], "area": area})
    return plain.by_age(keys, plain.ABRIDGED, deaths=deaths)


def _seasons() -> Matrix:
    """Each age's share of deaths by month. The old die more in winter, and the young in summer."""
    lengths = np.array([last_day(2001, month).day for month in MONTHS])
    winter = np.interp(AGES, [20, 85], [-0.05, 0.12])[:, None]
    weights = lengths * (1 + winter * np.cos(2 * np.pi * np.arange(12) / 12))
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def _completeness(as_of: datetime.date) -> Matrix:
    """The share of the deaths of each month and age that is reported by this day."""
    days = np.array([(as_of - last_day(as_of.year, month)).days for month in MONTHS])[:, None]
    slow = np.interp(AGES, [20, 70], [0.22, 0.05])
    late = slow * np.exp(-days.clip(0) / 45) + (1 - slow) * np.exp(-(days + 25).clip(0) / 14)
    return np.asarray(np.clip(1 - late, 0, 1 - 1e-9) * (days > -25))
