"""A place's pages in the browser: what they say must be what the marts hold."""

import re

import pytest

from tests.report.reader import DASH, MINUS
from tests.support.builds import HOSTILE_CAUSE, LONG_CAUSE
from tests.support.outputs import query, shown

EVERYONE = "sex = 'total' and population_group = 'all'"
OHIO = "2021_39_total_all_complete"


def one(output, sql, *parameters):
    [row] = query(output, sql, *parameters)
    return row


def expectancy(output, table_id, age=0):
    sql = "select ex, ex_lower, ex_upper from life_expectancy where table_id = ? and age = ?"
    return [shown(value) for value in one(output, sql, table_id, age)]


def test_a_search_opens_a_place_with_the_marts_figures_in_sentences(read, demo_output):
    report = read("demo").search("ohi")
    assert report.text("h1") == "Ohio"
    ex, low, high = expectancy(demo_output, OHIO)
    headline = f"Life expectancy at birth in Ohio was {ex} years in 2021, on synthetic counts."
    assert report.text(".headline") == headline
    assert f"between {low} and {high}" in report.text("#certainty")
    for table_id, age in ((OHIO, 65), (OHIO.replace("total", "male"), 0)):
        ex, low, high = expectancy(demo_output, table_id, age)
        assert re.search(f"{ex} (more )?years95% interval {low} to {high}", report.text(".cards"))
    healthy = "select healthy_years from healthy_life_expectancy where table_id = ? and age = 0"
    assert f"In good health{shown(*one(demo_output, healthy, OHIO))}" in report.text(".cards")

    gap, verdict, nation = one(
        demo_output,
        "select difference, verdict, parent_ex from area_comparisons "
        "where table_id = ? and age = 0",
        OHIO,
    )
    said = report.text("#against-parent")
    assert f"{shown(abs(gap))} years {verdict} than in the United States ({shown(nation)})" in said
    causes = query(
        demo_output,
        "select cause, contribution from leading_contributions where to_table_id = ? "
        "and comparison = 'area' order by is_residual, contribution * ? desc",
        *(OHIO, gap),
    )
    assert f"By cause: {causes[0][0]} ({shown(abs(causes[0][1]))} years)" in said
    # The bars are in years, as their axis is.
    assert sorted(report.bars("gap-causes").values()) == sorted(
        shown(years, 2, signed=True) for _, years in causes
    )
    [years] = one(
        demo_output,
        "select sum(contribution) from decomposition_by_age "
        "where to_table_id = ? and comparison = 'area' and age between 65 and 74",
        OHIO,
    )
    assert report.bars("gap-ages")[f"65{DASH}74"] == shown(years, 2, signed=True)

    rank = "select rank, rank_lower, rank_upper from rankings where table_id = ? and age = 0"
    ranks = re.findall(r"(\d+)(?:st|nd|rd|th)\b(?! is)", report.text("#rank"))
    assert tuple(map(int, ranks)) == one(demo_output, rank, OHIO)
    assert report.page.is_visible("#synthetic")
    assert all("ynthetic" in text for text in report.each("figcaption", "node.textContent"))


def test_a_search_takes_a_code_or_a_state_and_says_when_nothing_matches(read):
    report = read("demo")
    for text, name in [
        ("49035", "Salt Lake County, UT"),
        ("washington", "Washington"),
        ("Washington county, utah", "Washington County, UT"),
        ("Washington DC", "District of Columbia"),
        ("IN", "Indiana"),
        ("Atlantis", "Indiana"),
    ]:
        assert report.search(text).text("h1") == name
    assert "No place" in report.text("#search-status")


def test_a_small_place_gets_pooled_or_modelled_figures_and_is_told_why(
    read, demo_output, district_output
):
    report = read("demo").go(place="county:49025")
    ex, *_ = expectancy(demo_output, "2021_49025_total_all_modelled")
    assert f"{ex} years in 2021" in report.text(".headline")
    assert "modelled estimate, because the place's own counts are too few" in report.text("#why")
    assert "more from the model" in report.text("#gap-ages")
    # The demo has only some of Utah's 29 counties.
    assert "counties in Utah that have a figure" in report.text("#rank")
    # A large county keeps its own counts, and is set against its state's own figure.
    report.go(place="county:49035")
    assert expectancy(demo_output, "2021_49035_total_all_complete")[0] in report.text(".headline")
    utah = expectancy(demo_output, "2021_49_total_all_complete")[0]
    assert f"Utah ({utah})" in report.text("#against-parent")

    report = read("district").go(place="custom:Hamlet")
    ex, *_ = expectancy(district_output, "2020-2021_custom:Hamlet_total_all_modelled")
    assert f"{ex} years in 2020{DASH}2021, on synthetic provisional" in report.text(".headline")
    assert "combines 2 years, because one year alone has too few" in report.text("#why")
    report.click("text=compare single years")
    assert "2020 (" in report.text("#against-before")


