"""Rates and leading causes, from small inputs whose answers can be worked by hand."""

import numpy as np
import pandas as pd
import pytest
from lifetab.udfs.gamma import gamma_interval
from scipy import stats

from lifetab.demo.plain import age_labels
from tests.support.schedules import FIVE_YEAR, TEN_YEAR, build, cause, counts, query

# The 2000 U.S. standard million.
STANDARD = np.array(
    [13818, 55317, 145565, 138646, 135573, 162613, 134834, 87247, 66037, 44842, 15508]
)
DEATHS = np.array([60, 12, 18, 90, 130, 200, 400, 800, 1400, 2200, 3000])
PEOPLE = np.array([10, 40, 110, 100, 100, 100, 100, 90, 70, 45, 20]) * 1000
HEART, CANCER, STROKE, FALLS, ASTHMA = (
    "#Diseases of heart (I00-I09,I11,I13,I20-I51)",
    "#Malignant neoplasms (C00-C97)",
    "#Cerebrovascular diseases (I60-I69)",
    "#Accidents (unintentional injuries) (V01-X59,Y85-Y86)",
    "#Chronic lower respiratory diseases (J40-J47)",
)


def series(area, deaths=DEATHS, population=PEOPLE, ages=TEN_YEAR, **columns):
    rows = {"age": age_labels(ages), "deaths": deaths, "population": population}
    return pd.DataFrame({"year": 2020, "area": area, "sex": "total"} | rows | columns)


