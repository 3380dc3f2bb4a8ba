"""The plain layout: its columns, its spellings and its faults."""

import pytest

from lifetab.readers.areas import parse_area, parse_county
from lifetab.readers.spellings import parse_age, parse_group
from lifetab.readers.table import BadValue
from tests.readers.support import PLAIN, by_age, load, refusal

AGES = {
    (0, 1): ["0", "<1", "< 1 year", "Under 1", "0.0", "00"],
    (1, 5): ["1-4", "1\u20134", "01-04", "1 to 4 years", "4-Jan", "Jan-04", "1-Apr", "1/4/2024"],
    (5, 10): ["9-May", "5-Sep", "2025-05-09", "2025-09-05 00:00:00", "09.05.2025"],
    (10, 15): ["Oct-14", "14-Oct", "2014-10-01", "10/14/2024", "10/1/2014"],
    (5, 15): ["May-14", "Age 5-14"],
    (85, 200): ["85+", "85 +", "85 and over", "85 years and older", "85plus", ">=85", "85-999"],
    (-1, 0): ["unknown", "Not Stated", "NS"],
    (-1, 200): ["all", "All ages", "Total"],
}


def table(header, *rows):
    return "\n".join([header, *rows, ""])


@pytest.mark.parametrize(("text", "age"), [(t, age) for age, ts in AGES.items() for t in ts])
def test_spellings_of_ages(text, age):
    assert parse_age(text) == age


@pytest.mark.parametrize("text", ["999", "45295", "9-5", "-3", "2.5", ">85", "3-Feb", "6 months"])
def test_doubtful_ages_are_refused(text):
    with pytest.raises(BadValue):
        parse_age(text)


def test_spellings_of_groups():
    texts = ["Total", "NH White", "Black, non-Hispanic", "Hispanic or Latino", "White", "Amish"]
    groups = ["all", "nh_white", "nh_black", "hispanic", "White", "Amish"]
    assert list(map(parse_group, texts)) == groups


@pytest.mark.parametrize(
    ("cells", "key"),
    [
        *((([text], "06")) for text in ["6", "06", "6.0", "ca", "CALIFORNIA"]),
        (["U.S."], "00"),
        (["6001"], "06001"),
        (["49,025"], "49025"),
        (["6", "custom"], "custom:6"),
        (["Kansas City"], "custom:Kansas City"),
        (["06001400100"], "custom:06001400100"),
        (["O'Brien; --"], "custom:O'Brien; --"),
    ],
)
def test_spellings_of_areas(cells, key):
    assert parse_area(*cells).area_key == key


@pytest.mark.parametrize(
    "cells",
    [["Ohoi"], ["Califronia"], ["Texes"], ["N Carolina"], ["3"], ["99001"], ["NE", "", "UT"]],
)
def test_near_misses_of_states_are_refused(cells):
    with pytest.raises(BadValue, match="area_type"):
        parse_area(*cells)


def test_a_county_is_read_with_its_state():
    assert parse_county("25", "UT").area_key == "49025"
    assert parse_county("Bear River", "UT").area_key == "custom:Bear River, UT"


def test_counts_keep_their_line_and_status():
    loaded = load(PLAIN)
    assert loaded.rows("line, age, age_end, status, value, lower, upper", where="line < 6") == [
        (2, 0, 1, "exact", 1210, 1210, 1210),
        (3, 1, 5, "exact", 190, 190, 190),
        (4, 5, 10, "hidden", None, 1, 9),
        (5, 10, 15, "exact", 0, 0, 0),
    ]
    assert loaded.rows("area_code, area_name", "areas", "area_type = 'custom'") == [
        ("Cañon District", "Cañon District")
    ]