def test_any_two_years_are_compared_as_the_mart_has_them(read, odd_output):
    report = read("odd").go(place="state:39")
    pairs = query(
        odd_output,
        "select left(from_table_id, 4), left(to_table_id, 4), change, is_significant "
        "from period_comparisons where to_table_id like '%_39_total_all_complete' order by 2, 1",
    )
    assert len(pairs) == 6 * 5 / 2
    assert {is_significant for *_, is_significant in pairs} == {True, False}
    report.choose("year", "2020").choose("from", "2016")
    assert "2016 (" in report.text("#against-before")
    [change] = [change for since, year, change, _ in pairs if (since, year) == ("2016", "2020")]
    years = [float(text.replace(MINUS, "-")) for text in report.bars("change-ages").values()]
    assert len(years) == 11 and sum(years) == pytest.approx(change, abs=0.03)
    for since, year, change, is_significant in pairs:
        said = report.go(place="state:39", year=year, since=since).text("#against-before")
        expected = (
            f"fell by {shown(-change)} years from" if is_significant else "no clear change since"
        )
        assert f"{expected} {since}" in said


def test_a_trend_stops_at_a_missing_year_keeps_a_lone_point_and_has_intervals(read, odd_output):
    report = read("odd").go(place="state:48")
    line = '#trend [data-line="Texas"]'
    dots = report.each(f"{line} circle", "node.cx.baseVal.value")
    [start] = report.each(f"{line} .line", "node.getBBox().x")
    assert len(dots) == 3
    assert dots[0] < round(start) == round(dots[1])
    assert len(report.each(f"{line} .interval", "1")) == 2
    expected = query(
        odd_output,
        "select period, ex, ex_lower, ex_upper from trends where area_code = '48' and age = 0 "
        "order by year",
    )
    assert report.numbers("trend") == [
        [year, shown(ex), f"{shown(low)} to {shown(high)}"] for year, ex, low, high in expected
    ]


def test_long_and_hostile_causes_stay_text_and_inside_their_chart(read):
    report = read("odd").go(place="state:48")
    assert {LONG_CAUSE, HOSTILE_CAUSE} <= set(report.bars("change-causes"))
    # Years that do not follow each other are split too.
    assert LONG_CAUSE in report.go(place="state:48", since=2016).bars("change-causes")
    assert LONG_CAUSE in report.text("#against-before")
    assert f"'{HOSTILE_CAUSE}" in [row[0] for row in report.saved_rows("change-causes") if row]
    report.page.set_viewport_size({"width": 340, "height": 700})
    report.go(place="state:48", year=2019)
    boxes = report.each(
        "#change-causes svg text", "[node.getBBox().x, node.getBBox().x + node.getBBox().width]"
    )
    assert 0 <= min(left for left, _ in boxes) < max(right for _, right in boxes) <= 340
    assert report.page.evaluate("document.documentElement.scrollWidth") <= 340


def test_this_year_so_far_equals_the_monthly_marts(read, odd_output):
    report = read("odd").go(place="state:39")
    *level, change, low, high = one(
        odd_output,
        "select ex, ex_lower, ex_upper, change, change_lower, change_upper from nowcasts",
    )
    said = report.text("#so-far")
    assert 0 < low < high
    assert (
        "June, 2021 is on course for {} years (95% interval {} to {})".format(*map(shown, level))
        in said
    )
    assert f"a rise of {shown(change)} years on 2020" in said
    assert report.text(".lead").startswith(said)
    assert report.numbers("trend")[-1][:2] == ["2021", shown(level[0])]
    rolling = query(odd_output, "select ex from rolling_life_expectancy order by end_month")
    assert [row[1] for row in report.numbers("rolling")] == [shown(ex) for (ex,) in rolling[-60:]]

    def excess(where, order):
        rows = query(
            odd_output,
            "select observed, expected, expected_lower, expected_upper, excess, percent "
            f"from excess_deaths where {where} order by {order}",
        )
        assert rows
        return [
            [
                *(shown(seen, 0), shown(expected, 0), f"{shown(low, 0)} to {shown(high, 0)}"),
                *(shown(more, 0, True) + "*" * (low <= seen <= high), shown(percent, 1, True)),
            ]
            for seen, expected, low, high, more, percent in rows
        ]

    assert [row[1:] for row in report.rows("excess-years")] == excess(
        "month is null and age_band = 'all'", "year desc"
    )
    assert [row[1:] for row in report.rows("excess-ages")] == excess(
        "month is null and age_band != 'all' and year = 2021", "age_band"
    )
    assert [row[1:6] for row in report.numbers("excess-months")] == excess(
        "month is not null and age_band = 'all'", "year, month"
    )[-60:]


