"""Infant mortality, graduation and the routes to the oldest ages, against their formulas."""

import numpy as np
import pandas as pd
import pytest

from lifetab import scratch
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

OLD = np.arange(66, 100)
MEDICARE_RATES = np.round(3.3e-5 * np.exp(0.095 * OLD), 6)
CHILDREN_BY_YEAR = (0, 1, 2, 3, 4, *range(5, 86, 5))
ROUTES = "select old_age_method, reference_year from int_table_plan where table_type = 'complete'"


def rates(connection, name, year=2019):
    values = by_age(connection, name, "int_death_rates", f"series_id like '{year}_%'")
    return np.array([values[age] for age in OLD], dtype=float)


def official(year, scale=1.0, **columns):
    """An official table whose rates are `scale` times the Medicare rates from 66."""
    rate = np.concatenate([np.full(66, 0.002), scale * MEDICARE_RATES])
    keys = {"year": year, "area": "OH", "sex": "female"} | columns
    return pd.DataFrame(keys | {"age": range(101), "qx": [*(rate / (1 + rate / 2)), 1]})


@pytest.mark.parametrize(
    ("extra", "expected"),
    [
        (
            [row(births=40_000, separation_factor=0.2), row(year=2018, births=50_000)],
            DEATHS[0] * (0.8 / 40_000 + 0.2 / 50_000),
        ),
        # The national separation factor for girls in 2019 was 0.125.
        (
            [row(births=40_000), row(year=2018, births=50_000)],
            DEATHS[0] * (0.875 / 40_000 + 0.125 / 50_000),
        ),
        (
            [
                row(sex="total", births=100_000),
                row(year=2010, births=40),
                row(year=2010, sex="male", births=60),
            ],
            DEATHS[0] / 40_000,
        ),
        # Girls were 1,830,094 of the nation's 3,747,540 births in 2019.
        ([row(sex="total", births=100_000)], DEATHS[0] / (100_000 * 1_830_094 / 3_747_540)),
        ([row(births=40_000, linked_births=41_000, linked_infant_deaths=82)], 82 / 41_000),
        ([], DEATHS[0] / POPULATION[0]),
    ],
)
def test_infant_mortality(tmp_path, extra, expected):
    built = build(tmp_path, counts(), *extra, select="int_infant_mortality")
    assert column(built, "select qx from int_infant_mortality") == pytest.approx([expected], 2e-5)


def test_zeros_are_interpolated_but_never_from_infant_deaths(tmp_path):
    table = with_deaths(counts(CHILDREN_BY_YEAR), age_1=0, age_2=12, age_3=0, age_4=20)
    built = build(tmp_path, table, select="int_series_adjustments")
    deaths = by_age(built, "deaths", "int_vital_rates")
    assert [deaths[age] for age in range(1, 5)] == [6, 12, 16, 20]
    log = "select age from int_series_adjustments where kind = 'deaths_interpolated' order by 1"
    assert column(built, log) == [1, 3]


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
    ("grid", "vital_weight"),
    [(range(86), np.clip((85 - OLD) / 20, 0, 1)), (range(101), np.clip((95 - OLD) / 30, 0, 1))],
)
def test_the_medicare_blend(tmp_path, grid, vital_weight):
    built = build(tmp_path, counts(grid), medicare(MEDICARE_RATES))
    vital = np.nan_to_num(rates(built, "vital_rate"))
    assert built.execute(ROUTES).fetchall() == [("medicare", None)]
    assert rates(built, "blended_rate") == pytest.approx(
        vital_weight * vital + (1 - vital_weight) * MEDICARE_RATES
    )


def test_medicare_counts_that_lack_an_age_draw_a_warning(tmp_path):
    built = build(tmp_path, counts(), medicare(MEDICARE_RATES)[:-1], select="int_input_warnings")
    assert column(built, "select kind from int_input_warnings") == ["medicare_unused"]


@pytest.mark.parametrize("open_age", [85, 100])
def test_prior_ratio_carries_the_blend_by_the_change_in_vital_rates(tmp_path, open_age):
    later_deaths = np.random.default_rng(5).poisson(1.1 * DEATHS)
    grid = range(open_age + 1)
    years = [counts(grid), counts(grid, year=2020, deaths=later_deaths)]
    built = build(tmp_path, years, medicare(MEDICARE_RATES))
    change = rates(built, "vital_rate", 2020) / rates(built, "vital_rate")
    change[open_age <= OLD] = later_deaths[85:].sum() / DEATHS[85:].sum()
    assert built.execute(ROUTES + " and series_id like '2020%'").fetchall() == [
        ("prior_ratio", 2019)
    ]
    assert rates(built, "blended_rate", 2020) == pytest.approx(
        rates(built, "blended_rate") * change, rel=1e-12
    )