def test_each_measure_goes_to_its_table_and_a_blank_is_not_given():
    loaded = load(
        table(
            "year,area,age,births,separation_factor,linked_births,medicare_deaths,population,"
            "vintage,is_provisional,is_synthetic",
            "2019-2023,OH,,500,0.125,490,,,,,true",
            "2020,OH,70,,,,12,900,2021,yes,true",
        )
    )
    assert loaded.rows("measure, year_from, year_to, sex, age, age_end, value", "births") == [
        ("births", 2019, 2023, "total", -1, 200, 500),
        ("linked_births", 2019, 2023, "total", -1, 200, 490),
        ("separation_factor", 2019, 2023, "total", -1, 200, 0.125),
    ]
    assert loaded.rows("measure, age, value", "medicare") == [("medicare_deaths", 70, 12)]
    assert loaded.rows("vintage, is_provisional", "population") == [(2021, True)]
    assert loaded.rows("is_synthetic", "files") == [(True,)]


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        (",190,", ",-190,", 'line 3: deaths is "-190", but it cannot be negative'),
        (",190,", ",<10,", 'line 3: deaths is "<10", which is not a number'),
        (",190,", ",1.900,", "decimal mark or a thousands separator"),
        (",190,", ",1,900,", "line 3: the row has more cells"),
        ("male,1-4", "1,1-4", 'line 3: the sex is "1"'),
        ("male,1-4", "male,", "line 3: deaths is given with no age"),
        ("male,1-4", "male,1-3", "line 4: there is a gap before this row, at age 4"),
        ("male,1-4", "male,1-5", "line 4: ages 5-9 overlap ages 1-5"),
        ("male,10-14", "male,1-4", "line 5 and file1.csv, line 3 give different deaths"),
        ("2020,06,male,0", "20,06,male,0", 'line 2: the year is "20"'),
        ("deaths,population", "population,deaths", "likely deaths and population are swapped"),
        ("deaths,population", "deaths,Deaths", 'two columns are named "deaths"'),
        ("year,", "when,", "no column year"),
        ("85+,120,900\n", "85+,12", "line 9: the row has 5 cells"),
        ("85+,120,900\n", "85+,120,9", "line 9: the file stops without a line break"),
        ("2020,06,male,0", '2020,"06,male,0', "line 2: a quotation mark is not closed"),
    ],
)
def test_faults_name_the_line_and_the_cause(old, new, reason):
    assert reason in refusal(PLAIN.replace(old, new))


def test_population_in_thousands_is_found_across_files():
    deaths = table("year,area,age,deaths", "2020,UT,0-84,15000", "2020,UT,85+,6000")
    people = table("year,area,age,population", "2020,UT,0-84,3210.5", "2020,UT,85+,40.2")
    assert "likely the population is in thousands" in refusal(deaths, people)


@pytest.mark.parametrize(
    "rates", [(610.4, 14250.7), (0.0061, 0.1425)], ids=["per 100,000", "per 1"]
)
def test_rates_given_as_deaths_are_found(rates):
    rows = [f"2020,OH,0-84,{rates[0]},11000000", f"2020,OH,85+,{rates[1]},260000"]
    assert "look like rates" in refusal(table("year,area,age,deaths,population", *rows))


def test_a_column_of_rates_is_not_a_measure():
    assert "rates" in refusal(table("year,area,sex,age,death_rate", "2020,OH,male,0,0.01"))


def test_an_unknown_column_may_not_split_a_cell():
    header = "year,area,deaths,ward"
    assert '"ward"' in refusal(table(header, "2020,OH,50,East", "2020,OH,50,West"))
    assert "whole years" in refusal(table("year,area,deaths,quarter", "2020,OH,50,1"))
    loaded = load(table(header, "2020,OH,50,East"))
    assert loaded.rows("message", "notices") == [('file1.csv: Did not use "ward".',)]


def test_a_key_under_an_unknown_name_is_not_ignored():
    assert "no column age" in refusal(table("year,area,Age Bracket,deaths", "2020,OH,85+,50"))
    assert "population_group" in refusal(table("year,area,hispanic,deaths", "2020,OH,yes,50"))
    assert load(table("year,area,icd10,deaths", "2020,OH,C50,50")).rows("*") == []


def test_records_with_a_column_of_ones_do_not_collapse_into_one_death():
    assert "line 3: the rows look like death records" in refusal(
        table("year,area,deaths", *["2020,OH,1"] * 2)
    )


