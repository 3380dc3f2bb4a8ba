"""Populations from SEER, WONDER, the ACS and the Census files of the 2000s."""

import gzip
import itertools

import pytest

from lifetab import scratch
from lifetab.errors import InputError
from lifetab.readers import limits
from lifetab.readers.folder import Source
from lifetab.readers.formats import read_file
from tests.readers.support import BLANK, FEMALE, HISPANIC, MALE, load, refusal, wonder
from tests.readers.test_census_and_official import counties

SEER_NAME = "ut.1990_2023.20ages.txt.gz"
ACS_NAME = "ACSDT5Y2020.B01001-Data.csv"
BRIDGED = "Bridged-Race Population Estimates 1990-2020"
YEARS = "Yearly July 1st Estimates"
TRACT = "1400000US49035100100"


def seer(top=19, origins=(0, 1), years=(2005, 2015, 2022), place="UT49025"):
    """Each cell has 100 times its race, and 10 more if Hispanic; age 0 in groups has 20."""
    races = range(1, 5 if len(origins) == 2 else 4)
    return "".join(
        f"{year}{place}26{race}{origin}{sex}{age:02}"
        f"{20 if age == 0 and top < 20 else 100 * race + 10 * (origin == 1):08}\r\n"
        for year, race, origin, sex, age in itertools.product(
            years, races, origins, (1, 2), range(top + 1)
        )
    )


def acs(ids=(TRACT,), people=100):
    cells = [46 * people, *[23 * people, *[people] * 23] * 2]
    names = [f"B01001_{number:03}{kind}" for number in range(1, 50) for kind in "EM"]
    rows = [["GEO_ID", "NAME", *names], ["Geography", "Geographic Area Name", *["Label"] * 98]]
    rows += [[geo_id, "A place", *(c for cell in cells for c in (cell, "*****"))] for geo_id in ids]
    return "".join("".join(f'"{cell}",' for cell in row) + "\n" for row in rows)


def estimates(ages, *filters, name="Age Group", dataset=BRIDGED, years=("2005", "2015"), **options):
    rows = [
        ((year, year), sex, (age, age.split()[0]), 500)
        for year, sex, age in itertools.product(years, (FEMALE, MALE), ages)
    ]
    filters = (*filters, "States: Kane County, UT (49025)", "Data Table: Default")
    return wonder([YEARS, "Sex", name], rows, filters, dataset, ["Population"], **options)


FIVE_YEAR = [*(f"{age}-{age + 4} years" for age in range(5, 85, 5)), "85+ years"]
GROUPS = ["< 1 year", "1-4 years", *FIVE_YEAR]


def test_seer_gives_bridged_groups_and_the_vintage_of_each_decade():
    text = seer() + seer(years=[2005], place="KR99999")
    loaded = load(**{SEER_NAME: gzip.compress(text.encode())})
    assert loaded.rows("population_group, race_basis, value", "population", "age = 90") == [
        ("all", None, 2040),
        ("hispanic", "bridged", 1040),
        ("nh_aian", "bridged", 300),
        ("nh_api", "bridged", 400),
        ("nh_black", "bridged", 200),
        ("nh_white", "bridged", 100),
    ]
    assert loaded.rows("area_key, year_to, vintage", "population") == [
        ("49025", 2005, None),
        ("49025", 2015, 2020),
        ("49025", 2022, 2023),
    ]


@pytest.mark.parametrize(("top", "oldest"), [(18, 85), (19, 90), (85, 85), (90, 90)])
def test_seers_highest_code_says_what_its_ages_are(top, oldest):
    loaded = load(seer(top, origins=[9], years=[1980]))
    assert loaded.rows("population_group, age, value", "population", "age_end = 200") == [
        ("all", oldest, 600),
        ("black_any_origin", oldest, 200),
        ("white_any_origin", oldest, 100),
    ]


