"""Solve for small counts from all that a strict build of random death records gives out."""

import re
from itertools import product

import numpy as np
import pandas as pd
import pytest
from lifetab.udfs.abridged import abridged_table
from scipy.linalg import null_space
from scipy.optimize import Bounds, LinearConstraint, milp

from lifetab import scratch
from lifetab.engine.project import MARTS
from lifetab.engine.summary import summarise
from lifetab.errors import InputError
from tests.support.schedules import FIVE_YEAR, TEN_YEAR, build, cause, counts, labels, query, write

STRICT = {"disclosure": "strict", "smoothing": False, "withhold_implausible": False}
SETS = {"Drug overdose": ["X42", "X44"], "Narcotics": ["X42"]}
# The last value of each is the one that may be rare: what the others leave of their whole.
DIMENSIONS = {
    "year": [2021, 2022],
    "area": ["32003", "32031", "32999"],
    "sex": ["male", "female", ""],
    "population_group": ["north", "south", ""],
    "icd10": ["I21", "X42", "X44"],
}
UNKNOWN_AGE = 999
WITHOUT_RATES = [name for name in MARTS if name not in ("mortality_rates", "leading_causes")]
CODES = SETS | {
    "all": ["I21", "C34", "X42", "X44"],
    "Diseases of heart": ["I21"],
    "Ischemic heart diseases": ["I21"],
    "Malignant neoplasms": ["C34"],
    "Malignant neoplasms of trachea, bronchus and lung": ["C34"],
    "Accidents (unintentional injuries)": ["X42", "X44"],
    "Accidental poisoning and exposure to noxious substances": ["X42", "X44"],
}
BANDS = {"all": (0, UNKNOWN_AGE + 1), "<75": (0, 75), "<1": (0, 1)} | {
    label: (age, end)
    for label, age, end in zip(labels(TEN_YEAR), TEN_YEAR, [*TEN_YEAR[1:], 200], strict=True)
}


def random_deaths(seed):
    """Common cells hold dozens of deaths. Each rare value has a few, in a few cells."""
    random = np.random.default_rng(seed)
    ages = [*FIVE_YEAR, UNKNOWN_AGE]
    cells = pd.DataFrame(product(*DIMENSIONS.values(), ages), columns=[*DIMENSIONS, "age"])
    rare = pd.DataFrame({name: cells[name] == values[-1] for name, values in DIMENSIONS.items()})
    rare = rare.drop(columns="year").assign(age=cells.age == UNKNOWN_AGE)
    deaths = np.where(rare.any(axis=1), 0, random.integers(10, 25, len(cells)))
    for name in random.permutation(rare.columns)[: 1 + seed % 5]:
        places = np.flatnonzero(rare[name] & (rare.sum(axis=1) == 1))
        deaths[random.choice(places, 2)] = random.integers(1, 5, 2)
    return cells.assign(deaths=deaths)


def sparse_deaths(seed):
    """Too few deaths for a table, so that the rates' counts are all that a reader has."""
    random = np.random.default_rng(seed)
    values = DIMENSIONS | {"year": [2021], "icd10": CODES["all"]}
    cells = pd.DataFrame(
        product(*values.values(), [*TEN_YEAR, UNKNOWN_AGE]), columns=[*values, "age"]
    )
    mean = np.full(len(cells), 20.0)
    for name in [*list(values)[1:], "age"]:
        levels = cells[name].unique()
        weights = random.choice([1, 1, 0.4, 0.1], len(levels))
        weights[-1] = random.choice([0, 0.002, 0.03])
        mean *= cells[name].map(dict(zip(levels, weights, strict=True)))
    return cells.assign(deaths=random.poisson(mean))


