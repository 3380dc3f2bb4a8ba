"""Sullivan's method on made-up counts. Each state stands for one kind of input."""

import numpy as np
import pandas as pd
import pytest

from lifetab.demo import prevalence, simulate
from lifetab.demo.plain import SINGLE_YEARS, age_labels
from tests.support.series import DEATHS, POPULATION, build, counts

SURVEY = (0, 5, 18, 35, 65, 75)
SHARES = np.array([0.01, 0.05, 0.07, 0.13, 0.25, 0.5])
RANDOM = np.random.default_rng(14)
FINE = (0, *sorted(RANDOM.choice(range(1, 98), 25, replace=False)))
FINE_SHARES = np.linspace(0.02, 0.7, len(FINE)).round(3)


def survey(area, shares=SHARES, grid=SURVEY, **columns):
    keys = {"year": 2019, "area": area, "sex": "female", "age": age_labels(grid)}
    return pd.DataFrame(keys | {"prevalence": shares, "sample_size": 400} | columns)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    states = ["OH", "UT", "ID", "ME", "VT", "TX", "IA", "49035"]
    deaths = [counts(SINGLE_YEARS, area=state) for state in states]
    deaths += [counts(area="TX", sex="male", deaths=3 * DEATHS, population=3 * POPULATION)]
    deaths += [counts(area="IA", year=2018)]
    surveys = [
        survey("OH"),
        survey("UT", FINE_SHARES, FINE),
        survey("ID", SHARES[2:], SURVEY[2:], sample_size=None),
        survey("ME").iloc[:-1],
        survey("VT", year=2015),
        survey("TX"),
        survey("TX", SHARES + 0.2, sex="male"),
        survey("IA"),
        survey("IA", SHARES + 0.1, year=2018),
        survey("49035", 0),
    ]
    models = ["healthy_life_expectancy", "int_prevalence_warnings", "life_tables"]
    return build(tmp_path_factory.mktemp("healthy"), deaths, surveys, select=models, pool_years=2)


def healthy(connection, table_id):
    query = "from healthy_life_expectancy where table_id = ? order by age"
    return connection.execute(query, [table_id]).df().set_index("age")


def life_table(connection, table_id):
    return connection.execute(
        "from int_table_rows where table_id = ? order by age", [table_id]
    ).df()


@pytest.mark.parametrize("age", [0, 65])
def test_healthy_years_and_the_error_from_the_survey(built, age):
    table = life_table(built, "2019_39_female_all_complete")
    lived = table["person_years"].where(table["age"] >= age, 0).to_numpy()
    years = np.add.reduceat(lived, SURVEY) / table["lx"][age]
    row = healthy(built, "2019_39_female_all_complete").loc[age]
    assert row["healthy_years"] == pytest.approx(years @ (1 - SHARES))
    assert row["se_from_prevalence"] ** 2 == pytest.approx(years**2 @ (SHARES * (1 - SHARES)) / 400)


def test_the_error_from_mortality_is_that_of_simulated_deaths(built):
    rows = counts()
    ages = np.array([0, 1, *range(5, 86, 5)])
    shares = np.repeat(SHARES, np.diff([*SURVEY, 90]))
    healthy_shares = 1 - np.add.reduceat(shares, ages) / np.diff([*ages, 90])
    people, deaths = (rows[name].to_numpy(float) for name in ("population", "deaths"))
    width = np.diff(ages)
    rate = deaths / people
    qx = width * rate[:-1] / (1 + width * rate[:-1] / 2)
    random, cohort = np.random.default_rng(1), np.round(deaths[:-1] / qx).astype(int)
    drawn = random.binomial(cohort, qx, (20_000, len(qx))) / cohort
    alive = np.cumprod(np.c_[np.ones(len(drawn)), 1 - drawn], axis=1)
    oldest = alive[:, -1] * people[-1] / random.poisson(deaths[-1], len(drawn))
    lived = np.c_[width * (alive[:, :-1] + alive[:, 1:]) / 2, oldest]
    ours = healthy(built, "2019_39_female_all_abridged")["se_from_mortality"][0]
    assert ours == pytest.approx((lived @ healthy_shares).std(), rel=0.02)


