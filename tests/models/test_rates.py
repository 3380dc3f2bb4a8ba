"""Infant mortality, graduation and the routes to the oldest ages, against their formulas.

Each state is one kind of input.
"""

import numpy as np
import pandas as pd
import pytest

from lifetab.commands.backtest import rebuild
from tests.support.series import (
    DEATHS,
    POPULATION,
    build,
    by_age,
    column,
    counts,
    medicare,
    row,
    with_deaths,
)

MODELS = ["int_complete_tables", "int_input_warnings"]
OLD = np.arange(66, 100)
MEDICARE_RATES = np.round(3.3e-5 * np.exp(0.095 * OLD), 6)
CHILDREN_BY_YEAR = (0, 1, 2, 3, 4, *range(5, 86, 5))
RECOUNTED = np.round(0.9 * POPULATION)
LATER_DEATHS = np.random.default_rng(5).poisson(1.1 * DEATHS)
# By the age at which the population ends: a state that has it so.
OPEN_AGES = {85: "20", 100: "21"}
# A state's births, and the probability of dying under 1 that follows.
INFANTS = {
    "01": (
        [row(births=40_000, separation_factor=0.2), row(year=2018, births=50_000)],
        DEATHS[0] * (0.8 / 40_000 + 0.2 / 50_000),
    ),
    # The national separation factor for girls in 2019 was 0.125.
    "02": (
        [row(births=40_000), row(year=2018, births=50_000)],
        DEATHS[0] * (0.875 / 40_000 + 0.125 / 50_000),
    ),
    "04": (
        [
            row(sex="total", births=100_000),
            row(year=2010, births=40),
            row(year=2010, sex="male", births=60),
        ],
        DEATHS[0] / 40_000,
    ),
    # Girls were 1,830,094 of the nation's 3,747,540 births in 2019.
    "05": ([row(sex="total", births=100_000)], DEATHS[0] / (100_000 * 1_830_094 / 3_747_540)),
    "06": ([row(births=40_000, linked_births=41_000, linked_infant_deaths=82)], 82 / 41_000),
    "08": ([], DEATHS[0] / POPULATION[0]),
}
OFFICIAL_YEARS = {"01": [2012, 2013, 2014, 2015], "02": [2014, 2015, 2016], "04": [2014]}


def official(year, scale=1.0, **columns):
    """An official table whose rates are `scale` times the Medicare rates from 66."""
    rate = np.concatenate([np.full(66, 0.002), scale * MEDICARE_RATES])
    keys = {"year": year, "area": "OH", "sex": "female"} | columns
    return pd.DataFrame(keys | {"age": range(101), "qx": [*(rate / (1 + rate / 2)), 1]})


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    zeros = {"age_1": 0, "age_2": 12, "age_3": 0, "age_4": 20}
    return build(
        tmp_path_factory.mktemp("rates"),
        [counts(area=area) for area in INFANTS],
        *(rows.assign(area=area) for area, (births, _) in INFANTS.items() for rows in births),
        with_deaths(counts(CHILDREN_BY_YEAR, area="19"), **zeros),
        [counts(range(age + 1), area=area) for age, area in OPEN_AGES.items()],
        [
            counts(range(age + 1), area=area, year=2020, deaths=LATER_DEATHS)
            for age, area in OPEN_AGES.items()
        ],
        [medicare(MEDICARE_RATES, area=area) for area in OPEN_AGES.values()],
        counts(area="22"),
        medicare(MEDICARE_RATES, area="22")[:-1],
        [counts(area="23", year=year) for year in (2018, 2019)],
        official(2018, scale=1.2, area="23"),
        [counts(area="24", year=year) for year in (2010, 2011, 2012)],
        [official(2010, scale=1.3, area="24"), official(2011, area="24")],
        counts(area="25", year=2020, is_synthetic=True),
        official(2019, area="26").assign(qx=[*np.linspace(0.2, 0.200001, 100), 1]),
        counts(area="US", population_group="hispanic"),
        select=[*MODELS, "int_series_adjustments", "int_official_tables"],
    )


@pytest.fixture(scope="module")
def unshipped(tmp_path_factory):
    """Without the shipped ratios of either kind."""
    return build(
        tmp_path_factory.mktemp("unshipped"),
        # The same people and deaths in both years, but the new vintage counts a tenth fewer.
        counts(area="19", year=2021, vintage=2021),
        counts(area="19", year=2021, vintage=2022, deaths=None, population=RECOUNTED),
        counts(area="19", year=2022, vintage=2022, population=RECOUNTED),
        [counts(area="20", year=year, vintage=year) for year in (2021, 2022)],
        [medicare(MEDICARE_RATES, area=area, year=2021) for area in ("19", "20")],
        [counts(area="US", population_group=group) for group in ("hispanic", "nh_white")],
        select=[*MODELS, "int_expected_errors"],
        shipped_ratios=False,
        classification_ratios=False,
    )


