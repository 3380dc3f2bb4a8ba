"""What a reader who knows the method, the populations and the expected rates makes of a build.

Every published figure becomes an equation in the deaths of the finest cells: counts as they stand,
tables and shares by inversion, standardised rates by their weights, and a lone life expectancy by
its slope. Least squares then does every subtraction at once.
"""

from functools import cache

import numpy as np
import pandas as pd
from lifetab.udfs.abridged import abridged_table
from scipy import linalg, sparse

from lifetab.seeds import read_seed
from tests.support.schedules import FIVE_YEAR

BANDS = {row["age_band"]: (int(row["age"]), int(row["age_end"])) for row in read_seed("age_bands")}
GROUPS = [row for row in read_seed("age_bands") if row["standard_weight"]]
NOISE, EXACT = 1.5**2 + 25 / 12, 1e-4
ENDS = dict(zip(FIVE_YEAR, [*FIVE_YEAR[1:], 200], strict=True))
BAND_OF = {"crude_rate": "all", "age_adjusted_rate": "all", "ypll_75_rate": "<75"}


class Attack:
    """`cells` has area, sex, population_group, age, cause, deaths and expected; `people` has the
    first four and population. `areas` gives the members of each area that is attacked."""

    def __init__(self, marts, year, cells, people, areas):
        self.cells, self.marts, self.year = cells.reset_index(drop=True), marts, year
        self.ages, self.causes = self.cells.age.to_numpy(), self.cells.cause.to_numpy()
        self.is_protected = marts.sql("select disclosure from build_info").fetchall()[0] == (
            "protected",
        )
        self.series, self.people = {}, {}
        for area, members in areas.items():
            for sex in ("male", "female", "total"):
                for group in {*cells.population_group, "all"}:
                    key = area, sex, group
                    self.series[key] = np.flatnonzero(_among(self.cells, members, sex, group))
                    rows = people[_among(people, members, sex, group)]
                    self.people[key] = rows.groupby("age").population.sum()
        self.equations, self.shown = {}, set()
        self._read_counts()
        self._read_tables()

    def rows(self, sql):
        codes = [*{key[0] for key in self.series}]
        query = f"from ({sql}) where period = '{self.year}' and list_contains(?, area_code)"
        for row in self.marts.execute(query, [codes]).df().itertuples():
            if (key := (row.area_code, row.sex, row.population_group)) in self.series:
                yield key, row

    def within(self, key, ages, cause="all"):
        at = self.series[key]
        at = at[(self.ages[at] >= ages[0]) & (self.ages[at] < ages[1])]
        return at if cause == "all" else at[self.causes[at] == cause]

    def add_count(self, at, count, weights=1):
        self.equations[at.tobytes()] = at, weights, count, NOISE if self.is_protected else EXACT

    def _read_counts(self):
        for key, row in self.rows("from leading_causes"):
            self.add_count(self.within(key, BANDS[row.age_band], row.cause), row.deaths)
        rates = "from mortality_rates where deaths > 0 and cause_list in ('all', 'rankable')"
        for key, row in self.rows(rates):
            at = self.within(key, BANDS[BAND_OF.get(row.measure, "<1")], row.cause)
            self.add_count(at, row.deaths)
            if row.measure in ("age_adjusted_rate", "ypll_75_rate"):
                # The rate over its count is the mean weight of the true deaths.
                weights = weights_of(self.people[key], row.measure)[self.ages[at]]
                error = (row.se / 3) ** 2 / 12 if self.is_protected else 0
                scale = row.value / row.deaths
                variance = max(error / scale**2, EXACT)
                self.equations[row.Index, "rate"] = at, weights / scale - 1, 0, variance
        for key, row in self.rows("from avoidable_deaths where benchmark = 'parent'"):
            self._read_avoidable(key, row)
        self.shown = set(self.equations)

    def _read_avoidable(self, key, row):
        """A county's deaths less its share of the state's."""
        ages, parent = BANDS.get(row.age_band, (0, 0)), (key[0][:2], *key[1:])
        at = self.within(key, ages, row.cause)
        if len(at) and row.age_band != "all" and parent in self.series:
            own, theirs = (self.people[k].loc[ages[0] : ages[1] - 1].sum() for k in (key, parent))
            known = self.equations.get(self.within(parent, ages, row.cause).tobytes())
            if known:
                self.add_count(at, row.deaths_avoided + own / theirs * known[2])

    def _read_tables(self):
        deaths = {}
        direct = "table_type = 'abridged'"
        for key, row in self.rows(f"from life_tables where {direct}"):
            people = self.people[key].loc[row.age : _ages(row)[1] - 1].sum()
            at, count = self.within(key, _ages(row)), row.dx / row.person_years * people
            deaths[key, row.age] = count / _ratios(key)[row.age]
            if not (self.is_protected and row.is_low_count):
                self.add_count(at, count, _ratios(key)[self.ages[at]])
        shares = f"from cause_shares where {direct} and cause_list = 'rankable' and not is_residual"
        for key, row in self.rows(f"{shares} and not is_masked"):
            ages = _ages(row)
            whole = sum(deaths.get((key, age), 0) for age in range(*ages))
            self.add_count(self.within(key, ages, row.cause), row.share * whole)
        self.tabled = {key for key, _ in deaths}
        restricted = "semi join (from coverage where is_restricted) using (table_id)"
        self.lone = [*self.rows(f"from life_expectancy {restricted} where {direct}")]

    def _read_expectancies(self, guess):
        for key, row in self.lone:
            at = self.series[key]
            place = np.searchsorted(FIVE_YEAR, self.ages[at])
            ratios = _ratios(key)[self.ages[at]]
            deaths = np.maximum(np.bincount(place, ratios * guess[at]), 0.01)
            ex = _expectancies(deaths, self.people[key].to_numpy())[:, FIVE_YEAR.index(row.age)]
            slopes = ((ex[1:] - ex[0]) / 0.01)[place] * ratios
            value = row.ex - ex[0] + slopes @ guess[at]
            self.equations[row.Index, "ex"] = at, slopes, value, 0.1**2 / 12 + (row.se_ex / 20) ** 2

    def solve(self):
        """One row per count of 0 to 9 that is not shown, with the guesses at it."""
        expected = self.cells.expected.to_numpy()
        guess, spread = expected, sparse.diags(expected + 1e-4)
        for _ in range(3 if self.lone else 1):
            self._read_expectancies(guess)
            places, weights, values, variances = zip(*self.equations.values(), strict=True)
            matrix = _matrix(places, weights, len(expected))
            factor = linalg.cho_factor((matrix @ spread @ matrix.T).toarray() + np.diag(variances))
            guess = expected + spread @ matrix.T @ linalg.cho_solve(
                factor, values - matrix @ expected
            )
        targets = pd.DataFrame(self._targets(), columns=["kind", "has_table", "at"])
        sums = _matrix(targets["at"], [1] * len(targets), len(expected))
        found = targets.drop(columns="at").assign(
            deaths=sums @ self.cells.deaths, expected=sums @ expected, estimate=sums @ guess
        )
        found = found[found.deaths.between(1, 9)]
        links = (matrix @ spread @ sums[found.index].T).toarray()
        explained = (links * linalg.cho_solve(factor, links)).sum(axis=0)
        return found.assign(
            doubt=np.sqrt(np.maximum(1 - explained / (found.expected + 1e-4), 0)),
            is_right=found.estimate.round().clip(1, 9) == found.deaths,
            is_right_by_rates=np.floor(found.expected).clip(1, 9) == found.deaths,
        )

    def _targets(self):
        seen, lone = set(self.shown), {key for key, _ in self.lone}
        for key, at in self.series.items():
            causes = set(self.causes[at][self.cells.deaths.to_numpy()[at] > 0])
            cuts = [("age", (age, end), "all") for age, end in ENDS.items()]
            cuts += [("cause", BANDS["all"], cause) for cause in causes]
            cuts += [("both", BANDS[g["age_band"]], cause) for g in GROUPS for cause in causes]
            for kind, ages, cause in cuts:
                if (within := self.within(key, ages, cause)).tobytes() not in seen:
                    seen.add(within.tobytes())
                    yield kind, key in self.tabled or key in lone, within


