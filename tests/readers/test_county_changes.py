"""Deaths and population that go by different county codes."""

import pytest

from lifetab.readers.county_changes import CHANGES
from lifetab.readers.county_names import NAME_OF_CODE
from tests.readers.support import Loaded, load


def rows(measure, counts, year=2012, ages=("0-84", "85+")):
    lines = [f"{year},{code},{age},{count}" for code, count in counts.items() for age in ages]
    return "\n".join([f"year,area,age,{measure}", *lines, ""])


def matched(deaths, population, *others, year=2012):
    loaded = load(rows("deaths", deaths, year), rows("population", population, year), *others)
    found = [
        loaded.rows("area_key, lower, upper", name, "age = 0") for name in ("deaths", "population")
    ]
    notices = loaded.rows("message", "notices", "kind = 'county_change'")
    return *found, " ".join(message for (message,) in notices), loaded


def test_every_code_in_the_seed_has_a_name():
    assert {code for change in CHANGES for code in change.codes} <= NAME_OF_CODE.keys()


@pytest.mark.parametrize(
    ("deaths", "population", "whole"),
    [
        ({"51019": 30, "51515": 12}, {"51019": 4200}, "51019"),
        ({"02261": 42}, {"02063": 3000, "02066": 1200}, "02261"),
        ({"02063": 30, "02066": 12}, {"02261": 4200}, "02261"),
        ({"02231": 42}, {"02105": 2000, "02230": 1000, "02282": 1200}, "02231"),
        ({"46113": 42}, {"46102": 4200}, "46102"),
        ({"46113": 30, "46102": 12}, {"46102": 4200}, "46102"),
    ],
)
def test_both_go_to_the_smallest_area_that_they_cover(deaths, population, whole):
    found_deaths, found_people, notice, _ = matched(deaths, population)
    assert (found_deaths, found_people) == ([(whole, 42, 42)], [(whole, 4200, 4200)])
    assert all(code in notice for code in deaths | population)


def test_a_county_carved_from_several_joins_them_only_in_its_early_years():
    old = dict.fromkeys(["08001", "08013", "08059", "08123"], 10)
    new = dict.fromkeys([*old, "08014"], 1000)
    deaths, people, _, loaded = matched(old, new, year=2001)
    whole = "08001+08013+08014+08059+08123"
    assert (deaths, people) == ([(whole, 40, 40)], [(whole, 5000, 5000)])
    [(name,)] = loaded.rows("area_name", "areas", f"area_key = '{whole}'")
    assert name == "Adams, Boulder, Broomfield, Jefferson and Weld Counties, CO"
    assert len(matched(old, new, year=2015)[0]) == 4


def test_bounds_add():
    deaths, *_ = matched({"51019": 30, "51515": "Suppressed"}, {"51019": 4200})
    assert deaths == [("51019", 31, 39)]


@pytest.mark.parametrize("codes", [["46113"], ["51019", "51515"], ["02261"]])
def test_counts_on_one_side_of_a_change_stay_as_they_are(codes):
    deaths, people, notice, _ = matched(dict.fromkeys(codes, 30), dict.fromkeys(codes, 4000))
    assert [row[0] for row in deaths] == [row[0] for row in people] == codes
    assert not notice


def test_a_later_population_takes_no_table_from_a_city_that_has_its_own():
    later = "year,area,age,population,vintage\n2012,51019,0-84,5000,2019\n2012,51019,85+,90,2019\n"
    deaths, people, notice, _ = matched(
        {"51019": 30, "51515": 12}, {"51019": 4000, "51515": 900}, later
    )
    assert len(deaths) == 2
    assert people == [("51019", 4000, 4000), ("51515", 900, 900)]
    assert "same codes" in notice


def test_a_copy_under_the_other_code_is_not_added():
    deaths, *_ = matched({"46113": 42}, {"46102": 4200}, rows("deaths", {"46102": 42}))
    assert deaths == [("46102", 42, 42)]


def test_parts_in_two_files_are_added():
    deaths, *_ = matched({"51019": 30}, {"51019": 4200}, rows("deaths", {"51515": 12}))
    assert deaths == [("51019", 42, 42)]


def test_the_records_of_parts_are_added():
    records = "year,area,sex,age\n" + "2012,51019,F,70\n" * 3 + "2012,51515,F,71\n" * 2
    loaded = load(records, rows("population", {"51019": 4200}))
    assert loaded.rows("area_key, value", where="age = 70") == [("51019", 5)]


def test_half_of_a_split_is_not_taken_for_the_whole():
    _, people, notice, _ = matched({"02261": 42}, {"02063": 3000})
    assert (people, notice) == ([("02063", 3000, 3000)], "")


def test_deaths_that_may_lack_a_merged_city_draw_a_warning():
    region = "region,area\nWest,51019\nWest,51515\n"
    for others in ([], [region]):
        assert "may cover other ground" in matched({"51019": 30}, {"51019": 4200}, *others)[2]
    assert not matched({"51019": 30}, {"51019": 4200}, year=2014)[2]


def test_regions_and_attributes_follow():
    others = "region,area\nCoast,02063\nCoast,02066\n", "area,poverty\n02063,1.5\n02066,2.5\n"
    *_, loaded = matched({"02261": 42}, {"02063": 3000, "02066": 1200}, *others)
    assert loaded.rows("area_key", "regions") == [("02261",)]
    assert loaded.rows("value", "attributes", "area_key = '02261'") == [(2,)]


@pytest.mark.parametrize(
    ("before", "after", "whole"),
    [(["51019", "51515"], ["51019"], "51019"), (["02261"], ["02063", "02066"], "02261")],
)
def test_years_that_are_pooled_across_a_change_cover_the_same_ground(before, after, whole):
    files = {
        f"{measure}{year}.csv": rows(measure, dict.fromkeys(codes, count // len(codes)), year)
        for measure, count in (("deaths", 40), ("population", 4000))
        for year, codes in ((2012, before), (2020, after))
    }
    pooled = Loaded(files, pool_years=9)
    assert pooled.rows("area_key, value") == [(whole, 40)]
    assert pooled.rows("area_key, value", "population") == [(whole, 4000)]
    assert len(Loaded(files).rows("area_key")) == len({*before, *after})
