"""A place has one figure for a period, wherever a reader meets it."""

import pytest

from lifetab.published import open_published
from tests.support.figures import assert_one_figure, assert_summaries_agree
from tests.support.outputs import query, run, shown

IN_VIEW = """(node => {
    const { top, bottom } = node.getBoundingClientRect();
    const controls = document.getElementById("controls").getBoundingClientRect();
    return top >= controls.bottom && bottom <= innerHeight;
})(node)"""


def figures(output, code):
    sql = (
        "select period, ex from life_expectancy where is_preferred and age = 0 and sex = 'total' "
        "and population_group = 'all' and area_code = ? order by period"
    )
    return {period: shown(ex) for period, ex in query(output, sql, code)}


@pytest.mark.parametrize(
    ("build", "place", "parent"),
    [("real", "state:15", "00"), ("demo", "county:49021", "49")],
)
def test_no_choice_of_year_or_comparison_changes_a_figure(read, request, build, place, parent):
    output = request.getfixturevalue(f"{build}_output")
    own, larger = figures(output, place.partition(":")[2]), figures(output, parent)
    report = read(build).go(place=place)
    name = report.text("h1")
    assert {row[0]: row[2] for row in report.numbers("trend") if row[1] == name} == own
    *earlier, year = own
    for since in earlier:
        report.go(place=place, year=year, since=since)
        assert f"{own[year]} years in {year}" in report.text(".headline")
        assert f"({larger[year]})" in report.text("#against-parent")
        assert f"{since} ({own[since]})" in report.text("#against-before")
        report.go(place=place, year=year, since=since, page="map", show="change")
        assert f"{own[since]} to {own[year]} years" in report.text("#selected")
    for page in ("map", "gaps", "tables"):
        assert own[earlier[0]] in report.go(place=place, year=earlier[0], page=page).text(
            "#selected"
        )


def test_the_brief_has_it_too(real_output, tmp_path, read):
    brief = (
        run("brief", real_output, tmp_path, "--area", "HI", "--year", "2019")
        / "briefs/15-2019.html"
    )
    assert f"{figures(real_output, '15')['2019']} years in 2019" in read(brief).text(".headline")


def test_counties_of_several_types_are_listed_and_ranked_as_one(utah_output, tmp_path):
    folder = run("export", utah_output, tmp_path, "--area", "49035", "--separate")
    with open_published(utah_output) as marts:
        kinds = "select count(distinct table_type) from rankings where is_preferred"
        assert marts.sql(kinds).fetchall() == [(3,)]
        assert_one_figure(marts)
        assert_summaries_agree(marts, folder / "workbooks")


@pytest.mark.parametrize("size", [(360, 640), (1280, 700)])
def test_a_tapped_or_searched_place_shows_its_figure_in_view(read, demo_output, size):
    report = read("demo")
    report.page.set_viewport_size(dict(zip(("width", "height"), size, strict=True)))
    report.go(page="map").click('#map [data-key="state:32"]')
    assert figures(demo_output, "32")["2021"] in report.text("#selected")
    assert report.each("#selected", IN_VIEW) == [True]
    report.search("Iron County")
    assert figures(demo_output, "49021")["2021"] in report.text("#selected")
    assert report.each("#selected", IN_VIEW) == [True]
    report.go().search("Ohio")
    assert report.each(".headline", IN_VIEW) == [True]