def one(area, **columns):
    return pd.DataFrame([{"year": 2020, "area": area, "sex": "total"} | columns])


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Each area stands for one kind of input."""
    ohio, sexes = series("OH"), [series("PA", sex=sex) for sex in ("male", "female")]
    idaho = [series("ID", sex=sex) for sex in ("male", "female")]
    early = series("OR", is_provisional=True, data_as_of="2021-02-01")
    hidden = series("VT", DEATHS.astype(object))
    hidden.loc[:2, "deaths"] = "Suppressed"
    hidden.loc[3:8, "deaths"] = [10, 10, 12, 20, 30, 40]
    young = counts("MD").head(FIVE_YEAR.index(75))
    mistyped = counts("WA", size=1e5)
    mistyped.loc[FIVE_YEAR.index(40), "deaths"] *= 30
    listed = {HEART: DEATHS // 4, CANCER: DEATHS // 5, STROKE: DEATHS // 5, FALLS: DEATHS // 10}
    listed[ASTHMA] = [0] * 10 + [9]
    merged = np.add.reduceat(np.array([DEATHS, PEOPLE]), [0, *range(2, 11)], axis=1)
    return build(
        tmp_path_factory.mktemp("rates"),
        select=["mortality_rates", "leading_causes", "life_expectancy"],
        deaths=[
            *[ohio, one("OH", age="unknown", deaths=50), hidden, young, mistyped],
            series("ME", *merged, ages=[0, *TEN_YEAR[2:]]),
            counts("Open at 75", ages=TEN_YEAR[:-1]),
            one("NH", age="all", deaths=12_000, population=1_500_000),
            *[rows.drop(columns="deaths") for rows in sexes + idaho],
        ],
        early=[early],
        births=[one("OH", births=12_000), one("VT", births=5_000)],
        listed=[
            *[cause(ohio, name, deaths) for name, deaths in listed.items()],
            one("OH", age="unknown", cause=HEART, deaths=20),
            one("NH", age="all", cause=HEART, deaths=3_000),
            one("NH", age="all", cause=CANCER, deaths=3_001),
            *[one("RI", sex=sex, age="all", cause=CANCER, deaths=20) for sex in ("male", "female")],
            one("RI", sex="male", age="all", cause=HEART, deaths=60),
            one("RI", sex="female", age="all", cause=HEART, deaths="Suppressed"),
            one("DE", age="85+", cause=HEART, deaths=500),
        ],
        alone=[
            *[cause(rows, "Gout", DEATHS // 10) for rows in sexes],
            cause(ohio, "Gout", [0] * 10 + [9]),
            one("PA", sex="male", age="unknown", cause="Tetanus", deaths=30),
            *[cause(rows, "Gout", DEATHS // 10).iloc[n:] for n, rows in enumerate(idaho)],
        ],
    )


def rates(built, area, name="all", sex="total"):
    sql = "from mortality_rates where area_name = ? and short_name = ? and sex = ?"
    return query(built, sql, area, name, sex).set_index("measure")


def test_deaths_of_unstated_age_count_in_the_crude_rate_alone(built):
    found = rates(built, "Ohio")
    assert found.value["crude_rate"] == pytest.approx(8360 / 785_000 * 1e5)
    adjusted = found.loc["age_adjusted_rate"]
    assert adjusted.value == pytest.approx(STANDARD @ (DEATHS / PEOPLE) / 10)
    assert adjusted.se == pytest.approx(np.sqrt(STANDARD**2 @ (DEATHS / PEOPLE**2)) / 10)
    assert adjusted.deaths == found.deaths["crude_rate"] == 8360
    assert found.is_reliable.all()


def test_years_of_life_lost_match_a_worked_example(built):
    """Years lost per 100,000 at 0, 1-14, 15-24 ... 65-74, and the standard million there."""
    lost = [600 * 74.5, 20 * 67.5, 90 * 55.5, 130 * 45.5, 200 * 35.5, 400 * 25.5]
    lost += [8000 / 9 * 15.5, 2000 * 5.5]
    weights = [13818, 200882, 138646, 135573, 162613, 134834, 87247, 66037]
    found = rates(built, "Ohio").loc["ypll_75_rate"]
    assert found.value == pytest.approx(np.average(lost, weights=weights))
    assert found.deaths == 3110


def test_infant_mortality_has_the_exact_poisson_interval(built):
    found = rates(built, "Ohio").loc["infant_mortality_rate"]
    limits = stats.chi2.ppf([0.025, 0.975], [120, 122]) / 2 / 12
    assert [found.value, found.lower, found.upper] == pytest.approx([5, *limits])


def test_the_gamma_interval_covers_the_true_rate_where_deaths_are_few():
    weights, means = STANDARD / PEOPLE, DEATHS / 400
    drawn = np.random.default_rng(0).poisson(means, (4000, 11))
    lower, upper = gamma_interval(drawn @ weights, drawn @ weights**2, weights.max())
    assert 0.95 <= np.mean((lower < means @ weights) & (means @ weights < upper)) < 0.98


@pytest.mark.parametrize(
    ("area", "name", "measures"),
    [
        ("New Hampshire", "all", {"crude_rate"}),
        ("New Hampshire", "Cancer", {"crude_rate"}),
        ("Maryland", "all", {"ypll_75_rate"}),
        ("Maine", "all", {"crude_rate", "age_adjusted_rate"}),
        ("Pennsylvania", "all", set()),
        ("Pennsylvania", "Gout", {"crude_rate", "age_adjusted_rate", "ypll_75_rate"}),
        ("Idaho", "Gout", {"crude_rate", "age_adjusted_rate"}),  # from age 1, as its women are
        ("Delaware", "Heart disease", set()),
    ],
)
def test_a_rate_is_given_just_where_its_own_inputs_suffice(built, area, name, measures):
    assert set(rates(built, area, name).value.dropna().index) == measures


def test_one_cause_is_summed_over_the_sexes_without_deaths_from_all_causes(built):
    found = rates(built, "Pennsylvania", "Gout").loc["age_adjusted_rate"]
    assert found.value == pytest.approx(STANDARD @ (DEATHS // 10 / PEOPLE) / 10)
    assert found.deaths == 2 * (DEATHS // 10).sum()


def test_a_cause_whose_only_deaths_have_no_age_is_kept_in_a_sum(built):
    assert rates(built, "Pennsylvania", "Tetanus").deaths["crude_rate"] == 30


def test_a_rate_has_the_cautions_of_its_life_table(built):
    doubt = "Its deaths are as of 2021-02-01, when late ones were still to come"
    table = query(built, "from life_expectancy where area_name = 'Oregon' and age = 0")
    for cautions in (table.caution, rates(built, "Oregon").caution):
        assert len(cautions)
        assert cautions.str.contains(doubt).all()


def test_merged_age_groups_take_the_sum_of_their_weights_and_say_so(built):
    found = rates(built, "Maine").loc["age_adjusted_rate"]
    expected = 69135 * 72 / 50_000 + STANDARD[2:] @ (DEATHS / PEOPLE)[2:]
    assert found.value == pytest.approx(expected / 10)
    assert "wider age groups" not in str(found.caution)  # only 0 and 1-4 are joined
    assert "wider age groups" in rates(built, "Open at 75").caution["age_adjusted_rate"]


def test_a_small_count_is_hidden_with_its_rate(built):
    hidden = pd.concat(
        [rates(built, "Ohio", "Gout"), rates(built, "Vermont").filter(like="inf", axis=0)]
    )
    assert len(hidden) == 5
    assert hidden[["value", "se", "lower", "upper", "deaths"]].isna().all(axis=None)
    assert hidden.reason.str.startswith("hidden").all()
    assert not hidden.is_reliable.any()


def test_a_rate_that_rests_much_on_imputed_counts_says_so(built):
    found = rates(built, "Vermont")
    assert "imputed" in found.caution["ypll_75_rate"]
    assert not found.is_reliable["ypll_75_rate"]
    assert "imputed" not in found.caution["crude_rate"]
    assert not found.is_count_exact["crude_rate"]


def test_counts_that_a_cross_check_finds_wrong_give_no_rate(built):
    found = rates(built, "Washington")
    assert len(found) == 3
    assert found.value.isna().all()
    assert found.reason.str.startswith("withheld").all()


def test_tied_causes_share_a_rank_and_a_small_one_is_left_out(built):
    found = query(
        built,
        "from leading_causes where area_code = '39' and age_band = 'all' order by rank, cause",
    )
    assert [*zip(found["rank"], found.short_name, found.deaths, strict=True)] == [
        (1, "Heart disease", (DEATHS // 4).sum() + 20),
        (2, "Stroke", (DEATHS // 5).sum()),
        (2, "Cancer", (DEATHS // 5).sum()),
        (4, "Unintentional injuries", (DEATHS // 10).sum()),
    ]
    assert found.percent.tolist() == pytest.approx(found.deaths / 83.6)
    assert found.caution.str.contains("only 5 of the 52").all()


def test_causes_are_ranked_in_just_the_bands_that_their_counts_cover(built):
    sql = "select area_code, age_band, short_name from leading_causes where rank = 1"
    sql += " and sex = 'total'"
    assert sorted(built.sql(f"{sql} and area_code != '39'").fetchall()) == [
        ("10", "85+", "Heart disease"),
        ("33", "all", "Cancer"),
        ("44", "all", "Heart disease"),  # though hidden for one sex
    ]
