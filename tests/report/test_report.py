"""The report in headless Chromium: what it shows must be what the marts hold."""

import re

import pytest

from lifetab.report import payload
from tests.support.outputs import HOSTILE_NAMES, TOO_SMALL, query, run, shown

DASH = "\N{EN DASH}"
# The text of an element without the letters that mark it.
PLAIN = """const plain = (node) => [...node.childNodes]
    .filter((child) => child.nodeType === Node.TEXT_NODE).map((child) => child.data).join("");"""


@pytest.fixture(scope="module")
def real_report(real_output, once):
    return once("real_report", lambda folder: run("report", real_output, folder)) / "report.html"


def tiles(page, figure):
    return page.eval_on_selector_all(
        f"#{figure} .tile[data-key]",
        f"""(tiles) => {{ {PLAIN} return Object.fromEntries(tiles.map((tile) =>
            [tile.dataset.key, plain(tile.querySelector("span")).replace("†", "")])); }}""",
    )


def rows(page, figure):
    return page.eval_on_selector_all(
        f"#{figure} tbody tr",
        f"(rows) => {{ {PLAIN} return rows.map((row) => [...row.cells].map(plain)); }}",
    )


def traces(page, figure):
    found = page.eval_on_selector(f"#{figure} .chart", "(chart) => chart.data")
    return {trace.get("name"): trace for trace in found}


def choose(page, **choices):
    for control, value in choices.items():
        page.select_option(f"#{control}", value)


def test_selectors_change_the_maps_to_the_marts_values(real_report, real_output, visit):
    assert real_report.stat().st_size < 10_000_000
    page = visit(real_report)
    assert "not an NCHS publication" in page.inner_text("header")
    seen = []
    for year, sex, kind in [
        (2021, "total", "complete"),
        (2020, "total", "complete"),
        (2020, "male", "complete"),
        (2019, "female", "abridged"),
    ]:
        choose(page, year=str(year), sex=sex, type=kind)
        of_sex = f"sex = '{sex}'"
        for figure, column, source in [
            ("map-0", "ex", f"life_expectancy where age = 0 and {of_sex}"),
            ("map-65", "ex", f"life_expectancy where age = 65 and {of_sex}"),
            ("map-gap", "gap", "life_expectancy_gaps where age = 0 and comparison = 'sex'"),
            (
                "map-change",
                "change",
                f"life_expectancy_changes where age = 0 and from_year = year - 1 and {of_sex}",
            ),
        ]:
            expected = query(
                real_output,
                f"select 'state:' || area_code, {column} from {source} "
                f"and area_type = 'state' and year = {year} and table_type = '{kind}'",
            )
            assert len(expected) == 51
            is_signed = column == "change"
            assert tiles(page, figure) == {key: shown(each, 1, is_signed) for key, each in expected}
        seen.append(tiles(page, "map-0"))
    assert all(seen.count(each) == 1 for each in seen)

    choose(page, year="2018")
    assert "before 2018" in page.inner_text("#map-change .empty")
    assert "deaths by cause" in page.inner_text("#causes-period .empty")


def test_tables_equal_the_marts_and_sort(real_report, real_output, visit):
    page = visit(real_report)
    choose(page, year="2020", sex="female")
    chosen = "year = 2020 and sex = 'female' and table_type = 'complete'"
    for figure, age in (("table-a", 0), ("table-b", 65)):
        expected = query(
            real_output,
            "select area_name, rank, rank_lower, rank_upper, ex, ex_lower, ex_upper, se_ex, "
            "quartile from (select * exclude (caution) from rankings) natural join life_expectancy "
            f"where {chosen} and age = {age} order by rank",
        )
        assert [row for row in rows(page, figure) if row[0] != "United States"] == [
            [
                name,
                str(rank),
                f"{best}{DASH}{worst}",
                shown(ex),
                shown(low) + DASH + shown(high),
                shown(se, 3),
            ]
            for name, rank, best, worst, ex, low, high, se, _ in expected
        ]
        darkest = page.locator(f"#map-{age} .tile.blue-4").evaluate_all(
            "(all) => all.map((each) => each.title)"
        )
        assert {title.split(":")[0] for title in darkest} == {
            row[0] for row in expected if row[-1] == 1
        }
    changes = query(
        real_output,
        "select area_name, to_ex, from_ex, change from life_expectancy_changes "
        f"where {chosen} and age = 0 and from_year = 2019",
    )
    assert sorted(row[:4] for row in rows(page, "table-c")) == sorted(
        [name, shown(later), shown(earlier), shown(change, signed=True)]
        for name, later, earlier, change in changes
    )

    heading = page.locator("#table-a").get_by_role("button", name="Area")
    heading.press("Enter")
    assert rows(page, "table-a")[0][0] == "Alabama"
    heading.press("Enter")
    assert rows(page, "table-a")[0][0] == "Wyoming"


