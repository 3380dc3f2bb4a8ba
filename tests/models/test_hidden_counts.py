"""Hidden counts: their expected values, and their fit to the totals that hold them."""

import numpy as np
import pytest
from scipy.stats import poisson

from lifetab import scratch
from lifetab.demo import simulate_states, write_states
from lifetab.errors import InputError
from tests.support import schedules
from tests.support.series import DEATHS, build, by_age, column, counts, deaths_of, row, with_deaths
from udfs.arrays import Lists
from udfs.imputation import TruncatedPoisson, fit_to_totals, hidden_counts

HIDDEN = "Suppressed"
CHILDREN_BY_YEAR = (0, 1, 2, 3, 4, *range(5, 86, 5))


def one_row(values):
    return Lists(np.asarray(values), np.array([0, len(values)]))


@pytest.mark.parametrize("mean", [0.01, 1, 4.5, 30])
def test_truncated_moments_are_those_of_scipys_distribution(mean):
    support = np.arange(1, 10)
    weights = poisson.pmf(support, mean)
    expected = np.average(support, weights=weights)
    variance = np.average((support - expected) ** 2, weights=weights)
    result = TruncatedPoisson(np.array([1.0]), np.array([9.0])).moments(np.array([mean]))
    assert np.concatenate(result) == pytest.approx([expected, variance])


def test_hidden_counts_are_right_on_average():
    random = np.random.default_rng(1)
    exposure = random.uniform(500, 40_000, 4000)
    true = random.poisson(exposure * 2e-4).astype(float)
    hidden = (true >= 1) & (true <= 9)
    bounds = np.where(hidden, 1, true), np.where(hidden, 9, true)
    filled = hidden_counts(*map(one_row, (exposure, *bounds)), np.zeros(1)).mean.values
    assert filled[hidden].mean() == pytest.approx(true[hidden].mean(), rel=0.02)
    assert (filled[~hidden] == true[~hidden]).all()


@pytest.mark.parametrize("seed", range(10))
def test_fit_meets_crossing_totals_within_bounds(seed):
    random = np.random.default_rng(seed)
    true = random.integers(1, 10, (2, 6)).astype(float)
    cell = np.tile(np.arange(12), 2)
    total = np.concatenate([np.arange(12) // 6, 2 + np.arange(12) % 6])
    target = np.bincount(total, true.ravel()[cell])[total]
    estimate = random.uniform(1.5, 8.5, 12)[cell]
    columns = cell, estimate, np.ones(24), np.full(24, 9.0), total, target, target, total >= 2
    fitted = fit_to_totals(*map(one_row, columns)).counts.values[:12].reshape(2, 6)
    assert fitted.sum(axis=0) == pytest.approx(true.sum(axis=0), abs=1e-6)
    assert fitted.sum(axis=1) == pytest.approx(true.sum(axis=1), abs=1e-6)
    assert ((fitted >= 1) & (fitted <= 9)).all()


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Ohio's hidden count follows from its age group, and Utah's from both sexes'. Iowa's four lie
    in a hidden group."""
    children = {f"age_{age}": HIDDEN for age in range(1, 5)}
    return build(
        tmp_path_factory.mktemp("hidden"),
        with_deaths(counts(CHILDREN_BY_YEAR), age_1=20, age_2=HIDDEN, age_3=0, age_4=11),
        row(age="1-4", deaths=38),
        with_deaths(counts(area="UT"), age_5_9=HIDDEN),
        with_deaths(counts(area="UT", sex="male"), age_5_9=12),
        row(area="UT", sex="total", age="5-9", deaths=15),
        with_deaths(counts(CHILDREN_BY_YEAR, area="IA"), **children),
        row(area="IA", age="1-4", deaths=HIDDEN),
        select="int_series",
    )


def test_a_cell_that_its_group_determines_is_recovered(built):
    assert deaths_of(built)[2] == 7
    assert column(built, "select imputed_share from int_series where area_key = '39'") == [0]


def test_a_cell_that_both_sexes_determine_is_recovered(built):
    assert deaths_of(built, "2019_49_female_all")[5] == 3


def test_a_hidden_group_bounds_the_hidden_cells_in_it(built):
    deaths = deaths_of(built, "2019_19_female_all")
    children = [deaths[age] for age in range(1, 5)]
    assert min(children) >= 1
    assert sum(children) <= 9 + 1e-6


def test_totals_that_contradict_their_parts_name_both_files(tmp_path):
    too_few = row(age="5-14", deaths=DEATHS[5:15].sum() - 20)
    with pytest.raises(InputError, match=r"file1.csv, line 2: .* in file0.csv add up to more"):
        build(tmp_path, counts(), too_few)


@pytest.mark.parametrize(("key", "value"), [("month", 3), ("cause", "Gout")])
def test_the_totals_of_a_month_or_a_cause_are_checked_too(tmp_path, key, value):
    parts = counts().drop(columns="population").assign(**{key: value})
    too_few = row(age="5-14", deaths=DEATHS[5:15].sum() - 20, **{key: value})
    with pytest.raises(InputError, match=rf"add up to more than this total .*{value}"):
        build(tmp_path, parts, too_few)


def test_a_hidden_count_of_one_cause_in_one_month_meets_that_months_total(tmp_path):
    ages = {"0-44": HIDDEN, "45-64": HIDDEN, "65+": 20}
    rows = [
        row(month=month, cause="Gout", age=age, deaths=deaths)
        for month in range(1, 13)
        for age, deaths in (ages | {"unknown": 0, "all": 22 + month}).items()
    ]
    built = build(tmp_path, rows, select="int_monthly_releases")
    where = "cause = 'Gout' and age >= 0 and month = "
    march, year = (by_age(built, "value", "int_summed_counts", where + month) for month in "30")
    assert 1 < march[0] < march[45] < 4
    assert sum(march.values()) == pytest.approx(25)
    assert sum(year.values()) == pytest.approx(12 * 22 + 78)
    assert not built.execute("from int_monthly_releases").fetchall()


def test_hiding_small_counts_barely_moves_life_expectancy(tmp_path):
    states = simulate_states(years=[2019], seed=3)
    results = []
    for suppress in (False, True):
        folder = write_states(tmp_path / str(suppress), states, suppress)
        built = scratch.build(folder, select="int_complete_tables")
        query = "select table_id, ex from int_complete_tables where age = 0"
        results.append(built.execute(query).df().set_index("table_id")["ex"])
    assert built.execute("select count(*) from int_hidden_cells").fetchone()[0] > 500
    shift = (results[1] - results[0]).abs()
    print(f"mean shift {shift.mean():.4f}, largest {shift.max():.4f}")
    assert shift.count() == 156
    assert 0 < shift.mean() < 0.02


def test_a_place_whose_young_adults_die_more_has_its_hidden_ones_raised_too(tmp_path):
    """Over half of one place's counts at 15-49 show that it has far more deaths there."""
    places = [schedules.counts(name, size=4000, ages=list(range(86))) for name in "ABCDEFGH"]
    places[0].loc[15:49, "deaths"] *= 2.5
    truth = places[0].deaths[15:50].round()
    for rows in places:
        rows["deaths"] = rows.deaths.round().astype(object).mask(rows.deaths < 9.5, "Suppressed")
    built = schedules.build(tmp_path, select="int_counts", deaths=places)
    [(found,)] = built.sql(
        "select sum(value) from int_counts where series_id like '%:A_%' and measure = 'deaths' "
        "and age between 15 and 49"
    ).fetchall()
    assert (truth < 10).sum() >= 15
    assert found == pytest.approx(truth.sum(), rel=0.08)