@pytest.fixture(scope="module")
def with_official_years(tmp_path_factory):
    return build(
        tmp_path_factory.mktemp("references"),
        [counts(area=area, year=year) for area in OFFICIAL_YEARS for year in range(2012, 2017)],
        [official(year, area=area) for area, years in OFFICIAL_YEARS.items() for year in years],
        shipped_ratios=False,
    )


def series(area, year=2019, group="all"):
    """The condition for the rows of one series."""
    return f"series_id = '{year}_{area}_female_{group}'"


def rates(connection, name, *key):
    values = by_age(connection, name, "int_death_rates", series(*key))
    return np.array([values[age] for age in OLD], dtype=float)


def route(connection, *key):
    query = "select old_age_method, reference_year from int_table_plan"
    [found] = connection.sql(f"{query} where table_type = 'complete' and {series(*key)}").fetchall()
    return found


def warning(connection, kind):
    [message] = column(connection, f"select message from int_input_warnings where kind = '{kind}'")
    return message


@pytest.mark.parametrize("area", INFANTS)
def test_infant_mortality(built, area):
    [qx] = column(built, f"select qx from int_infant_mortality where {series(area)}")
    assert qx == pytest.approx(INFANTS[area][1], 2e-5)


def test_zeros_are_interpolated_but_never_from_infant_deaths(built):
    deaths = by_age(built, "deaths", "int_vital_rates", series("19"))
    assert [deaths[age] for age in range(1, 5)] == [6, 12, 16, 20]
    log = "select age from int_series_adjustments where kind = 'deaths_interpolated'"
    assert column(built, f"{log} and {series('19')} order by age") == [1, 3]


def test_ages_1_to_4_are_split_by_the_pattern_over_all_areas(tmp_path):
    pattern = with_deaths(
        counts(CHILDREN_BY_YEAR, area="UT"), age_1=400, age_2=300, age_3=200, age_4=100
    )
    ohio = with_deaths(counts(), age_1_4=50)
    built = build(tmp_path, pattern, ohio, select="int_vital_rates", withhold_implausible=False)
    deaths = by_age(built, "deaths", "int_vital_rates", "series_id like '%_39_%'")
    assert [deaths[age] for age in range(1, 5)] == pytest.approx([20, 15, 10, 5])


def test_the_published_conventions_are_for_states_alone(tmp_path):
    results = {}
    for conventions in ("published", "printed"):
        tables = [counts(), counts(area="US")]
        built = build(tmp_path / conventions, tables, conventions=conventions)
        results[conventions] = built.execute(
            "select table_id[6:7] as area, age, qx, se_ex from int_complete_tables order by all"
        ).df()
    ratio = results["printed"].set_index(["area", "age"]) / results["published"].set_index(
        ["area", "age"]
    )
    assert np.allclose(ratio.loc["00"], 1, rtol=0, atol=1e-12)
    assert list(ratio.loc["39"].index[(ratio.loc["39", "qx"] - 1).abs() > 1e-12]) == [32]
    assert ratio.loc[("39", 65), "se_ex"] > 1.02


@pytest.mark.parametrize(
    ("open_age", "vital_weight"),
    [(85, np.clip((85 - OLD) / 20, 0, 1)), (100, np.clip((95 - OLD) / 30, 0, 1))],
)
def test_the_medicare_blend(built, open_age, vital_weight):
    area = OPEN_AGES[open_age]
    vital = np.nan_to_num(rates(built, "vital_rate", area))
    assert route(built, area) == ("medicare", None)
    assert rates(built, "blended_rate", area) == pytest.approx(
        vital_weight * vital + (1 - vital_weight) * MEDICARE_RATES
    )


def test_medicare_counts_that_lack_an_age_draw_a_warning(built):
    assert "1 series (2019), such as 2019_22_" in warning(built, "medicare_unused")


@pytest.mark.parametrize(("open_age", "area"), OPEN_AGES.items())
def test_prior_ratio_carries_the_blend_by_the_change_in_vital_rates(built, open_age, area):
    change = rates(built, "vital_rate", area, 2020) / rates(built, "vital_rate", area)
    change[open_age <= OLD] = LATER_DEATHS[85:].sum() / DEATHS[85:].sum()
    assert route(built, area, 2020) == ("prior_ratio", 2019)
    assert rates(built, "blended_rate", area, 2020) == pytest.approx(
        rates(built, "blended_rate", area) * change, rel=1e-12
    )


