"""What a WONDER export is taken to cover, and what is refused."""

import datetime

import pytest

from lifetab.errors import InputError
from tests.readers.support import (
    BLANK,
    FEMALE,
    FINAL,
    HISPANIC,
    MALE,
    NOT_HISPANIC,
    OHIO,
    PROVISIONAL,
    TEN_YEAR,
    UTAH,
    by_age,
    load,
    refusal,
    wonder,
)  # fmt: skip

BOUNDS = "status, value, lower, upper"
RACES = [
    ("American Indian or Alaska Native", "1002-5"),
    ("Asian", "A"),
    ("Black or African American", "2054-5"),
    ("Native Hawaiian or Other Pacific Islander", "NHOPI"),
    ("White", "2106-3"),
    ("More than one race", "M"),
]


def months(numbers, deaths=100):
    rows = [(("", f"2020/{month:02}"), deaths + month) for month in numbers]
    names = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
    chosen = "; ".join(f"{names[month - 1]}., 2020" for month in numbers)
    return wonder(["Month"], rows, [f"Year/Month: {chosen}"])


def test_filters_in_the_footer_give_the_keys():
    loaded = load(by_age("Sex: Female", "Hispanic Origin: Hispanic or Latino"))
    keys = "year_from, year_to, area_key, sex, population_group, race_basis"
    assert loaded.rows(keys) == [(2020, 2020, "39", "female", "hispanic", "single")]
    assert loaded.rows("age, age_end, value, line", where="age in (0, 1, 85)") == [
        (0, 1, 20, 2),
        (1, 5, 30, 3),
        (85, 200, 120, 12),
    ]
    assert loaded.rows("vintage", "population") == [(2020,)]
    assert loaded.rows("exported_on", "files") == [(datetime.date(2025, 3, 3),)]


def test_code_1_is_age_1_only_in_single_years():
    def first_age(scheme, label):
        export = wonder([scheme], [(("", "1"), 15)], [f"{scheme}: {label}", "Year/Month: 2020"])
        return load(export).rows("age, age_end")

    assert first_age("Single-Year Ages", "1 year") == [(1, 2)]
    assert first_age("Five-Year Age Groups", "< 1 year") == [(0, 1)]


def test_suppressed_zero_not_applicable_and_absent_stay_distinct():
    rows = [(TEN_YEAR[0], "Suppressed", 800), (TEN_YEAR[1], 0, 900), (TEN_YEAR[2], "Missing", 70)]
    loaded = load(by_age(rows=rows, suppressed=False))
    assert loaded.rows(f"age, {BOUNDS}", where="age between 0 and 15") == [
        (0, "hidden", None, 1, 9),
        (1, "exact", 0, 0, 0),
        (5, "not_applicable", None, None, None),
        (15, "absent", None, 1, 9),
    ]
    assert loaded.rows(f"age, {BOUNDS}", "population", "age in (-1, 15)") == [
        (-1, "not_applicable", None, None, None),
        (15, "absent", None, None, None),
    ]


@pytest.mark.parametrize(
    ("zeros", "suppressed", "shown", "expected"),
    [
        (False, False, 50, ("absent", None, 0, 9)),
        (False, True, 50, ("exact", 0, 0, 0)),
        (False, False, 3, ("exact", 0, 0, 0)),  # it shows a 3, so nothing is suppressed
    ],
)
def test_bounds_of_an_absent_row_follow_the_options(zeros, suppressed, shown, expected):
    export = wonder(["Sex"], [(MALE, shown)], zeros=zeros, suppressed=suppressed)
    assert load(export).rows(BOUNDS, where="sex = 'female'") == [expected]


def test_deleted_rows_are_not_taken_for_hidden_ones():
    rows = [(age, 500, 9000) for age in TEN_YEAR if age[1] != "55-64"]
    assert "lacks 1, the first for Ohio, 2020, total, ages 55-64" in refusal(by_age(rows=rows))
    assert "ages 55-64" in refusal(by_age(rows=rows, suppressed=False))
    assert "ages 55-64" in refusal(by_age(rows=rows, zeros=False))


