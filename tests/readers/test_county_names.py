"""Names of counties, and the GEOIDs of tracts, as keys."""

import pytest

from lifetab import scratch
from lifetab.readers.areas import POSTAL_CODES, NoSuchCounty, county_of, parse_area
from lifetab.readers.county_names import NAME_OF_CODE
from lifetab.readers.table import BadValue
from tests.readers.support import load, refusal


@pytest.mark.parametrize(
    ("state", "county", "code"),
    [
        ("Utah", "Salt Lake County", "49035"),
        ("ut", "SALT LAKE", "49035"),
        ("49", "Utah", "49049"),
        ("UT", "35", "49035"),
        ("", "6001", "06001"),
        ("", "Cache County, Utah", "49005"),
        ("NM", "Dona Ana", "35013"),
        ("MO", "Saint Louis City", "29510"),
        ("MO", "St Louis Co.", "29189"),
        ("LA", "Orleans County", "22071"),
        ("AK", "Juneau Borough", "02110"),
        ("MD", "Prince Georges", "24033"),
        ("IL", "De Kalb", "17037"),
        ("VA", "James City", "51095"),
        ("VA", "City of Richmond", "51760"),
        ("FL", "Dade", "12086"),
        *(("UT", unknown, "49999") for unknown in ("", "Unknown", "000", "999", "49999")),
    ],
)
def test_a_county_is_found_by_name_or_code(state, county, code):
    assert county_of(state, county).area_key == code


def test_every_full_name_gives_its_own_code():
    for code, name in NAME_OF_CODE.items():
        found = parse_area(f"{name}, {POSTAL_CODES[code[:2]]}").area_key
        assert found == {"12025": "12086"}.get(code, code)


@pytest.mark.parametrize(
    "place", ["MD,Baltimore", "MO,St. Louis", "VA,Richmond", "VA,Fairfax", "VA,Roanoke"]
)
def test_an_ambiguous_name_asks_which(place):
    with pytest.raises(BadValue, match=r"may be .* County \(\d{5}\) or .* city \(\d{5}\)"):
        county_of(*place.split(","))


def test_a_county_of_no_state_or_another_is_a_bad_value():
    for county in ("Cook", "Salt Lake City", "998"):
        with pytest.raises(NoSuchCounty):
            county_of("UT", county)
    for state, county in [("", "Cache"), ("OH", "49005"), ("OH", "Cache, UT"), ("Ohoi", "1")]:
        with pytest.raises(BadValue) as error:
            county_of(state, county)
        assert not isinstance(error.value, NoSuchCounty)


def test_a_name_that_may_be_a_city_stays_the_users_own():
    assert parse_area("Los Angeles, CA").area_type == "custom"
    assert parse_area("Los Angeles", "", "CA").area_type == "custom"
    assert parse_area("Los Angeles County, CA", "custom").area_type == "custom"
    assert parse_area("Los Angeles", "county", "CA").area_key == "06037"


def test_records_and_regions_join_by_name():
    records = "year,state,county,sex,age\n" + "2020,Utah,Weber,male,70\n" * 2
    regions = "region,state,county\nWeber,UT,Weber\nWeber,UT,Morgan County\nWeber,UT,Ogden\n"
    loaded = load(records, regions)
    assert loaded.rows("area_key") == [("49057",)]
    assert loaded.rows("area_key", "regions") == [("49029",), ("49057",), ("custom:Ogden, UT",)]
    assert loaded.rows("area_name", "areas", "area_key = '49057'") == [("Weber County, UT",)]
    assert ("county_unmatched",) in loaded.rows("kind", "notices")


def test_counties_with_no_state_draw_a_warning():
    [(message,)] = load("year,county,age,deaths\n2020,Cache,all,50\n").rows("message", "notices")
    assert "no state" in message


@pytest.mark.parametrize("text", ["06037101110", "6037101110", "1400000US06037101110"])
def test_a_tract_lies_in_its_county(text):
    for area in (parse_area(text), parse_area(text, "tract", "CA")):
        assert (area.area_key, area.parent_area_key) == ("custom:06037101110", "06037")


def test_a_rounded_geoid_is_refused():
    assert "rounded" in refusal("year,geoid,age,deaths\n2020,1.7031E+10,all,50\n")


def test_a_misspelled_county_cautions_the_one_that_lacks_its_deaths(tmp_path):
    rows = ["year,state,county,age,deaths,population"]
    for age in range(0, 90, 5):
        label = f"{age}-{age + 4}" if age < 85 else "85+"
        deaths = round(2 + 1.09**age)
        rows += [f"2019,UT,Cache,{label},{deaths},10000", f"2019,UT,Cashe,{label},{deaths // 5},"]
    (tmp_path / "counts.csv").write_text("\n".join([*rows, ""]))
    built = scratch.build(tmp_path, select="int_unassigned_deaths")
    assert built.execute("select series_id, kind from int_unassigned_deaths").fetchall() == [
        ("2019_49005_total_all", "similar_name")
    ]