def build_records(folder, cells, settings, select=None):
    records = cells.loc[cells.index.repeat(cells.deaths)].drop(columns="deaths")
    rates = counts("x").eval("deaths / population").to_numpy()
    people = pd.DataFrame(
        product([2021, 2022], ["32003", "32031", "32"], ["male", "female"], ["north", "south"]),
        columns=["year", "area", "sex", "population_group"],
    ).merge(pd.DataFrame({"age": labels(FIVE_YEAR), "population": 35 / rates}), how="cross")
    people = pd.concat([people, people.query("population_group == 'north'").assign(both=2)])
    people.loc[people.pop("both") == 2, "population_group"] = "all"
    people["population"] *= (1 + (people.area == "32")) * (1 + (people.population_group == "all"))
    sets = pd.DataFrame({"cause_set": ["Narcotics"], "icd10": ["X42"]})
    files = {"records": [records], "population": [people.round()], "sets": [sets]}
    files["regions"] = [pd.DataFrame({"region": "Nevada", "area": ["32003", "32031"]})]
    files["births"] = [people.query("age == '0'").round().rename(columns={"population": "births"})]
    return scratch.build(write(folder, **files), STRICT | {"pool_years": 2} | settings, select)


def members(cells, row):
    """The cells that a row of a mart is about, at every age."""
    first, last = int(row.period[:4]), row.year
    return (
        cells.year.between(first, last)
        & cells.area.str.startswith(row.area_code)
        & ((cells.sex == row.sex) | (row.sex == "total"))
        & ((cells.population_group == row.population_group) | (row.population_group == "all"))
    ).to_numpy()


def worked_back(built, cells):
    """The sets of cells whose deaths a reader gets from errors, shares and fractions."""
    rows = query(built, "from life_tables where table_type = 'abridged' order by table_id, age")
    rows["deaths"] = (rows.qx**2 * (1 - rows.qx) / rows.se_qx**2).where(
        rows.qx < 1, (rows.ex / rows.se_ex) ** 2
    )
    shares = query(built, "from cause_shares where not is_masked and not is_residual")
    shown = shares.groupby("table_id").cause.unique()
    truth, known = cells.deaths.to_numpy(), []
    for table_id, table in rows.groupby("table_id"):
        inside = members(cells, table.iloc[0])
        stated = np.array([truth[inside & (cells.age == age)].sum() for age in table.age])
        assert table.deaths.to_numpy() == pytest.approx(stated * truth[inside].sum() / stated.sum())
        known.append(inside)
        for name in shown.get(table_id, []):
            known.append(inside & cells.icd10.isin(CODES[name]).to_numpy())
    return np.array(known)


def counted(built, cells):
    """The sets of cells whose deaths the rates and the leading causes show, or give back."""
    keys = "period, year, area_code, sex, population_group"
    rows = query(
        built,
        f"""
        select {keys}, cause, deaths, case measure when 'ypll_75_rate' then '<75'
            when 'infant_mortality_rate' then '<1' else 'all' end as band
        from mortality_rates where value is not null
        union select {keys}, cause, deaths, age_band from leading_causes
        union select {keys}, 'all', round(100 * deaths / percent), age_band
        from leading_causes where percent is not null
        -- Every digit of a weighted rate is taken to give its age groups away.
        union select {keys}, cause, null, unnest(?) from mortality_rates
        where measure in ('age_adjusted_rate', 'ypll_75_rate') and value > 0 and not is_rounded
        """,
        labels(TEN_YEAR),
    )
    causes = {name: cells.icd10.isin(codes).to_numpy() for name, codes in CODES.items()}
    ages = {name: cells.age.between(*span, "left").to_numpy() for name, span in BANDS.items()}
    known = []
    for _, own in rows.groupby(keys.split(", ")):
        inside = members(cells, own.iloc[0])
        for row in own.itertuples():
            known.append(inside & causes[row.cause] & ages[row.band])
            assert pd.isna(row.deaths) or row.deaths == cells.deaths.to_numpy() @ known[-1]
    return np.array(known)