def test_a_wide_group_is_split_where_the_surveys_groups_end(built):
    """Against the single ages of the same counts, and a survey with random boundaries."""
    single, wide = (healthy(built, f"2019_49_female_all_{t}") for t in ("complete", "abridged"))
    assert wide["percent_healthy"][0] == pytest.approx(single["percent_healthy"][0], abs=0.2)
    table = life_table(built, "2019_49_female_all_abridged")
    steps = np.arange(0.005, 200, 0.01)
    alive = np.interp(steps, table["age"], table["lx"])
    alive *= np.exp(-np.maximum(steps - 85, 0) / table["ex"].iloc[-1])
    shares = FINE_SHARES[np.searchsorted(FINE, steps) - 1]
    assert wide["healthy_years"][0] == pytest.approx(alive @ (1 - shares) / 1e7, abs=0.01)


def test_with_no_ill_health_every_type_of_table_keeps_its_expectancy_and_error(built):
    rows = built.sql(
        "select table_type, healthy_years, se_healthy_years, t.ex, se_ex "
        "from healthy_life_expectancy join int_table_rows t using (table_id, age) "
        "where area_code = '49035'"
    ).df()
    assert {"complete", "abridged", "smoothed"} <= set(rows["table_type"])
    assert rows["healthy_years"].to_numpy() == pytest.approx(rows["ex"])
    assert rows["se_healthy_years"].to_numpy() == pytest.approx(rows["se_ex"])


@pytest.mark.parametrize(
    ("series", "weights", "added"),
    [("2019_48_total_all", (0.25, 0.75), 0.2), ("2018-2019_19_female_all", (0.5, 0.5), 0.1)],
)
def test_sexes_and_years_are_weighted_by_population(built, series, weights, added):
    rows = built.execute("from int_prevalence where series_id = ? order by age", [series]).df()
    parts, weights = np.array([SHARES, SHARES + added]), np.array(weights)
    assert rows["prevalence"].to_numpy() == pytest.approx(weights @ parts)
    variance = weights**2 @ (parts * (1 - parts)) / 400
    assert rows["prevalence_variance"].to_numpy() == pytest.approx(variance)
    assert len(healthy(built, f"{series}_abridged")) == 2


def test_a_survey_of_adults_with_no_sample_size_gives_a_figure_at_65_and_no_interval(built):
    rows = healthy(built, "2019_16_female_all_complete")
    assert list(rows.index) == [65]
    whole = healthy(built, "2019_39_female_all_complete")
    assert rows["healthy_years"][65] == pytest.approx(whole["healthy_years"][65], abs=0.2)
    assert np.isnan(rows["se_healthy_years"][65]) and "no interval" in rows["caution"][65]


def test_prevalence_that_is_not_used_is_named(built):
    assert healthy(built, "2019_23_female_all_complete").empty
    found = built.sql("select message from int_prevalence_warnings order by 1").fetchall()
    expected = [(34, "at 65 only"), (38, "lacks some ages"), (43, "no life table")]
    for (message,), (line, words) in zip(found, expected, strict=True):
        assert message.startswith(f"file1.csv, line {line}:") and words in message


def test_the_demos_survey_finds_the_true_prevalence():
    model = simulate({"39": 2e7}, [2019])
    rows = prevalence.survey(model)
    ill = np.add.reduceat(model.population * prevalence.true_prevalence(model), SURVEY, axis=1)
    truth = (ill / np.add.reduceat(model.population, SURVEY, axis=1)).ravel()
    errors = np.sqrt(truth * (1 - truth) / rows["sample_size"])
    assert (abs(rows["prevalence"] - truth) < 4 * errors).all()
