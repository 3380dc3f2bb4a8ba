"""Deaths by month, from WONDER exports, the plain layout and dated records."""

import calendar
import datetime
import random
from collections import Counter

import pandas as pd
import pytest

from lifetab import scratch
from lifetab.readers.records import monthly
from tests.readers import test_extracts as extracts
from tests.readers.support import BLANK, OHIO, PROVISIONAL, UTAH, Loaded, load, refusal, wonder

MONTHS = "monthly_deaths"
day = datetime.date.fromisoformat


def export(counts, through, as_of):
    """The nation's provisional deaths of 2023, by month."""
    rows = [
        ((f"{calendar.month_abbr[m]}., 2023 (provisional)", f"2023/{m:02}"), n) for m, n in counts
    ]
    chosen = "; ".join(label for (label, _), _ in rows)
    caveat = f"1. Deaths occurring through {through} as of {as_of}."
    return wonder(["Month"], rows, [f"Year/Month: {chosen}"], PROVISIONAL, caveats=[caveat])


OCTOBER = export([(m, 100) for m in range(1, 11)], "October 21, 2023", "October 29, 2023")


def plain(*rows, columns="year,month,area,age,deaths"):
    return "\n".join([columns, *rows, ""])


def kinds(loaded):
    return {kind for (kind,) in loaded.rows("kind", "notices")}


def test_every_export_keeps_its_months_and_its_date():
    later = export([(9, 110), (10, "Suppressed")], "October 31, 2023", "November 5, 2023")
    assert load(OCTOBER, later).rows(
        "month, data_as_of, is_partial, lower, upper", MONTHS, "month > 8"
    ) == [
        (9, day("2023-10-29"), False, 100, 100),
        (9, day("2023-11-05"), False, 110, 110),
        (10, day("2023-10-29"), True, 100, 100),
        (10, day("2023-11-05"), False, 1, 9),
    ]
    assert "same month" in refusal(OCTOBER, OCTOBER.replace("\t100", "\t101"))


@pytest.mark.parametrize(("first", "year"), [(9, [(8 * 100 + 4 * 120,)]), (11, [])])
def test_a_later_export_completes_a_year_from_whole_months_only(first, year):
    later = export([(m, 120) for m in range(first, 13)], "March 2, 2024", "March 10, 2024")
    loaded = load(OCTOBER, later)
    assert loaded.rows("value", where="not is_partial") == year
    assert ("mixed_dates" in kinds(loaded)) == bool(year)


def test_a_month_keeps_its_total_and_its_cause_but_no_pooled_years():
    march = ("Mar., 2020", "2020/03")
    rows = [(march, OHIO, 40), (march, UTAH, "Suppressed"), (march, BLANK, 45)]
    text = wonder(["Month", "State"], rows, ["Year/Month: Mar., 2020"])
    assert load(text).rows("area_key, value, data_as_of", MONTHS) == [
        ("00", 45, None),
        ("39", 40, None),
        ("49", None, None),
    ]
    flu = text.replace('"Query Parameters:"', '"Query Parameters:"\n"ICD-10 Codes: J10 (Flu)"')
    pooled = wonder(
        ["Month"], [((calendar.month_name[3], "3"), 40)], ["Year: 2019; 2020", "Month: 3"]
    )
    assert load(flu, pooled).rows("year_to, cause is not null", MONTHS) == [(2020, True)]


def test_months_follow_spellings_and_county_changes():
    loaded = load(
        plain("2014,1,46113,all,12", "2016,1,46102,all,13", "2016,1,old town,all,14"),
        "year,area,age,population\n2016,Old Town,all,900\n",
    )
    assert loaded.rows("area_key, year_to, value", MONTHS) == [
        ("46102", 2014, 12),
        ("46102", 2016, 13),
        ("custom:Old Town", 2016, 14),
    ]