def _ages(row):
    return row.age, 200 if pd.isna(row.age_width) else int(row.age + row.age_width)


@cache
def _ratios(key):
    """The classification ratio that a series' tables apply at each age."""
    ratios = np.ones(200)
    for row in read_seed("classification_ratios"):
        if (row["sex"], row["population_group"]) == key[1:] and row["is_unreliable"] != "true":
            ratios[max(int(row["age"]), 1) : int(row["age_end"])] = float(row["ratio"])
    return ratios


def _among(rows, members, sex, group):
    is_of_sex = (rows.sex == sex) | (sex == "total")
    return (
        rows.area.isin(members) & is_of_sex & ((rows.population_group == group) | (group == "all"))
    )


def _matrix(places, weights, size):
    values = [np.broadcast_to(w, len(at)) for at, w in zip(places, weights, strict=True)]
    starts = np.cumsum([0, *map(len, places)])
    entries = np.concatenate(values).astype(float), np.concatenate([*places]), starts
    return sparse.csr_array(entries, (len(places), size))


def weights_of(people, measure):
    """What one death at each age adds to a rate."""
    if measure == "crude_rate":
        return np.full(200, 1e5 / people.sum())
    groups = pd.DataFrame(GROUPS).replace("", None).drop(columns="age_band").astype(float)
    groups["loss"] = groups.years_lost if measure == "ypll_75_rate" else 1
    groups = groups.dropna(subset="loss")
    groups["people"] = [people.loc[g.age : g.age_end - 1].sum() for g in groups.itertuples()]
    strata = groups.groupby("loss" if measure == "ypll_75_rate" else "age")
    share = strata.standard_weight.transform("sum") / groups.standard_weight.sum()
    weights = 1e5 * groups.loss * share / strata.people.transform("sum")
    return np.repeat(weights.to_numpy(), (groups.age_end - groups.age).astype(int))


def _expectancies(deaths, people):
    """Life expectancy at each age: with these deaths, and with a little more in each group."""
    trials = deaths + np.vstack([np.zeros(len(deaths)), 0.01 * np.eye(len(deaths))])
    groups = {"age": FIVE_YEAR, "deaths": trials, "population": people}
    groups = {name: np.broadcast_to(values, trials.shape).copy() for name, values in groups.items()}
    no_births = np.full(len(trials), np.nan)
    return abridged_table(groups, no_births, no_births)["ex"]