def test_subtotals_are_kept_only_where_they_are_true_totals():
    rows = [(OHIO, FEMALE, 40), (OHIO, MALE, 50), (OHIO, BLANK, 90)]
    rows += [(UTAH, FEMALE, 10), (UTAH, MALE, 20), (UTAH, BLANK, 30), (BLANK, BLANK, 120)]
    limited = wonder(["State", "Sex"], rows, ["States: Ohio (39); Utah (49)", "Year/Month: 2020"])
    assert load(limited).rows("area_key, value", where="sex = 'total'") == [("39", 90), ("49", 30)]
    assert load(wonder(["State", "Sex"], rows)).rows("value", where="area_key = '00'") == [(120,)]


def test_a_grand_total_that_repeats_a_subtotal_counts_once():
    rows = [(OHIO, FEMALE, 40), (OHIO, MALE, 50), (OHIO, BLANK, 90), (BLANK, BLANK, 90)]
    export = wonder(["State", "Sex"], rows, ["States: Ohio (39)", "Year/Month: 2020"])
    assert load(export).rows("area_key, value", where="sex = 'total'") == [("39", 90)]


def test_several_states_together_are_neither_a_state_nor_the_nation():
    filters = ["States: Utah (49); Ohio (39)", "Year/Month: 2019; 2020"]
    loaded = load(wonder(["Sex"], [(MALE, 70), (FEMALE, 60)], filters))
    assert loaded.rows("area_key, year_from, year_to") == [("custom:OH + UT", 2019, 2020)]


def test_origin_and_race_add_up_to_groups_with_their_bounds():
    rows = [(HISPANIC, race, "Suppressed" if race[1] == "A" else 10, 100) for race in RACES]
    rows += [(NOT_HISPANIC, race, 20 + i, 1000) for i, race in enumerate(RACES)]
    rows += [(("Not Stated", "NS"), race, 0, "Not Applicable") for race in RACES[1:]]
    rows += [(("Not Stated", "NS"), RACES[0], 11, "Not Applicable")]
    groupings = ["Hispanic Origin", "Single Race 6"]
    loaded = load(wonder(groupings, rows, measures=["Deaths", "Population"]))
    assert loaded.rows("population_group, status, lower, upper") == [
        ("all", "hidden", 197, 205),
        ("hispanic", "hidden", 51, 59),
        ("nh_aian", "exact", 20, 20),
        ("nh_asian", "exact", 21, 21),
        ("nh_black", "exact", 22, 22),
        ("nh_multiracial", "exact", 25, 25),
        ("nh_nhopi", "exact", 23, 23),
        ("nh_white", "exact", 24, 24),
    ]
    assert loaded.rows("value", "population", "population_group = 'all'") == [(6600,)]


def test_some_races_are_not_everyone_and_a_race_is_not_its_non_hispanic_part():
    rows = [(RACES[2], 30), (RACES[4], 90)]
    filters = ["Race: Black or African American; White", "Year/Month: 2015"]
    loaded = load(wonder(["Race"], rows, filters, "Underlying Cause of Death, 1999-2020"))
    assert loaded.rows("population_group, race_basis") == [
        ("black_any_origin", "bridged"),
        ("white_any_origin", "bridged"),
    ]


def test_months_add_up_across_files_and_only_twelve_make_a_year():
    first, second = months(range(1, 9)), months(range(6, 13))
    assert load(first).rows("value, is_partial") == [(836, True)]
    assert load(first, second).rows("value, is_partial") == [(1278, False)]
    assert "same month" in refusal(first, months(range(6, 13), deaths=200))