def test_a_cause_is_not_taken_for_all_causes_where_counties_are_joined():
    rows = ["2010,1,51019,all,40,", "2010,1,51515,all,10,", "2010,1,51515,all,3,Gout"]
    rows += ["2010,1,51019,all,5,Flu", "2010,2,51019,all,30,"]
    loaded = load(
        plain(*rows, columns="year,month,area,age,deaths,cause"),
        "year,area,age,population\n2010,51019,all,9000\n",
    )
    assert loaded.rows("month, coalesce(cause, 'all'), value", MONTHS) == [
        (1, "Flu", 5),
        (1, "Gout", 3),
        (1, "all", 50),
        (2, "all", None),
    ]


def test_plain_months_add_up_beside_a_population_of_the_year():
    rows = [f"2020,{m},OH,all,{10 + m}," for m in [*range(1, 12)]] + ["2020,Dec,OH,all,22,"]
    columns = "year,month,area,age,deaths,population"
    loaded = load(plain(*rows, "2020,,OH,all,,9000", columns=columns))
    assert loaded.rows("month, value", MONTHS) == [(m, 10 + m) for m in range(1, 13)]
    assert loaded.rows("value, is_partial") == [(198, False)]
    assert loaded.rows("value", "population") == [(9000,)]
    repeated = load(plain(*(f"{row}9000" for row in rows), columns=columns))
    assert repeated.counts() == loaded.counts()
    assert "differs from month to month" in refusal(
        plain(f"{rows[0]}9000", f"{rows[1]}9001", columns=columns)
    )


def test_a_row_that_has_lost_its_month_does_not_pass_for_the_year():
    months = ["2020,1,OH,all,50", "2020,2,OH,all,50"]
    assert "line 4: the month is blank" in refusal(plain(*months, "2020,,OH,all,50"))
    assert load(plain(*months, "2020,,OH,all,600")).rows("value", where="not is_partial") == [
        (600,)
    ]


def test_a_plain_date_makes_recent_months_provisional_and_its_own_month_partial():
    rows = [f"{when},OH,all,50,2024-03-10" for when in ("2022,12", "2024,2", "2024,3")]
    loaded = load(plain(*rows, columns="year,month,area,age,deaths,data_as_of"))
    assert loaded.rows("year_to, month, is_provisional, is_partial, data_as_of", MONTHS) == [
        (2022, 12, False, False, day("2024-03-10")),
        (2024, 2, True, False, day("2024-03-10")),
        (2024, 3, True, True, day("2024-03-10")),
    ]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("2020,13,OH,all,50,,", "Write 1 to 12"),
        ("2020,1.5,OH,all,50,,", "Write 1 to 12"),
        ("2020,1-3,OH,all,50,,", "Write 1 to 12"),
        ("2020,2021-01,OH,all,50,,", "another year"),
        ("2019-2020,1,OH,all,50,,", "several years"),
        ("2020,1,OH,,,,70", "births is given for a month"),
    ],
)
def test_a_bad_month_is_refused_at_its_line(row, reason):
    message = refusal(plain(row, columns="year,month,area,age,deaths,cause,births"))
    assert "line 2" in message
    assert reason in message


def test_months_are_added_up_only_where_yearly_files_are_coarser_or_absent():
    def yearly(area, *ages):
        return [f"2020,,{area},{sex},{age},120" for sex in ("male", "female") for age in ages]

    rows = [*yearly("OH", "0", "1-4", "5-84", "85+"), *yearly("UT", "0-84", "85+")]
    rows += [
        f"2020,{month},{area},total,{age},Suppressed"
        for month in range(1, 13)
        for area in ("OH", "UT", "TX")
        for age in ("0-4", "5-84", "85+")
    ]
    connection = load(plain(*rows, columns="year,month,area,sex,age,deaths")).connection
    scratch.complete(connection, "int_usable_counts")
    used = "select distinct area_key from int_usable_counts where sex = 'total' and month = 0"
    assert sorted(connection.sql(used).fetchall()) == [("48",), ("49",)]


def days_from(first, last):
    return [str(each.date()) for each in pd.date_range(first, last)]