def test_a_new_vintage_moves_only_the_vital_part_of_the_blend(unshipped):
    weight = np.clip((85 - OLD) / 20, 0, 1)
    vital = np.nan_to_num(rates(unshipped, "vital_rate", "19", 2022))
    assert rates(unshipped, "blended_rate", "19", 2022) == pytest.approx(
        weight * vital + (1 - weight) * MEDICARE_RATES, rel=5e-4
    )


def test_a_vintage_that_cannot_be_corrected_draws_a_warning_and_a_wide_band(unshipped):
    assert "of 1 series (2022)" in warning(unshipped, "vintage_not_corrected")
    bands = column(
        unshipped,
        "select expected_error from int_expected_errors "
        "where age = 0 and table_id like '%_20_female_all_complete' order by table_id",
    )
    assert bands[0] < 0.1 < 0.5 < bands[1]


@pytest.mark.parametrize(
    ("area", "settings", "expected"),
    [
        ("01", {}, ("calibrated", 2013)),
        ("02", {}, ("calibrated", 2015)),
        ("04", {}, ("vital", None)),
        ("01", {"reference_year": 2012}, ("calibrated", 2012)),
        ("01", {"reference_year": 2014}, ("vital", None)),
        ("01", {"old_age_method": "vital"}, ("vital", None)),
        ("01", {"old_age_method": "medicare"}, (None, None)),
    ],
)
def test_the_reference_year_is_the_nearest_and_never_its_own(
    with_official_years, area, settings, expected
):
    rebuild(with_official_years, {"shipped_ratios": False} | settings)
    assert route(with_official_years, area, 2014) == expected


def test_official_tables_in_the_input_replace_the_shipped_ratios(built):
    assert rates(built, "blended_rate", "23") == pytest.approx(1.2 * MEDICARE_RATES)


def test_earlier_reference_years_count_half_as_much(built):
    assert rates(built, "blended_rate", "24", 2012) == pytest.approx(1.1 * MEDICARE_RATES)


def test_the_shipped_ratios_skip_their_own_year_and_serve_synthetic_data_too(built):
    assert route(built, "25", 2020) == ("calibrated", 2019)
    years = "select distinct reference_year from int_vintage_factors where area_key = '25'"
    assert sorted(column(built, years)) == [2018, 2019]


def test_the_vital_route_is_for_want_of_any_correction_and_draws_a_warning(unshipped):
    assert route(unshipped, "00", 2019, "nh_white") == ("vital", None)
    line = warning(unshipped, "vital_route")
    assert "0.4 years above" in line and "Medicare counts" in line and "\n" not in line


def test_a_brass_group_needs_the_white_table(built, unshipped):
    plan = "select table_type, skip_reason from int_table_plan where series_id like '%hispanic'"
    reasons = dict(built.execute(plan).fetchall())
    assert reasons["abridged"] is None
    assert "non-Hispanic White" in reasons["complete"]

    # With the same counts as its standard, the model is the identity.
    fit = "select distinct brass_alpha, brass_beta from int_death_rates where brass_beta > 0"
    assert unshipped.execute(fit).fetchall() == [pytest.approx((0, 1), abs=1e-6)]
    at_1 = "select ex from int_complete_tables where age = 1 and table_id like '2019_00%'"
    hispanic, white = column(unshipped, at_1)
    assert hispanic == pytest.approx(white, abs=1e-6)


def test_an_official_table_of_q_alone_gets_its_life_expectancy(built):
    # With a q that barely rises, life expectancy is 1/q - 1/2; at 0.2, nobody is left by 120.
    assert by_age(built, "ex", "int_official_tables", series("26"))[1] == pytest.approx(4.5, 1e-5)


def test_a_childhood_count_that_needs_no_splitting_stays_exact(tmp_path):
    """A hair less, and a count on the line of min_count would be masked."""
    known = range(10, 60)
    years = [
        with_deaths(counts(CHILDREN_BY_YEAR, year=1960 + n), age_1=n, age_2=n, age_3=n, age_4=n)
        for n in known
    ]
    built = build(tmp_path, years, select="int_vital_rates")
    found = column(built, "select deaths from int_vital_rates where age < 5 order by deaths")
    assert found == sorted([*known] * 4)
