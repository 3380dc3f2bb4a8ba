"""The report as a whole: its address, the keyboard, a phone, its words, and the builds it opens."""

import json
import re

import pytest

from lifetab import cli
from lifetab.report import payload
from lifetab.report.outlines import census_outlines, codes_in
from lifetab.report.page import PAGES
from lifetab.report.wording import public_name, public_text, source_line
from lifetab.seeds import read_seed
from tests.support.outputs import altered, query, run

# What a reader should never meet: a fault's trace, or a name from the code.
LEAKS = (
    r"undefined|NaN|\bnull\b|\bfalse\b|\[object|\b[a-z]+_[a-z_]+\b|`|\bmarts?\b|\broute\b|--[a-z]"
)
PHONE = {"width": 360, "height": 740}


def test_a_link_a_reload_and_back_all_give_the_view(read):
    report = read("demo").search("Utah").choose("sex", "female").choose("year", "2020")
    before = report.text()
    report.click("#page-map").click("#show-change").click("#style-tiles")
    after = report.text()
    assert "Change in life expectancy at birth, 2019 to 2020Counties in Utah, female" in after
    assert report.page.url.endswith(
        "#page=map&place=state:49&year=2020&sex=female&show=change&style=tiles"
    )
    report.page.reload()
    report.page.wait_for_selector("#map")
    assert report.text() == after
    for _ in range(3):
        report.page.go_back()
    assert report.settled().text() == before
    report.go(place="county:00000", year=1900, sex="x", page="x", set="x")
    assert "not in this report" in report.text() and report.text("h1") == "United States"


def test_the_keyboard_reaches_a_table_soon_and_moves_about_the_map(read):
    report = read("demo").go(page="map")
    report.page.reload()
    report.page.wait_for_selector("#map")
    keyboard, stops = report.page.keyboard, []
    while len(stops) < 30 and "scroll long" not in stops:
        keyboard.press("Tab")
        stops.append(report.page.evaluate("document.activeElement.getAttribute('class')"))
    assert stops[-1] == "scroll long" and stops.count("map") == 1
    assert len(report.each("#ranking a:not([tabindex])", "1")) == 1
    report.page.press("#skip-table", "Enter")
    assert report.page.evaluate("document.activeElement.closest('figure').id") == "ranking"

    report.go(page="map", place="state:49")
    report.choose("set", "states").page.focus("#map-picture")
    keyboard.press("ArrowRight")
    keyboard.press("Enter")
    assert report.settled().text("#selected").startswith("Colorado: ")
    assert report.page.evaluate("document.activeElement.id") == "map-picture"


def test_every_page_fits_a_phone_whose_selectors_stay_in_sight(read):
    report = read("demo")
    report.page.set_viewport_size(PHONE)
    for page in PAGES:
        report.go(page=page, place="nation:00")
        assert report.page.evaluate("document.documentElement.scrollWidth") <= 360, page
    report.go(page="map").page.evaluate("scrollTo(0, 900)")
    boxes = report.each("#controls :is(input, select)", "node.getBoundingClientRect().toJSON()")
    assert len(boxes) == 5
    assert all(0 <= box["top"] < box["bottom"] < 120 and box["right"] <= 360 for box in boxes)
    assert report.page.is_visible("text=Likely rank")


@pytest.mark.parametrize(
    ("build", "views"),
    [
        ("demo", [{"place": "state:39"}, {"page": "map", "show": "change"}, {"page": "gaps"}]),
        (
            "odd",
            [
                {"place": "custom:Hamlet"},
                {"place": "custom:Slip", "page": "tables"},
                {"page": "about"},
            ],
        ),
    ],
)
def test_axe_finds_no_violation(read, build, views):
    report = read(build)
    for view in views:
        report.go(**view).each("details", "node.open = true")
        report.page.fill("#search", "s")
        assert report.violations() == [], view