def test_a_new_vintage_moves_only_the_vital_part_of_the_blend(tmp_path):
    # The same people and deaths in both years, but the new vintage counts a tenth fewer.
    recounted = np.round(0.9 * POPULATION)
    tables = [
        counts(year=2021, vintage=2021),
        counts(year=2021, vintage=2022, deaths=None, population=recounted),
        counts(year=2022, vintage=2022, population=recounted),
    ]
    built = build(tmp_path, *tables, medicare(MEDICARE_RATES, year=2021), shipped_ratios=False)
    weight = np.clip((85 - OLD) / 20, 0, 1)
    vital = np.nan_to_num(rates(built, "vital_rate", 2022))
    assert rates(built, "blended_rate", 2022) == pytest.approx(
        weight * vital + (1 - weight) * MEDICARE_RATES, rel=5e-4
    )


def test_a_vintage_that_cannot_be_corrected_draws_a_warning_and_a_wide_band(tmp_path):
    tables = [counts(year=year, vintage=year) for year in (2021, 2022)]
    built = build(
        tmp_path,
        *tables,
        medicare(MEDICARE_RATES, year=2021),
        select=["int_input_warnings", "int_expected_errors"],
        shipped_ratios=False,
    )
    assert column(built, "select kind from int_input_warnings") == ["vintage_not_corrected"]
    bands = column(
        built,
        "select expected_error from int_expected_errors "
        "where age = 0 and table_id like '%complete' order by table_id",
    )
    assert bands[0] < 0.1 < 0.5 < bands[1]


@pytest.mark.parametrize(
    ("official_years", "settings", "expected"),
    [
        ([2012, 2013, 2014, 2015], {}, ("calibrated", 2013)),
        ([2014, 2015, 2016], {}, ("calibrated", 2015)),
        ([2014], {}, ("vital", None)),
        ([2012, 2013], {"reference_year": 2012}, ("calibrated", 2012)),
        ([2013, 2014], {"reference_year": 2014}, ("vital", None)),
        ([2013], {"old_age_method": "vital"}, ("vital", None)),
        ([2013], {"old_age_method": "medicare"}, (None, None)),
    ],
)
def test_the_reference_year_is_the_nearest_and_never_its_own(
    tmp_path, official_years, settings, expected
):
    years = [counts(year=year) for year in range(2012, 2017)]
    tables = [official(year) for year in official_years]
    built = build(
        tmp_path, years, tables, select="int_table_plan", shipped_ratios=False, **settings
    )
    assert built.execute(ROUTES + " and series_id like '2014%'").fetchall() == [expected]


def test_official_tables_in_the_input_replace_the_shipped_ratios(tmp_path):
    years = [counts(year=2018), counts(year=2019)]
    built = build(tmp_path, years, official(2018, scale=1.2))
    assert rates(built, "blended_rate") == pytest.approx(1.2 * MEDICARE_RATES)


def test_earlier_reference_years_count_half_as_much(tmp_path):
    years = [counts(year=year) for year in (2010, 2011, 2012)]
    built = build(tmp_path, years, [official(2010, scale=1.3), official(2011)])
    assert rates(built, "blended_rate", 2012) == pytest.approx(1.1 * MEDICARE_RATES)


def test_the_shipped_ratios_skip_their_own_year_and_serve_synthetic_data_too(tmp_path):
    built = build(tmp_path, counts(year=2020, is_synthetic=True), select="int_table_plan")
    assert built.execute(ROUTES).fetchall() == [("calibrated", 2019)]
    years = "select distinct reference_year from int_vintage_factors order by 1"
    assert column(built, years) == [2018, 2019]


def test_the_vital_route_is_for_want_of_any_correction_and_draws_a_warning(tmp_path):
    built = build(tmp_path, counts(), select="int_input_warnings", shipped_ratios=False)
    assert built.execute(ROUTES).fetchall() == [("vital", None)]
    (line,) = column(built, "select message from int_input_warnings")
    assert "0.4 years above" in line and "Medicare counts" in line and "\n" not in line


def test_a_brass_group_needs_the_white_table(tmp_path):
    hispanic = counts(area="US", population_group="hispanic")
    alone = build(tmp_path / "alone", hispanic)
    reasons = dict(alone.execute("select table_type, skip_reason from int_table_plan").fetchall())
    assert reasons["abridged"] is None
    assert "non-Hispanic White" in reasons["complete"]

    white = counts(area="US", population_group="nh_white")
    both = build(
        tmp_path / "both", [hispanic, white], classification_ratios=False, shipped_ratios=False
    )
    # With the same counts as its standard, the model is the identity.
    fit = both.execute(
        "select distinct brass_alpha, brass_beta from int_death_rates where brass_beta > 0"
    )
    assert fit.fetchall() == [pytest.approx((0, 1), abs=1e-6)]
    hispanic_e1, white_e1 = column(both, "select ex from int_complete_tables where age = 1")
    assert hispanic_e1 == pytest.approx(white_e1, abs=1e-6)


def test_an_official_table_of_q_alone_gets_its_life_expectancy(tmp_path):
    # With a constant q, life expectancy is 1/q - 1/2; at 0.2, nobody is left by 120.
    table = official(2019).assign(qx=[0.2] * 100 + [1])
    table.to_csv(tmp_path / "official.csv", index=False)
    built = scratch.build(tmp_path, select="int_official_tables")
    assert by_age(built, "ex", "int_official_tables")[1] == pytest.approx(4.5)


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