def least_count(known, cells):
    """The least count from 1 to 9 of any set of cells, at any ages, that the known ones fix."""
    # The reader also knows which sexes, areas, causes and so on have no deaths at all at an age.
    is_possible = np.ones(len(cells), bool)
    for name in DIMENSIONS:
        is_possible &= cells.groupby(["age", name]).deaths.transform("sum").to_numpy() > 0
    sets, merged = np.unique(known[:, is_possible], axis=1, return_inverse=True)
    deaths = np.bincount(merged, cells.deaths[is_possible])
    sets, few = sets.astype(float), deaths < 10
    if not deaths[few].any():
        return None
    values, vectors = np.linalg.eigh(sets.T @ sets)
    unseen = vectors[few][:, values < 1e-7]
    # A set follows from the known ones if no change that they cannot see moves it.
    _, sizes, moves = np.linalg.svd(unseen.T, full_matrices=False)
    fixed = LinearConstraint(moves[sizes > 1e-7], -1e-7, 1e-7)
    constraints = [fixed, LinearConstraint(deaths[few], 1, 9)]
    result = milp(deaths[few], constraints=constraints, integrality=1, bounds=Bounds(0, 1))
    return round(result.fun) if result.success else None


def small_counts(known, cells):
    """At each age, the least count from 1 to 9 of any set of cells that the known ones fix."""
    found = {}
    for age, at_age in cells.reset_index(drop=True).groupby("age"):
        # The reader also knows which sexes, areas and so on have no deaths at all at this age.
        for name in DIMENSIONS:
            at_age = at_age[at_age.groupby(name).deaths.transform("sum") > 0]
        sets, merged = np.unique(known[:, at_age.index], axis=1, return_inverse=True)
        deaths = np.bincount(merged, at_age.deaths)
        if ((deaths > 0) & (deaths < 10)).any():
            fixed = LinearConstraint(null_space(sets.astype(float)).T, -1e-7, 1e-7)
            small = LinearConstraint(deaths, 1, 9)
            result = milp(deaths, constraints=[fixed, small], integrality=1, bounds=Bounds(0, 1))
            if result.success:
                found[age] = round(result.fun)
    return found


def test_the_search_finds_small_counts_under_standard_disclosure(tmp_path):
    cells = random_deaths(4)
    built = build_records(
        tmp_path, cells, {"disclosure": "standard"}, ["life_tables", "cause_shares"]
    )
    found = small_counts(worked_back(built, cells), cells)
    assert set(found) == set(cells.age[cells.deaths.between(1, 9)])


@pytest.mark.parametrize(
    ("seed", "with_rates"),
    [(2, True), *(pytest.param(seed, False, marks=pytest.mark.slow) for seed in (0, 4))],
)
def test_the_search_finds_none_under_strict_disclosure(tmp_path, seed, with_rates):
    cells = random_deaths(seed)
    built = build_records(tmp_path, cells, {}, None if with_rates else WITHOUT_RATES)
    known = worked_back(built, cells)
    assert len(known) > 30
    assert small_counts(known, cells) == {}
    if with_rates:
        by_age = [known & (cells.age == age).to_numpy() for age in cells.age.unique()]
        assert least_count(np.vstack([*by_age, counted(built, cells)]), cells) is None

    assert built.sql("select row_count from build_info where path = 'records.csv'").fetchall() == [
        (None,)
    ]
    texts = built.sql(
        "select message from warnings union select reason from coverage "
        "union select caution from life_expectancy union select detail from adjustments "
        "union select description from build_info"
    ).fetchall()
    printed = " ".join([summarise(built, tmp_path), *(text or "" for (text,) in texts)])
    assert not re.findall(r"\d+ (?:deaths?|records?)\b", printed)


@pytest.mark.parametrize(("disclosure", "seed"), [("standard", 1), ("strict", 1)])
def test_rates_and_leading_causes_give_a_small_count_back_only_under_standard_disclosure(
    tmp_path, disclosure, seed
):
    cells = sparse_deaths(seed)
    settings = {"disclosure": disclosure, "pool_years": 1}
    built = build_records(tmp_path, cells, settings, ["mortality_rates", "leading_causes"])
    known = counted(built, cells)
    assert len(known) > 50
    assert (least_count(known, cells) is None) == (disclosure == "strict")


def test_a_state_less_its_large_county_is_protected_whatever_its_share(tmp_path):
    state, county = counts("NV", size=1e5), counts("32003", size=4e4)
    county.loc[2, "deaths"] = state.deaths[2] - 3
    built = build(tmp_path, STRICT, "coverage", deaths=[state, county])
    shown = query(built, "from coverage where is_built and not is_restricted")
    assert set(shown.area_code) == {"32"}


