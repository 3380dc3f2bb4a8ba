"""One row per death."""

import datetime
import io
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from lifetab.readers import causes
from tests.readers.support import load, refusal

RECORDS = """id,year,area,sex,age,icd10,population_group
1,2020,49025,M,81,I21.9,hispanic
2,2020,49025,M,84,I219,
3,2020,49025,F,0,P07,hispanic
4,2020,49001,F,104,U07.1,nh_white
5,2021,49001,M,33,X42,nh_white
6,2021,49001,U,34,X74,nh_white
7,2021,49001,M,999,R99,nh_white
8,2021,49001,M,2,W06,nh_white
"""
EVERYONE = "value > 0 and population_group = 'all' and sex != 'total'"


@pytest.fixture(scope="module")
def loaded():
    return load(RECORDS, "cause_set,icd10\nFalls,W00-W19\n")


def test_records_are_counted_by_age_group(loaded):
    assert loaded.rows("year_to, area_key, sex, age, age_end, value", where=EVERYONE) == [
        (2020, "49001", "female", 100, 200, 1),
        (2020, "49025", "female", 0, 1, 1),
        (2020, "49025", "male", 80, 85, 2),
        (2021, "49001", "male", -1, 0, 1),
        (2021, "49001", "male", 2, 3, 1),
        (2021, "49001", "male", 30, 35, 1),
    ]


def test_unknown_sex_and_group_count_in_totals_only(loaded):
    assert loaded.rows("sex, value", where="value > 0 and age = 30") == [("male", 1), ("total", 2)]
    where = "value > 0 and age = 80 and sex = 'male'"
    assert loaded.rows("population_group, value", where=where) == [("all", 2), ("hispanic", 1)]


def test_cells_with_no_record_are_zero(loaded):
    assert loaded.rows("count(*)") == [(2 * 2 * 3 * 3 * 26,)]


def test_codes_map_to_rankable_causes_and_to_sets(loaded):
    where = "value > 0 and population_group = 'all' and sex = 'total'"
    assert loaded.rows("cause_list, cause, age, value", "cause_deaths", where) == [
        ("Drug overdose", "Drug overdose", 30, 1),
        ("Falls", "Falls", 2, 1),
        ("Firearm", "Firearm", 30, 1),
        ("Unknown cause", "Unknown cause", -1, 1),
        ("detailed", "Accidental poisoning and exposure to noxious substances", 30, 1),
        ("detailed", "Falls", 2, 1),
        ("detailed", "Intentional self-harm (suicide) by discharge of firearms", 30, 1),
        ("detailed", "Ischemic heart diseases", 80, 2),
        ("detailed", causes.listed_causes()[110].name, -1, 1),
        ("rankable", "Accidents (unintentional injuries)", 2, 1),
        ("rankable", "Accidents (unintentional injuries)", 30, 1),
        ("rankable", "COVID-19", 100, 1),
        ("rankable", "Certain conditions originating in the perinatal period", 0, 1),
        ("rankable", "Diseases of heart", 80, 2),
        ("rankable", "Intentional self-harm (suicide)", 30, 1),
    ]


def test_untidy_lines_change_nothing():
    untidy = RECORDS.replace("\n3,", "\r\n  \n,,,,,,\n3,")
    assert load(untidy).counts() == load(RECORDS).counts()


def test_parts_in_any_container_add_up_to_an_independent_count():
    rng = np.random.default_rng(7)
    frame = pd.DataFrame(
        {
            "year": rng.integers(2019, 2022, 3000),
            "area": rng.choice(["6", "Peña [1]", "49025"], 3000),
            "sex": rng.choice(["male", "female"], 3000),
            "age": rng.integers(5, 100, 3000),
        }
    )
    parts = {
        "a[1].parquet": frame[:1000].to_parquet(),
        "b.csv": ("Deaths\n" + frame[1000:2000].to_csv(index=False, sep=";")).encode("utf-16"),
        "c.csv": frame[2000:].to_csv(index=False),
        "copy of c.parquet": frame[2000:].to_parquet(),
    }
    loaded = load(**parts)
    keys = {"6": "06", "Peña [1]": "custom:Peña [1]", "49025": "49025"}
    expected = Counter((y, keys[a], s, x // 5 * 5) for y, a, s, x in frame.itertuples(index=False))
    rows = loaded.rows("year_to, area_key, sex, age, value", where="value > 0")
    assert {row[:4]: row[4] for row in rows} == expected
    notices = " ".join(message for (message,) in loaded.rows("message", "notices"))
    assert "count once" in notices
    assert "added up" in notices


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("X42", "overdose", 'line 6: "overdose" is not ICD-10'),
        (",33,", ",30-34,", "line 6: the age is"),
        ("5,2021,49001,M,33,X42,nh_white", "5,2021,49001", "line 6"),
        ("5,2021,49001", "5,2021,#N/A", 'line 6: the area is "#N/A"'),
        ("id,", "count,", 'it has a column "count"'),
    ],
)
def test_bad_records_are_refused(old, new, reason):
    assert reason in refusal(RECORDS.replace(old, new))


def test_counts_under_an_unknown_name_are_not_taken_for_records():
    rows = "".join(f"2020,OH,male,{age},{age + 50}\n" for age in range(101))
    counts = pd.read_csv(io.StringIO("year,area,sex,age,dth\n" + rows))
    assert "exactly one row for each" in refusal(counts.to_parquet())