def test_a_large_seer_file_is_merged_to_groups(monkeypatch):
    monkeypatch.setattr(limits, "MAX_SEER_COUNTS", 100)
    where = "population_group = 'nh_white' and age in (0, 1, 85, 90)"
    assert load(seer(90)).rows("age_end, value", "population", where) == [
        (1, 100),
        (5, 400),
        (90, 500),
        (200, 100),
    ]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (seer()[:-5], "line 960: the line does not have"),
        (seer()[: -28 * 5], "cut short"),
        (seer()[: -28 * 80], "cut short"),
        (seer(origins=[0]), "lacks a sex, a race"),
        (seer(50), "neither"),
        ("".join(line for line in seer(90).splitlines(True) if line[16:18] < "19"), "neither"),
        (seer() + seer()[:25] + "7\r\n", "another population"),
        (seer(place="OH49025"), "line 1: the state"),
    ],
    ids=lambda value: value[:20],
)
def test_a_cut_or_filtered_seer_file_is_refused(text, reason, tmp_path):
    (path := tmp_path / "seer.txt").write_bytes(text.encode())
    with pytest.raises(InputError, match=reason):
        read_file(Source(path.name, path))


def test_wonders_estimates_are_intercensal_before_2010():
    loaded = load(estimates(GROUPS))
    assert loaded.rows("area_key, year_to, vintage, universe, value", "population") == [
        ("49025", 2005, None, "intercensal", 500),
        ("49025", 2015, 2020, "resident", 500),
    ]
    assert len(loaded.rows("age, age_end", "population")) == 19


def test_wonders_estimates_have_their_own_ages_and_limits():
    single = ["< 1 year", *(f"{age} years" for age in range(1, 85)), "85+ years"]
    assert len(load(estimates(single, name="Age")).rows("age", "population")) == 86
    text = estimates(
        ["0-4 years", *FIVE_YEAR],
        "Ethnicity: Not Hispanic or Latino",
        "Race: Asian",
        name="Five-Year Age Groups",
        dataset="Single-Race Population Estimates 2020-2023",
        years=["2021"],
    )
    columns = "age_end, population_group, race_basis, vintage"
    assert load(text).rows(columns, "population", "age = 0") == [(5, "nh_asian", "single", 2023)]


def test_wonders_estimates_add_up_over_origins():
    rows = [(HISPANIC, 30), (("Not Hispanic or Latino", "2186-5"), 70), (BLANK, 100)]
    text = wonder(["Ethnicity"], rows, [f"{YEARS}: 2020"], BRIDGED, ["Population"])
    assert load(text).rows("population_group, value", "population") == [
        ("all", 100),
        ("hispanic", 30),
        ("non_hispanic", 70),
    ]
    assert "several years" in refusal(text.replace(": 2020", ": 2019; 2020"))


def test_a_missing_row_of_wonders_estimates_is_zero_only_if_zeros_are_hidden():
    loaded = load(estimates(GROUPS[:-1], zeros=False))
    assert loaded.rows("value", "population", "age = 85") == [(0,)]
    assert "delete no rows" in refusal(estimates(GROUPS[:-1]))
    assert "footer" in refusal(estimates(GROUPS).partition('"---"')[0])


def test_a_resaved_wonder_table_is_read_unless_it_lost_small_counts():
    def table(header, ages):
        rows = (f'"Kane County, UT",49025,{age},2015,20\n' for age in ages)
        return f"County,County Code,Age Group,{header}\n" + "".join(rows)

    loaded = load(table(f"{YEARS},Population", GROUPS))
    assert loaded.rows("vintage, value", "population") == [(2015, 20)]
    assert loaded.rows("kind", "notices") == [("footer_missing",)]
    assert len(load(table("Year,Deaths", GROUPS)).rows("age")) == 19
    assert "not zeros" in refusal(table("Year,Deaths", [GROUPS[0], *GROUPS[3:]]))