@pytest.mark.parametrize(
    ("build", "places"),
    [
        ("demo", ["nation:00", "county:49025", "custom:Demo South"]),
        ("odd", ["state:39", "custom:Hamlet", "custom:Total only"]),
        ("strict", ["state:49", "custom:constructor"]),
    ],
)
def test_no_view_has_a_gap_an_internal_name_or_two_figures_of_one_title(read, build, places):
    report = read(build)
    views = [{"page": page} for page in PAGES if page != "about"]
    views += [{"page": "map", "show": show} for show in ("change", "verdict")]
    views += [{"page": "map", "measure": "rate"}, {"sex": "male", "year": 2020}]
    for place in places:
        for view in views:
            report.go(place=place, **view)
            assert not re.findall(LEAKS, report.text("main")), (place, view)
            assert report.each("main [d*=NaN], main [x*=NaN], main [y*=NaN]", "1") == []
            titles = report.each("h3", "node.textContent")
            assert len(titles) == len(set(titles)), (place, view)
    assert report.go(page="about").rows("inputs")


def test_a_large_build_says_what_is_left_out(read, district_output, tmp_path, monkeypatch):
    monkeypatch.setattr(payload, "MAX_AGE_ROWS", 1_200)  # room for the state alone
    report = read(run("report", district_output, tmp_path) / "report.html")
    assert "tables of custom areas" in report.go(page="about").text(".omission")
    assert "left out" in report.go(page="tables", place="custom:constructor").text("#life-table")

    options = ("--area", "constructor", "--year", "2021")
    report = read(run("report", district_output, tmp_path, *options) / "report.html")
    assert report.text("h1") == "constructor"
    assert "2020 (" in report.go(year=2021).text("#against-before")
    assert report.click("#page-tables").rows("life-table")


def test_a_build_with_no_life_table_shows_its_rates_and_excess_deaths(
    read, odd_output, tmp_path, capsys
):
    def emptied(*marts):
        altered(odd_output, tmp_path, ";".join(f"delete from {mart}" for mart in tables + marts))
        return cli.main(["report", "--output", str(tmp_path)])

    tables = ("coverage", "life_expectancy", "nowcasts", "rolling_life_expectancy")
    assert emptied() == 0
    report = read(tmp_path / "report.html").go(place="state:39")
    assert report.rows("rates") and report.rows("excess-years")
    rates = query(
        odd_output,
        "select area_name from mortality_rates where year = 2019 and area_type = 'state' "
        "and cause = 'all' and measure = 'age_adjusted_rate' order by value",
    )
    assert [
        (row[0],) for row in report.go(page="map", set="states", year=2019).rows("ranking")
    ] == rates
    assert emptied("mortality_rates") == 0
    assert read(tmp_path / "report.html").rows("excess-years")
    assert emptied("mortality_rates", "excess_deaths") == 1
    assert "lifetab check" in capsys.readouterr().err


def test_every_county_that_lifetab_knows_has_an_outline():
    counties = {row["area_code"] for row in read_seed("counties")}
    outlines = census_outlines({code[:2] for code in counties})
    drawn = set().union(*map(codes_in, outlines["atlases"]), outlines["parts"])
    absorbed = {
        code
        for row in read_seed("county_changes")
        if row["kind"] in ("renamed", "merged")
        for code in row["old_codes"].split()
    }
    assert len(counties) > 3_100 and counties - drawn <= absorbed
    assert len(json.dumps(census_outlines({"49"}))) < len(json.dumps(outlines)) / 3


def test_names_and_reasons_are_put_in_the_publics_words():
    assert (
        public_name("RPL_THEMES, group 5 of 5")
        == "Social vulnerability, group 5 of 5 (most vulnerable)"
    )
    assert public_name("min_ward") == "min_ward"
    assert public_text("few people (min_person_years)") == "few people"
    assert public_text("Ohio, group nh_black") == "Ohio, group Non-Hispanic Black"


def test_an_agency_is_credited_only_for_its_own_files():
    def credit(*formats):
        return source_line(
            [{"format": f, "description": "", "is_synthetic": False} for f in formats]
        )

    assert "CDC" in credit("CDC WONDER") and "Census Bureau" in credit("CDC WONDER")
    assert "CDC" not in credit("death records", "Census estimates")
    assert "Census" not in credit("plain layout", "regions")