def records(*groups):
    rows = [f"{date[:4]},{area},male,70,{date}" for area, dates in groups for date in dates]
    return plain(*rows, columns="year,area,sex,age,date_of_death")


def test_records_by_month_are_those_counted_by_hand_with_zeros():
    chance = random.Random(0)
    dates = days_from("2022-01-01", "2023-05-17")
    deaths = [(date, chance.choice("MF"), chance.randrange(105)) for date in dates * 3]
    rows = [f"{date[:4]},UT,{sex},{age},{date}" for date, sex, age in deaths]
    loaded = load(plain(*rows, columns="year,area,sex,age,date_of_death"))
    expected = Counter(
        (int(date[:4]), int(date[5:7]), sex, min(age // 5 * 5, 100) or min(age, 1))
        for date, sex, age in deaths
    )
    found = loaded.rows("year_to, month, upper(sex[1]), age, value", MONTHS)
    assert {row[:4]: row[4] for row in found if row[4]} == expected
    assert len(found) == 17 * 2 * 23
    assert loaded.rows("year_to, month", MONTHS, "is_partial") == [(2023, 5)]
    assert loaded.rows("year_to, is_provisional, data_as_of", MONTHS) == [
        (2022, False, day("2023-05-17")),
        (2023, True, day("2023-05-17")),
    ]
    assert "records_as_of" in kinds(loaded)


def test_an_area_whose_records_stop_has_no_zeros_after_that():
    ohio, utah = days_from("2023-01-01", "2023-06-30"), days_from("2023-01-01", "2023-03-12")
    loaded = load(records(("OH", ohio * 3), ("UT", utah * 3)))
    assert loaded.rows("area_key, month, is_partial", MONTHS, "month >= 3") == [
        *(("39", month, False) for month in range(3, 7)),
        ("49", 3, True),
    ]


def test_undated_deaths_and_strays_make_no_short_months():
    year = days_from("2022-01-01", "2022-12-31")
    loaded = load(records(("OH", [*year, "2023-01-02"]), ("UT", [*year, *["2022"] * 9])))
    assert loaded.rows("area_key, year_to, is_partial", MONTHS) == [("39", 2022, False)]
    assert "records_without_month" in kinds(loaded)


def test_a_state_has_the_months_of_all_its_counties_even_where_they_have_none(monkeypatch):
    year = days_from("2022-01-01", "2022-12-31")
    text = records(*((county, year) for county in ("10001", "10003", "10005", "49035")))
    monkeypatch.setattr(monthly, "MOST_PLACES", 3)
    assert load(text).rows("area_key, value", MONTHS, "month = 2 and value > 0") == [("10", 84)]


def test_an_extract_states_its_date():
    rows = [{"DOD": date} for date in days_from("2023-01-01", "2023-03-31") * 2]
    loaded = extracts.load(*rows, as_of="2023-05-02")
    assert loaded.rows("area_key, month, is_partial, data_as_of", MONTHS) == [
        ("49035", month, False, day("2023-05-02")) for month in (1, 2, 3)
    ]
    assert "records_as_of" not in kinds(loaded)
    assert "as_of: " in extracts.refusal(*rows, as_of="May")


def test_the_real_exports_of_three_dates_load_together(real_data):
    names = ["snapshots/2023-10-29/national_all.txt", "snapshots/2024-06-02/national_age1_2024.txt"]
    names += ["state_all_ages/2023.txt", "state_all_ages/2025.txt"]
    loaded = Loaded({name: (real_data / "monthly" / name).read_bytes() for name in names})
    assert loaded.rows("year_to, month, data_as_of", MONTHS, "is_partial and month > 1") == [
        (2023, 10, day("2023-10-29")),
        (2024, 5, day("2024-06-02")),
        (2025, 2, day("2025-02-09")),
    ]
    assert loaded.rows("value", MONTHS, "is_partial and year_to = 2023") == [(131_359,)]
    absent = loaded.rows("area_key, lower, upper", MONTHS, "year_to = 2025 and status = 'absent'")
    assert [bounds for _, *bounds in absent] == [[1, 9]] * 8