def test_a_tile_opens_the_areas_profile(real_report, real_output, visit):
    page = visit(real_report)
    page.click('#map-0 [data-key="state:11"]')
    assert page.input_value("#area") == "state:11"
    chosen = "area_code = '11' and sex = 'total' and table_type = 'complete'"
    expected = query(
        real_output,
        "select qx, lx, dx, person_years, person_years_above, ex from life_tables "
        f"where {chosen} and year = 2021 order by age",
    )
    assert [row[1:] for row in rows(page, "life-table")] == [
        [shown(qx, 6), *(shown(count, 0) for count in counts), shown(ex)]
        for qx, *counts, ex in expected
    ]
    ranks = query(
        real_output, f"select rank from rankings where {chosen} and age = 0 order by year"
    )
    assert traces(page, "rank-trend")["District of Columbia"]["y"] == [rank for (rank,) in ranks]
    [(distance,)] = query(
        real_output,
        "select sum(if(area_code = '11', ex, -ex)) from life_expectancy where year = 2021 "
        "and area_code in ('00', '11') and sex = 'total' and table_type = 'complete' and age = 0",
    )
    assert sum(traces(page, "apart")[None]["x"]) == pytest.approx(distance, abs=0.011)
    assert "Hidden count imputed" in page.inner_text("#adjustments")
    assert "Estimated" in page.inner_text("#life-table figcaption")
    layers = query(real_output, "select layer, count(*)::varchar from data_quality group by all")
    assert {(row[0].lower(), row[3]) for row in rows(page, "expectations")} == set(layers)


def test_the_page_fits_a_phone_and_a_sheet_of_paper(real_report, visit):
    page = visit(real_report)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    assert not page.is_visible("#controls")
    assert (
        page.eval_on_selector_all(
            ".scroll, .chart",
            "(all) => all.filter((box) => box.scrollWidth > box.clientWidth + 1 "
            "|| box.scrollHeight > box.clientHeight + 1).map((box) => box.parentElement.id)",
        )
        == []
    )
    page.emulate_media(media="screen")
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    page.set_viewport_size({"width": 360, "height": 740})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 360")


def test_groups_causes_and_medicare_rates_equal_the_marts(demo_output, tmp_path, visit):
    page = visit(run("report", demo_output, tmp_path) / "report.html")
    assert page.is_visible("#synthetic")
    assert all("ynthetic" in text for text in page.locator("#maps figcaption").all_inner_texts())
    choose(page, year="2020", sex="male", group="nh_black")
    chosen = (
        "area_type = 'nation' and sex = 'male' and population_group = 'nh_black' "
        "and table_type = 'complete'"
    )

    def column(name, source, order):
        found = query(demo_output, f"select {name} from {source} and {chosen} order by {order}")
        assert found
        return pytest.approx([value for (value,) in found], abs=0.01 if name == "ex" else 0.001)

    assert traces(page, "trend-group")["NH Black"]["y"] == column(
        "ex", "life_expectancy where age = 0", "year"
    )
    assert traces(page, "trend-group-gap")["NH Black"]["y"] == column(
        "gap", "life_expectancy_gaps where age = 0 and comparison = 'group'", "year"
    )
    assert sorted(traces(page, "causes-period")[None]["x"]) == column(
        "contribution", "leading_contributions where year = 2020 and comparison = 'period'", "1"
    )
    assert traces(page, "rates")["Medicare"]["y"][1:] == column(
        "medicare_rate", "death_rates where year = 2020 and age between 66 and 99", "age"
    )


