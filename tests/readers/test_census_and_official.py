"""Census estimates and official life tables."""

import pytest

from tests.readers.support import load, refusal
from tests.readers.test_saved_files import workbook


def civilian():
    lines = ["SUMLEV,STATE,NAME,SEX,AGE,ESTBASE2020_CIV,POPEST2020_CIV,POPEST2021_CIV"]
    lines += [f"040,2,Alaska,1,{age},1,{100 + age},200" for age in range(86)]
    return "\n".join([*lines, "040,2,Alaska,1,999,86,12255,17200", ""])


def counties(codes):
    lines = ["SUMLEV,STATE,COUNTY,STNAME,CTYNAME,YEAR,AGE,TOT_POP,TOT_MALE,TOT_FEMALE"]
    lines += [
        f"050,49,25,Utah,Kane County,{code},{age},{code + 10},{code},10"
        for code in codes
        for age in range(86)
    ]
    return "\n".join([*lines, ""])


def life_table(title, note="SOURCE: made up for a test."):
    ages = [*(f"{age}\u2013{age + 1}" for age in range(100)), "100 and older"]
    rows = [[age, (i + 1) / 101, 1, 1, 1, 1, 80 - i / 2] for i, age in enumerate(ages)]
    return workbook([[title], ["Age"], [None, "qx", "lx", "dx", "Lx", "Tx", "ex"], *rows, [note]])


def plain_table(digits, ages=range(101), shift=0):
    rows = (f"2022,UT,female,{age},{(age + 1) / 101 - shift:.{digits}f}\n" for age in ages)
    return "year,state_abbr,sex,age,qx\n" + "".join(rows)


def test_july_columns_are_read_with_their_vintage_and_universe():
    columns = "year_to, area_key, sex, age_end, vintage, universe, value"
    assert load(civilian()).rows(columns, "population", "age = 85") == [
        (2020, "02", "male", 200, 2021, "civilian", 185),
        (2021, "02", "male", 200, 2021, "civilian", 200),
    ]


def test_a_cut_or_edited_census_file_is_refused():
    assert "cut short" in refusal("\n".join(civilian().split("\n")[:50]) + "\n")
    assert "do not add up" in refusal(civilian().replace(",150,", ",1500,"))


@pytest.mark.parametrize(
    ("name", "codes", "expected"),
    [
        ("cc-est2022-syasex-49.csv", [1, 2, 4], [(2020, 2022, 2), (2022, 2022, 4)]),
        ("cc-est2019-syasex-49.csv", [1, 2, 12], [(2019, 2019, 12)]),
        ("cc-est2020int-syasex-49.csv", [1, 2, 11, 12], [(2010, 2020, 2), (2019, 2020, 11)]),
        ("renamed.csv", [1, 2, 3], [(2020, 2021, 2), (2021, 2021, 3)]),
    ],
)
def test_county_year_codes_follow_the_vintage(name, codes, expected):
    loaded = load(**{name: counties(codes)})
    assert loaded.rows("year_to, vintage, value", "population", "sex = 'male'") == expected
    assert loaded.rows("area_name", "areas", "area_key = '49025'") == [("Kane County, UT",)]


def test_county_year_codes_are_not_guessed():
    assert "published name" in refusal(counties([4]))
    assert "published name" in refusal(counties(range(1, 13)))


@pytest.mark.parametrize(
    ("title", "keys"),
    [
        ("Table UT\u20133. Life table for females: Utah, 2022", ("49", "female", "all")),
        (
            "Table 4. Life table for the Hispanic population: United States, 2022",
            ("00", "total", "hispanic"),
        ),
        (
            "Table 14. Life table for Black, non-Hispanic males: United States, 2022",
            ("00", "male", "nh_black"),
        ),
        (
            "Table 9. Life table for non-Hispanic American Indian or Alaska Native females: "
            "United States, 2022",
            ("00", "female", "nh_aian"),
        ),
    ],
)
def test_a_workbooks_title_gives_its_keys(title, keys):
    rows = load(life_table(title)).rows(
        "year, area_key, sex, population_group, age, qx, ex", "official_tables"
    )
    assert [row[4] for row in rows] == list(range(101))
    assert rows[100] == (2022, *keys, 100, 1, 30)


def test_our_own_exports_are_never_official():
    ours = life_table("Table UT-3. Life table for females: Utah, 2022", "Computed with lifetab")
    mart = "table_id,year,area_code,sex,age,qx\nx,2022,49,female,0,0.01\n"
    loaded = load(ours, mart, "area,ex,source\nUtah,80,Computed with lifetab\n")
    assert loaded.rows("*", "official_tables") == []
    assert loaded.rows("kind, count(*) over ()", "notices") == [("own_output", 3)]


def test_copies_of_an_official_table_merge_to_the_most_precise():
    loaded = load(plain_table(5), life_table("Table 3. Life table for females: Utah, 2022"))
    [(rows, first)] = loaded.rows("count(*), min(qx)", "official_tables")
    assert (rows, first) == (101, pytest.approx(1 / 101, abs=1e-15))
    assert "different official values" in refusal(plain_table(5), plain_table(5, shift=0.001))


def test_an_incomplete_official_table_is_refused():
    assert "lacks ages" in refusal(plain_table(5, range(60)))