def test_lists_of_causes_that_may_overlap_unseen_are_not_shown_together(tmp_path):
    rows = counts("OH")
    heart = cause(rows, "#Diseases of heart (I00-I09,I11,I13,I20-I51)", (rows.deaths * 0.4).round())
    part = cause(rows, "Heart attack", heart.deaths - 3)
    files = {"deaths": [rows], "heart": [heart], "part": [part]}
    for disclosure, lists in (("standard", 2), ("strict", 1)):
        built = build(tmp_path, {"disclosure": disclosure}, "cause_shares", **files)
        assert query(built, "from cause_shares").cause_list.nunique() == lists


def test_a_smoothed_table_does_not_show_the_restricted_table_that_it_is_bent_from(tmp_path):
    state, county = counts("NV", size=2e5, ages=range(86)), counts("32003", size=3e4)
    state.loc[1:4, "deaths"] += [state.deaths[2] - 4, 4 - state.deaths[2], 0, 0]
    built = build(tmp_path, {"disclosure": "strict"}, "coverage", deaths=[state], county=[county])
    shown = query(built, "from coverage where is_built and not is_restricted")
    assert {*zip(shown.area_code, shown.table_type, strict=True)} >= {("32003", "abridged")}
    assert not {"2020_32_total_all_complete", "2020_32003_total_all_smoothed"} & {*shown.table_id}


def test_other_counts_give_the_same_rounded_figures_as_a_restricted_table(tmp_path):
    rows = counts("x", size=200, area_type="custom")
    rows["deaths"] = np.random.default_rng(1).poisson(rows.deaths + 0.5)
    built = build(tmp_path, STRICT, "life_expectancy", deaths=[rows])
    published = query(built, "select ex, se_ex from life_expectancy order by age")

    # Guess afresh either the counts under 65, or those from 65.
    guesses = np.random.default_rng(2).poisson(rows.deaths + 0.5, (200_000, len(rows))) * 1.0
    is_kept = (np.array(FIVE_YEAR) < 65) == (np.arange(len(guesses)) % 2)[:, None]
    guesses = np.where(is_kept, rows.deaths, guesses)
    columns = {"age": FIVE_YEAR, "deaths": guesses, "population": rows.population}
    groups = {name: np.broadcast_to(values, guesses.shape) for name, values in columns.items()}
    tables = abridged_table(groups, *np.full((2, len(guesses)), np.nan))
    ages = [0, FIVE_YEAR.index(65)]
    fits = (tables["ex"][:, ages].round(1) == published.ex.to_numpy()).all(axis=1)
    step = 10 ** np.floor(np.log10(published.se_ex.to_numpy()) - 1)
    fits &= (np.abs(tables["se_ex"][:, ages] - published.se_ex.to_numpy()) < step / 2).all(axis=1)
    assert (guesses[fits] != rows.deaths.to_numpy()).any(axis=0)[rows.deaths.between(1, 9)].all()


@pytest.mark.parametrize(("disclosure", "deaths"), [("standard", 5), ("strict", 5), ("strict", 50)])
def test_an_error_names_the_line_and_no_count(tmp_path, disclosure, deaths):
    rows = counts("OH")
    rows.loc[3, "deaths"] = deaths
    falls = cause(rows, "Falls", 0)
    falls.loc[3, "deaths"] = deaths + 1
    with pytest.raises(InputError) as error:
        build(tmp_path, {"disclosure": disclosure}, "cause_shares", deaths=[rows], falls=[falls])
    assert re.findall(r"\d+", str(error.value)) == ["5", "2020", "10", "14"]
    assert str(error.value).startswith("falls.csv, line 5:")


def test_a_region_with_counts_of_its_own_lies_in_its_members_state(tmp_path):
    state, south = counts("NV", size=1e5), counts("South", size=4e4)
    south.loc[2, "deaths"] = state.deaths[2] - 3
    regions = [pd.DataFrame({"region": "South", "area": ["32003", "32023"]})]
    built = build(tmp_path, STRICT, "coverage", deaths=[state, south], regions=regions)
    shown = query(built, "from coverage where is_built and not is_restricted")
    assert set(shown.area_code) == {"32"}