def test_provisional_years_partial_years_and_repeated_populations():
    years = [("2022", "2022"), ("2023 (provisional)", "2023")]
    years.append(("2024 (provisional and partial)", "2024"))
    caveats = [
        "1. The population figures for years 2022 and later are estimates, from the Vintage",
        "2022 postcensal series. The population figures for year 2021 are of Vintage 2021.",
        "2. Deaths occurring through June 22, 2024 as of June 30, 2024.",
    ]
    rows = [(year, 900, 100_000) for year in years]
    measures = ["Deaths", "Population"]
    loaded = load(
        wonder(["Year"], rows, [], PROVISIONAL, measures, date="Jul 4, 2024", caveats=caveats)
    )
    as_of = datetime.date(2024, 6, 30)
    assert loaded.rows(
        "year_to, is_provisional, is_partial, data_as_of, vintage", "population"
    ) == [
        (2022, False, False, None, 2022),
        (2023, True, False, as_of, 2022),
        (2024, True, True, as_of, 2022),
    ]


@pytest.mark.parametrize(
    "limit",
    [
        "Place of Death: Decedent's home",
        "Weekday: Monday",
        "Autopsy: Yes",
        "2013 Urbanization: Large Central Metro",
        "Education: 8th grade or less",
        "A filter added next year (new): Something",
        "MCD - ICD-10 Codes: U07.1 (COVID-19)",
        "Occurrence States: Ohio (39)",
        "Infant Age Groups: < 1 day",
    ],
)
def test_a_limited_export_never_passes_as_all_deaths(limit):
    message = refusal(by_age("Title: my query (draft", limit))
    assert limit.partition(":")[0] in message
    assert "file1.csv" in message
    assert "(footer, line 18)" in message


def test_an_export_limited_to_some_ages_covers_only_those():
    filters = ["Five-Year Age Groups: < 1 year; 1-4 years; 5-9", "years", "Year/Month: 2020"]
    rows = [(MALE, 70), (FEMALE, 60)]
    assert load(wonder(["Sex"], rows, filters)).rows("age, age_end") == [(0, 10)]
    filters[0] = "Five-Year Age Groups: < 1 year; 5-9"
    assert "not consecutive" in refusal(wonder(["Sex"], rows, filters))


@pytest.mark.parametrize(
    ("export", "reason"),
    [
        (wonder(["Sex"], [(MALE, 70), (FEMALE, 60)], ["Year/Month: 2018; 2020"]), "consecutive"),
        (wonder(["State"], [(UTAH, 70)], ["States: Kane County, UT (49025)"]), "not whole states"),
        (wonder(["Education"], [(("None", "1"), 70)]), 'grouped by "Education"'),
        (wonder(["Sex"], [(MALE, 70)], dataset="Fetal Deaths, 2005-2022"), "Fetal Deaths"),
        (wonder(["Sex"], [(MALE, 70.5), (FEMALE, 60)]), "whole counts"),
        (wonder(["Sex"], [(MALE, 70), (FEMALE, 60), (MALE, 71)]), "same cell as line 2"),
        (by_age() + by_age("Sex: Male"), "joined to another export"),
    ],
    ids=range(7),
)
def test_unfit_exports_are_refused_with_their_reason(export, reason):
    assert reason in refusal(export)


def test_a_cut_export_is_used_only_once_all_its_filters_are_in():
    export = by_age("Sex: Male")
    whole = load(export).rows("age, sex, area_key, year_to, status, value")
    accepted = []
    for cut in range(40, len(export), 37):
        try:
            loaded = load(export[:cut])
        except InputError:
            continue
        assert loaded.rows("age, sex, area_key, year_to, status, value") == whole
        accepted.append(cut)
    assert export.index("Group By") < min(accepted) < export.index("Query Date")


def test_exports_split_by_age_equal_the_whole():
    rows = [(age, 20 + i, 5000) for i, age in enumerate(TEN_YEAR)]
    parts = [
        by_age(f"Ten-Year Age Groups: {'; '.join(row[0][0] for row in part)}", rows=part)
        for part in (rows[6:], rows[:6])
    ]
    assert load(*parts).counts() == load(by_age(rows=rows)).counts()