def test_rates_and_leading_causes_equal_the_marts(read, demo_output):
    report = read("demo").go(place="county:49005")
    own = f"area_code = '49005' and year = 2021 and {EVERYONE}"
    rates = query(
        demo_output,
        f"select value, lower, upper from mortality_rates where {own} and cause = 'all' "
        "and value is not null order by list_position(['age', 'cru', 'ypl'], left(measure, 3))",
    )
    assert len(rates) >= 3
    assert [row[1:3] for row in report.rows("rates")][: len(rates)] == [
        [shown(value), f"{shown(low)} to {shown(high)}"] for value, low, high in rates
    ]
    for band in ("all", "85+"):
        causes = query(
            demo_output,
            f"select rank || '. ' || short_name, deaths, percent from leading_causes where {own} "
            "and age_band = ? and rank <= 10",
            band,
        )
        assert causes
        assert report.choose("ages", band).bars("leading-causes") == {
            name: f"{deaths:,} ({shown(percent)}%)" for name, deaths, percent in causes
        }


def test_groups_and_the_life_table_equal_the_marts(read, demo_output):
    report = read("demo").go(page="gaps", year=2020, sex="male", group="nh_black")
    table_id = "2020_00_male_nh_black_complete"
    line = ["2020", "Non-Hispanic Black"]
    assert [*line, expectancy(demo_output, table_id)[0]] in [
        row[:3] for row in report.numbers("trend-group")
    ]
    [gap] = one(
        demo_output,
        "select gap from life_expectancy_gaps where to_table_id = ? and age = 0",
        table_id,
    )
    assert [*line, shown(gap, signed=True)] in [
        row[:3] for row in report.numbers("trend-group-gap")
    ]
    [margin] = one(
        demo_output,
        "select margin from life_expectancy_gaps where to_table_id = ? and age = 0",
        table_id,
    )
    interval = f"{shown(gap - margin, signed=True)} to {shown(gap + margin, signed=True)}"
    assert report.rows("group-gaps")[3][2:4] == [shown(gap, signed=True), interval]
    years = [float(text.replace(MINUS, "-")) for text in report.bars("group-4-ages").values()]
    assert sum(years) == pytest.approx(gap, abs=0.03)
    assert report.rows("group-differences")[3][-1] == shown(gap, signed=True)

    report.click("#page-tables")
    rows = query(
        demo_output,
        "select qx, lx, dx, person_years, person_years_above, ex from life_tables "
        "where table_id = ? order by age",
        table_id,
    )
    assert [row[1:] for row in report.rows("life-table")] == [
        [shown(qx, 6), *(shown(count, 0) for count in counts), shown(ex)]
        for qx, *counts, ex in rows
    ]
    medicare = "select medicare_rate from death_rates where table_id = ? and age = 80"
    assert report.numbers("old-ages")[15][3] == shown(*one(demo_output, medicare, table_id), 4)


def test_a_group_that_a_place_lacks_is_no_dead_end(read, demo_output):
    report = read("demo").choose("group", "hispanic").search("Ohio")
    assert expectancy(demo_output, OHIO)[0] in report.text(".headline")
    assert "no figures for the Hispanic population of Ohio" in report.text(".notice")
    assert report.each('#group [value="hispanic"]', "node.disabled") == [True]
    report.click(".notice a")
    assert "for Hispanic people in the United States was" in report.text(".headline")


def test_a_region_lists_its_members_and_one_of_a_kind_has_no_rank(read, demo_output):
    report = read("demo").go(place="custom:Demo North")
    assert [code for _, code in report.rows("members")] == ["49011", "49035", "49057"]
    [gap] = one(demo_output, f"select gap from inequality where year = 2021 and {EVERYONE}")
    assert f"a gap of {shown(abs(gap))} years" in report.go(place="state:49").text(".inequality")
    lone = "select max(ranked_count) from rankings where area_code = 'Demo District'"
    assert one(demo_output, lone) == (1,)
    for page in ("place", "tables", "map"):
        assert not re.search(
            r"\b1(st)? of 1\b", report.go(place="custom:Demo District", page=page).text()
        )
    assert report.rows("ranking")[-1][3:5] == [DASH, DASH]


def test_a_missing_figure_has_its_own_reason_and_a_remedy(read):
    report = read("odd").go(place="custom:Hamlet")
    assert "withheld" in report.text(".headline")
    assert "Combining more years, or joining it with neighbouring" in report.text("#why-none")
    report.go(place="custom:Total only")
    assert report.rows("rates")[0][:2] == ["Crude death rate", "800.0"]
    assert "every age group" in report.text("#why-none")
    assert "not supplied by sex" in report.go(place="state:48", page="gaps").text("#trend-sex")

    report = read("strict").go(place="custom:=1+1")
    assert "years in 2021" in report.text(".headline")
    assert "withheld to protect privacy" in report.text("#gap-ages")
    assert "withheld to protect privacy" in report.click("#page-tables").text("#life-table")
    assert report.rows("life-table") == []