def test_acs_gives_person_years_in_five_year_groups():
    ids = ["0400000US49", "0400001US49", "0500000US49035", TRACT, "0400000US72"]
    loaded = load(**{ACS_NAME: acs(ids), "ACSDT5Y2020.B01001-Table-Notes.txt": "Notes\n"})
    assert loaded.rows("area_key, year_from, year_to", "population") == [
        (key, 2016, 2020) for key in ("49", "49035", "custom:0400001US49", "custom:49035100100")
    ]
    assert loaded.rows("age, age_end, value", "population", "value != 500") == [
        (15, 20, 1000),
        (20, 25, 1500),
        (60, 65, 1000),
        (65, 70, 1000),
    ]


def test_an_acs_file_that_is_renamed_edited_or_of_another_table_is_refused():
    assert "published name" in refusal(acs())
    assert "do not add up" in refusal(**{ACS_NAME: acs().replace('"100"', '"10"', 1)})
    assert "not table B01001" in refusal(**{ACS_NAME: acs().replace("B01001", "B01001A")})


def test_only_tables_that_rest_on_the_acs_have_its_caution(tmp_path):
    (tmp_path / ACS_NAME).write_text(acs([TRACT, "0500000US49035"], people=1000))
    (tmp_path / "regions.csv").write_text("region,geoid\nAvenues,49035100100\n")
    rows = ["year,geoid,age,deaths,population"]
    for year, age in itertools.product(range(2016, 2021), range(0, 90, 5)):
        cell = f"{f'{age}-{age + 4}' if age < 85 else '85+'},{round(1 + 1.07**age)}"
        rows += [f"{year},49035100100,{cell},", f"{year},49035,{cell},2500"]
    (tmp_path / "counts.csv").write_text("\n".join([*rows, ""]))
    settings = {"pool_years": 5, "withhold_implausible": False}
    built = scratch.build(tmp_path, settings, select="int_built_tables")
    assert built.execute(
        "select distinct area_key, person_years, contains(caution, 'Community Survey') is true "
        "from int_built_tables where year_from < year_to order by all"
    ).fetchall() == [
        ("49035", 225_000, False),
        ("custom:49035100100", 230_000, True),
        ("custom:Avenues", 230_000, True),
    ]


def test_intercensal_states_of_the_2000s_are_read_by_origin_and_race():
    lines = ["STATE,NAME,SEX,ORIGIN,RACE,AGEGRP,ESTIMATESBASE2000,POPESTIMATE2000,CENSUS2010POP"]
    for origin, race, group in itertools.product(range(3), range(7), range(19)):
        people = (1 if origin else 2) * (race or 21) * (1 if group else 18)
        lines.append(f"49,Utah,1,{origin},{race},{group},1,{people},1")
    loaded = load("\n".join([*lines, ""]))
    assert loaded.rows("vintage, universe", "population") == [(None, "intercensal")]
    assert loaded.rows("population_group, value", "population", "age = 85")[:3] == [
        ("all", 42),
        ("hispanic", 21),
        ("nh_aian", 3),
    ]


def test_vintage_2010_is_not_taken_for_vintage_2020():
    loaded = load(**{"cc-est2010-alldata.csv": counties([3, 13, 14])})
    assert loaded.rows("year_to, value", "population", "sex = 'male'") == [(2000, 3), (2010, 14)]
    assert "published name" in refusal(counties(range(1, 15)))


def test_intercensal_counties_of_the_2000s_have_a_column_a_year():
    lines = ["STATE,COUNTY,CTYNAME,SEX,AGEGRP,POPESTIMATE2009,CENSUS2010POP,POPESTIMATE2010"]
    for group in range(19):
        lines.append(f"49,25,Kane County,0,{group},{group or 171},0,{2 * (group or 171)}")
    loaded = load("\n".join([*lines, ""]))
    assert loaded.rows("area_key, year_to, value", "population", "age = 5") == [
        ("49025", 2009, 2),
        ("49025", 2010, 4),
    ]