def dated(days, form="%Y-%m-%d", column="date_of_death"):
    """Three deaths on each of these days of 2023."""
    dates = [datetime.date(2022, 12, 31) + datetime.timedelta(day) for day in days] * 3
    rows = [f"2023,49025,F,{60 + i % 30},{date:{form}}" for i, date in enumerate(dates)]
    return "\n".join([f"year,area,sex,age,{column}", *rows, ""])


def notices(loaded, kind):
    return " ".join(text for (text,) in loaded.rows("message", "notices", f"kind = '{kind}'"))


@pytest.mark.parametrize(
    ("form", "column"),
    [
        ("%Y-%m-%d", "date_of_death"),
        ("%m/%d/%Y", "DOD"),
        ("%d/%m/%y", "Death Date"),
        ("%d%b%Y", "dod"),
        ("%Y%m%d", "dod"),
        ("%m%d%Y", "dod"),
        ("%A %B %d %Y", "dod"),
        ("%m", "month"),
    ],
)
def test_a_year_whose_dates_stop_early_is_partial(form, column):
    loaded = load(dated(range(1, 274), form, column))
    assert loaded.rows("is_partial") == [(True,)]
    assert "end on 2023-09-30" in notices(loaded, "records_partial_year")
    assert load(dated(range(1, 366), form, column)).rows("is_partial") == [(False,)]


def test_dates_are_judged_over_all_the_parts_of_an_extract():
    spring, summer, autumn = (dated(range(*days)) for days in [(1, 152), (152, 244), (244, 366)])
    assert "none from 2023-06-01 to 2023-08-31" in notices(
        load(spring, autumn), "records_partial_year"
    )
    assert load(spring, summer, autumn).rows("is_partial") == [(False,)]


def test_a_few_deaths_may_leave_months_empty_by_chance():
    assert load(dated([40, 170, 290])).rows("is_partial") == [(False,)]


def test_dates_that_cannot_be_read_are_refused():
    assert "cannot tell whether whole years are covered" in refusal(dated(range(1, 99), "day %j"))


def test_dates_that_read_either_way_draw_a_warning():
    assert "January 2" in notices(load(dated(range(1, 13), "%m/%d/%Y")), "date_order_assumed")
    for days, form in ((range(1, 14), "%m/%d/%Y"), (range(1, 14), "%d/%m/%Y"), ([1, 2], "%F")):
        assert not notices(load(dated(days, form)), "date_order_assumed")


def test_foreign_residents_are_left_out_and_counted():
    rows = "".join(f"2023,49025,F,{60 + i % 7},{i % 4 + 1}\n" for i in range(48))
    loaded = load("year,area,sex,age,restatus\n" + rows)
    assert loaded.rows("sum(value)", where=EVERYONE) == [(36,)]
    assert ("foreign resident", 12) in loaded.rows("outcome, records", "record_accounts")
    assert "line 2: the resident status is" in refusal(
        "year,area,sex,age,restatus\n2023,UT,F,9,7\n"
    )


def test_spellings_of_an_area_are_one_area():
    names = ["North", "NORTH", "north.", "No rth", "Ward 1-2", "Ward 12"]
    rows = "".join(f"2023,{name},F,70\n" for name in names)
    loaded = load("year,area,sex,age\n" + rows, "year,area,age,population\n2023,North,all,5000\n")
    assert loaded.rows("area_key, value", where=EVERYONE) == [
        ("custom:North", 4),
        ("custom:Ward 1-2", 1),
        ("custom:Ward 12", 1),
    ]
    assert 'are all taken for "North"' in notices(loaded, "spelling")


@pytest.mark.parametrize(
    "days", [[31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365], [1, 91, 182, 274]]
)
def test_dates_blurred_to_months_or_quarters_cover_them(days):
    assert load(dated(days * 40)).rows("is_partial") == [(False,)]
    assert load(dated(days[:-1] * 40)).rows("is_partial") == [(True,)]


def test_a_december_that_lacks_its_late_deaths_is_partial_despite_a_few_undated_records():
    days = [*range(1, 335), *range(335, 366, 3)] * 2
    loaded = load(dated(days), "year,area,sex,age\n2023,49025,F,70\n")
    assert loaded.rows("is_partial") == [(True,)]


def test_dates_of_over_twelve_months_under_one_year_are_refused():
    assert "run over more than twelve months" in refusal(dated(range(1, 456)))
    assert load(dated(range(182, 547))).rows("is_partial") == [(False,)]


def test_among_few_deaths_a_notice_names_no_day():
    assert "end in 2023-01," in notices(load(dated([2, 5, 9])), "records_partial_year")


def test_records_with_a_state_alone_are_of_its_unknown_county_in_any_file():
    header = "year,area,sex,age\n"
    loaded = load(header + "2023,49025,F,70\n" * 3, header + "2023,UT,F,70\n")
    assert loaded.rows("area_key, value", where=EVERYONE) == [("49025", 3), ("49999", 1)]


def test_a_tiny_place_with_no_record_in_a_years_file_has_no_deaths_that_year():
    def records(year, **deaths):
        rows = (f"{year},{area},male,70\n" * count for area, count in deaths.items())
        return "year,area,sex,age\n" + "".join(rows)

    files = records(2020, Town=30, City=50, Tiny=2, Late=40), records(2021, Town=31, City=52)
    loaded = load(*files, records(2022, Elsewhere=20))
    assert loaded.rows("area_key, year_to, value", where="age = 70 and year_to > 2020") == [
        ("custom:City", 2021, 52),
        ("custom:Elsewhere", 2022, 20),
        ("custom:Tiny", 2021, 0),
        ("custom:Town", 2021, 31),
    ]