def test_births_linked_infants_and_infant_age_groups():
    births = wonder(["State"], [(OHIO, 9000)], ["Year: 2020"], "Natality, 2007-2024", ["Births"])
    linked = wonder(
        ["Mother's Hispanic Origin"],
        [(HISPANIC, 40, 8000)],
        ["Mother's Hispanic Origin: Hispanic or Latino", "Year of Death: 2020"],
        "Linked Birth / Infant Death Records, 2017-2022 Expanded",
        ["Deaths", "Births"],
    )
    rows = [(("", code), 10, 9000) for code in ("1d", "1-6d", "7-27d", "28-364d")]
    infants = wonder(["Infant Age Groups"], rows, measures=["Deaths", "Population"])
    loaded = load(births, linked, infants)
    assert loaded.rows("measure, area_key, population_group, value", "births") == [
        ("births", "39", "all", 9000),
        ("linked_births", "00", "hispanic", 8000),
        ("linked_infant_deaths", "00", "hispanic", 40),
    ]
    assert loaded.rows("age, age_end, value") == [(0, 1, 40)]
    assert loaded.rows("*", "population") == []  # that column holds births


def test_places_of_death_add_up_only_if_every_row_is_shown():
    rows = [(("Home", "4"), 30), (("Hospice", "5"), 12)]
    assert load(wonder(["Place of Death"], rows)).rows("value") == [(42,)]
    assert "cannot be added up" in refusal(wonder(["Place of Death"], rows, suppressed=False))


@pytest.mark.parametrize(("dataset", "lower"), [("Compressed Mortality, 1999-2016", 0), (FINAL, 1)])
def test_suppressed_includes_zero_where_the_database_hides_zeros(dataset, lower):
    assert load(by_age(dataset=dataset)).rows("lower, upper", where="age < 0") == [(lower, 9)]


def test_a_state_with_no_row_in_a_default_export_has_few_deaths():
    limits = ["States: Ohio (39); Utah (49)", "Year/Month: 2020"]
    for rows in ([], [(OHIO, 30)]):
        loaded = load(wonder(["State"], rows, limits, zeros=False, suppressed=False))
        assert loaded.rows("lower, upper", where="area_key = '49'") == [(0, 9)]


def test_causes_beyond_the_leading_ones_are_fewer_than_the_last():
    rows = [
        (("#Septicemia (A40-A41)", "GR113-010"), 900),
        (("#Anemias (D50-D64)", "GR113-045"), 80),
    ]
    loaded = load(wonder(["15 Leading Causes of Death"], rows))
    assert loaded.rows("lower, upper", "cause_deaths") == [(0, 79), (80, 80), (900, 900)]


def test_an_older_footer_parts_its_lists_with_commas():
    limits = ["States: Ohio (39), Utah (49)", "Gender: Female, Male", "Year: 2015"]
    export = wonder(["State", "Gender"], [(OHIO, MALE, 30)], limits, zeros=False)
    assert load(export.replace("State; ", "State, ")).rows("sum(value)") == [(30,)]


def test_an_empty_export_by_month_has_few_deaths_in_each_finished_month():
    limits = ["States: Vermont (50)", "Five-Year Age Groups: 5-9 years", "Year/Month: 2024"]
    export = wonder(
        ["Month"], [], limits, "Provisional Mortality Statistics, 2018 through Last Week",
        zeros=False, suppressed=False, date="Apr 10, 2024",
        caveats=["Deaths occurring through April 1, 2024 as of April 7, 2024."],
    )  # fmt: skip
    found = load(export).rows("month, age, lower, upper", "monthly_deaths")
    assert found == [(month, 5, 0, 9) for month in (1, 2, 3)]