def test_awkward_names_stay_text_and_marks_show(district_output, tmp_path, visit):
    page = visit(run("report", district_output, tmp_path) / "report.html")
    choose(page, area="custom:</script><img src=x onerror=console.error(1)>")
    assert {row[0] for row in rows(page, "table-a")} == {*HOSTILE_NAMES, "Utah"}
    assert set(page.locator("#map-0 .tile b").all_text_contents()) == {*HOSTILE_NAMES, TOO_SMALL}
    assert "</script><img src=x" in page.text_content("#age-patterns .legend")
    assert page.locator("main img, main script").count() == 0
    assert "provisional" in page.inner_text("#map-0 figcaption")
    choose(page, year="2020")
    assert "provisional" not in page.inner_text("#map-0 figcaption")
    assert "p = provisional" in page.inner_text("#trend-sex figcaption")

    choose(page, year="2020-2021", type="smoothed")
    assert "Utah" not in {row[0] for row in rows(page, "table-a")}, "Utah has no smoothed table"
    assert traces(page, "trend-sex")["Male"]["x"] == [2021], "single years are not pooled ones"


def test_strict_disclosure_leaves_life_expectancy_only(strict_output, tmp_path, visit):
    page = visit(run("report", strict_output, tmp_path, "--area", "=1+1") / "report.html")
    assert page.input_value("#area") == "custom:=1+1"
    assert "strict disclosure" in page.inner_text("#life-table")
    assert rows(page, "life-table") == []
    assert len(rows(page, "table-a")) > len(HOSTILE_NAMES)

    # Every choice of every selector, in one burst: no error, and no gap in the words.
    texts = page.evaluate(
        """() => ["year", "type", "peers", "sex"].map((id) => document.getElementById(id))
            .flatMap((select) => [...select.options].map(({ value }) => {
                select.value = value;
                select.dispatchEvent(new Event("change", { bubbles: true }));
                return document.querySelector("main").textContent;
            }))"""
    )
    assert len(set(texts)) > 5
    assert not re.findall("undefined|NaN|null", " ".join(texts))


def test_a_large_build_says_what_is_left_out(district_output, tmp_path, visit, monkeypatch):
    monkeypatch.setattr(payload, "MAX_AGE_ROWS", 1_200)  # room for the state alone
    page = visit(run("report", district_output, tmp_path) / "report.html")
    assert "tables of custom areas" in page.inner_text(".omission")
    choose(page, area="custom:constructor")
    assert "--area constructor --year 2021" in page.inner_text("#life-table")

    options = ("--area", "constructor", "--year", "2021")
    page = visit(run("report", district_output, tmp_path, *options) / "report.html")
    assert rows(page, "life-table")
    assert "2020 to 2021" in page.inner_text("#table-c figcaption")


def test_each_utah_county_shows_a_table_or_a_reason(utah_output, tmp_path, visit):
    page = visit(run("report", utah_output, tmp_path) / "report.html")
    counties = query(
        utah_output,
        "select area_code, area_name, ex, reason from coverage left join "
        "(select table_id, ex from life_expectancy where age = 0) using (table_id) "
        "where area_type = 'county' and sex = 'total' and table_type = 'abridged' and year = 2023",
    )
    assert len(counties) == 29
    assert tiles(page, "map-0") == {
        f"county:{code}": shown(ex) if ex else DASH for code, _, ex, _ in counties
    }
    reasons = dict(rows(page, "no-table"))
    assert 0 < len(reasons) < 29
    for _, name, ex, reason in counties:
        assert (name in reasons) == (ex is None)
        assert ex or reason[1:] in reasons[name]
