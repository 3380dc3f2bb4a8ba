"""Any indicator on the map, and what would save lives."""

import re

import pytest

from tests.support.outputs import query, shown

TOTAL = "period = '2021' and sex = 'total' and population_group = 'all'"


def test_any_cause_is_mapped_ranked_and_followed(read, demo_output):
    report = read("demo").go(page="map", set="states", place="state:39", year=2021, measure="rate")
    report.choose("cause", "Injuries")
    rows = query(
        demo_output,
        f"select area_name, value, rank, verdict from indicators where {TOTAL} and "
        "area_type = 'state' and indicator = 'age_adjusted_rate' and short_name = 'Injuries'",
    )
    listed = {row[0]: (row[1], row[3], row[4].lower()) for row in report.rows("ranking")}
    assert len(rows) == len(report.places()) == 51
    for name, value, rank, verdict in rows:
        assert listed[name] == (shown(value), str(rank), verdict)
    assert listed["Ohio"][0] in report.numbers("rate-trend")[-1]


@pytest.mark.parametrize("place", ["state:39", "county:49005"])
def test_the_control_agrees_with_the_same_scenario(read, demo_output, place):
    report = read("demo").go(place=place, year=2021)
    report.page.select_option("#cut-cause", label="Heart disease")
    report.page.fill("#cut-share", "35")
    lives, years = re.findall(r"([\d,.]+) (?:fewer people|years)", report.text("#cut-result"))
    sql = f"select deaths_avoided, years_gained from scenarios where {TOTAL} and area_code = ? "
    [due] = query(demo_output, sql + "and reduction = 0.35", place.split(":")[1])
    assert float(lives.replace(",", "")) == pytest.approx(due[0], abs=0.51)
    assert float(years) == pytest.approx(due[1], abs=0.01)
    assert "not a forecast" in report.text("#what-if")


def test_a_state_lists_where_most_lives_could_be_saved(read, demo_output):
    rows = query(
        demo_output,
        f"select area_name from avoidable_deaths where {TOTAL} and area_code like '49___' and "
        "benchmark = 'parent' and age_band = 'all' and cause = 'all' and deaths_avoided > 0 "
        "order by deaths_avoided desc",
    )
    report = read("demo").go(place="state:49", year=2021)
    assert len(rows) > 1
    assert [(f"{row[0]}, UT",) for row in report.rows("most-lives")] == rows


def test_a_county_names_its_peers_or_the_file_that_gives_them(read):
    assert len(read("demo").go(place="county:49005").rows("peers")) == 6
    assert "Social Vulnerability Index" in read("utah").go(place="county:49035").text(
        "#against-peers"
    )