def test_conflicting_files_are_both_named_unless_one_is_provisional():
    header = "year,area,age,deaths,is_provisional"
    message = refusal(by_age(), table(header, "2020,OH,0,21,false"))
    assert "file1.csv, line 2 and file2.csv, line 2 give different deaths" in message
    assert "different deaths" in refusal(by_age(), table(header, "2020,OH,unknown,0,false"))
    loaded = load(by_age(), table(header, "2020,OH,0,21,true", "2020,OH,0,20,false"))
    assert loaded.rows("value, is_provisional", where="age = 0") == [(20, False), (21, True)]


def test_all_the_faults_of_a_run_are_reported_together():
    two_faults = PLAIN.replace(",190,", ",-190,").replace("06,male,0", "Ohoi,male,0")
    message = refusal(two_faults, "hello\n", PLAIN.replace("1-4", "1-3"))
    for reason in ("negative", "close to Ohio", "file2.csv is in no layout", "a gap"):
        assert reason in message


def test_regions_are_flattened_and_take_a_common_parent():
    loaded = load(table("region,area", "South,49025", "South,49053", "Both,South", "Both,49001"))
    assert loaded.rows("area_key", "regions", "region_key = 'custom:Both'") == [
        ("49001",),
        ("49025",),
        ("49053",),
    ]
    assert loaded.rows("parent_area_key", "areas", "area_type = 'custom'") == [("49",)]


def test_a_region_is_a_state_only_by_its_name():
    loaded = load(table("region,area", "Utah,North", "NE,ME", "NE,VT"))
    assert loaded.rows("region_key", "regions") == [("49",), ("custom:NE",)]


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        (["A,B", "B,A"], "inside itself"),
        (["West,UT", "West,49025"], "count twice"),
        (["Utah,39001"], "outside that state"),
    ],
)
def test_bad_regions_are_refused(rows, reason):
    assert reason in refusal(table("region,area", *rows))


def test_ratios_are_read_by_age_group_or_as_an_edited_copy_of_the_seed():
    by_group = table("population_group,sex,age,ratio", "hispanic,male,1-14,1.050")
    as_seed = table(
        "population_group,sex,age,age_end,ratio,is_unreliable",
        "hispanic,female,1,15,1.2,true",
        "hispanic,female,15,200,1.1,false",
    )
    assert load(by_group, as_seed).rows("sex, age, age_end, ratio", "classification_ratios") == [
        ("female", 1, 15, 1),
        ("female", 15, 200, 1.1),
        ("male", 1, 15, 1.05),
    ]
    assert "both give a classification ratio" in refusal(by_group, by_group.replace("14", "24"))


def test_a_header_under_too_many_title_rows_names_the_limit():
    assert load("Title\n" * 30 + PLAIN).counts() == load(PLAIN).counts()
    assert "at most 30 title rows" in refusal("Title\n" * 31 + PLAIN)


@pytest.mark.parametrize(("end", "is_partial"), [("2020-09-30", True), ("2020-12-31", False)])
def test_counts_that_end_before_their_year_does_are_partial(end, is_partial):
    loaded = load(f"year,area,age,deaths,end_date\n2020,UT,all,900,{end}\n")
    assert loaded.rows("is_partial") == [(is_partial,)]


def test_dates_on_counts_are_set_against_their_year():
    def rows(columns, *lines):
        return "\n".join(
            [f"area,age,deaths,year,{columns}", *(f"UT,all,900,{x}" for x in lines), ""]
        )

    whole_file = rows("start_date,end_date", *(f"{y},2020-01-01,2021-09-30" for y in (2020, 2021)))
    as_of = rows("data_as_of", "2020,2021-09-30", "2021,2021-09-30")
    for text in (whole_file, as_of):
        assert load(text).rows("year_to, is_partial") == [(2020, False), (2021, True)]
    overlong = rows("start_date,end_date", "2020,2020-01-01,2021-06-30")
    assert "line 2: the dates of this row run over more days" in refusal(overlong)
