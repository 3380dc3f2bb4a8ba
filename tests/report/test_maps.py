"""Maps and their tables: every value and verdict must be the marts'."""

import json
import re
from itertools import pairwise

import pytest

from lifetab import cli
from tests.report.reader import DASH, MINUS
from tests.support.outputs import HOSTILE_NAMES, TOO_SMALL, link, query, run, shown

BOX = "(({ x, y, width, height }) => [x, y, width, height])(node.getBBox())"


def box(report, key):
    [found] = [
        each
        for name, each in report.each("#map [data-key]", f"[node.dataset.key, {BOX}]")
        if name == key
    ]
    return found


def square(west, south, side=0.1):
    corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
    return [[west + side * x, south + side * y] for x, y in corners]


def feature(ring, **properties):
    geometry = {"type": "Polygon", "coordinates": [ring]}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": features})


@pytest.mark.slow
def test_the_real_states_are_ranked_and_classed_as_the_marts_have_them(read, real_output):
    report = read("real")
    assert "CDC" in report.text("footer") and "Census Bureau" in report.text("footer")
    for year, sex, age in [(2021, "total", 0), (2019, "male", 65)]:
        report.go(page="map", year=year, sex=sex, measure=age or "birth")
        expected = query(
            real_output,
            "select area_code, area_name, ex, ex_lower, ex_upper, rank, rank_lower, rank_upper, "
            "se_ex from (select * exclude (caution) from rankings) natural join life_expectancy "
            "where year = ? and sex = ? and is_preferred and age = ? order by rank",
            *(year, sex, age),
        )
        assert len(expected) == 51
        assert report.rows("ranking")[1:] == [
            [
                name,
                shown(ex),
                f"{shown(low)} to {shown(high)}",
                str(rank),
                f"{best} to {worst}",
                shown(se, 3),
            ]
            for _, name, ex, low, high, rank, best, worst, se in expected
        ]
        ends = {label: [float(end) for end in label.split(" to ")] for label in report.legend()}
        assert len(ends) == 4
        assert all(below[-1] < above[0] for below, above in pairwise(ends.values()))
        classes = report.places()
        for code, _, ex, *_ in expected:
            low, high = ends[classes[f"state:{code}"]]
            assert low <= float(shown(ex)) <= high
    gaps = query(
        real_output,
        "select area_name, gap from life_expectancy_gaps where year = 2021 and age = 0 "
        "and table_type = 'complete'",
    )
    report.go(page="map", measure="gap", year=2021)
    assert {row[0]: row[3] for row in report.rows("ranking")} == {a: shown(b) for a, b in gaps}


@pytest.mark.parametrize(("build", "kinds"), [("demo", 2), ("real", 3)])
def test_a_map_of_change_splits_at_zero_and_colours_no_noise(read, request, build, kinds):
    report = read(build).go(page="map", show="change", year=2021, since=2020)
    changes = query(
        request.getfixturevalue(f"{build}_output"),
        "select area_code, area_name, change, margin, is_significant from period_comparisons "
        "inner join life_expectancy on to_table_id = table_id and age = 0 "
        "where from_table_id like '2020%_total_all_complete' and area_type = 'state' "
        "and year = 2021",
    )
    classes, fills = report.places(), report.places(attribute="fill")
    rows = {name: cells[2:] for name, *cells in report.rows("ranking")}
    verdicts = set()
    for code, name, change, margin, is_significant in changes:
        verdict = ("Rose" if change > 0 else "Fell") if is_significant else "No clear change"
        verdicts.add(verdict)
        assert rows[name] == [shown(change, 2, True), f"±{shown(margin, 2)}", verdict]
        assert (abs(change) > margin) == is_significant
        assert classes[f"state:{code}"].startswith(verdict)
        red, _, blue = bytes.fromhex(fills[f"state:{code}"][1:])
        assert (round((blue - red) / 60) != 0) == is_significant
        assert not is_significant or (blue > red) == (change > 0)
    assert len(verdicts) >= kinds


def test_the_first_map_of_change_shows_changes(read):
    report = read("real").go(page="map", year=2020).click("#show-change")
    assert "2019 to 2020" in report.text("#map figcaption")
    # Few of the demo's states move clearly from 2020 to 2021, so its map starts earlier.
    report = read("demo").go(page="map").click("#show-change")
    assert "2019 to 2021" in report.text("#map figcaption")
    assert sum(label.startswith("Fell") for label in report.places().values()) > 40


def test_states_lie_where_they_are_and_tiles_remain_a_choice(read):
    report = read("demo").go(page="map")
    texas, maine, utah = (box(report, f"state:{code}") for code in ("48", "23", "49"))
    assert utah[0] < texas[0] < maine[0] and maine[1] < utah[1] < texas[1]
    assert texas[2] > 3 * maine[2]
    classes = report.places()
    report.click("#style-tiles")
    assert box(report, "state:48")[2:] == pytest.approx(box(report, "state:11")[2:])
    assert report.places() == classes


def test_each_utah_county_has_the_verdict_of_its_preferred_table(read, utah_output):
    report = read("utah").go(page="map", show="verdict")
    chosen = "area_type = 'county' and sex = 'total'"
    verdicts = query(
        utah_output,
        "select 'county:' || area_code, verdict from area_comparisons "
        f"where {chosen} and is_preferred and age = 0",
    )
    assert len(verdicts) > 20
    assert {
        key: text.lower() for key, text in report.places().items() if text != "No figure"
    } == dict(verdicts)


def test_a_place_with_no_figure_looks_withheld_and_is_listed_with_its_reason(read):
    report = read("odd").go(page="map", place="custom:Sound", year=2021)
    classes, fills = report.places(), report.places(attribute="fill")
    assert classes["custom:Total only"] == "No figure" and "withheld" in fills["custom:Total only"]
    assert "Total only" in dict(report.rows("no-figure"))
    assert classes["custom:Sound"] != "No figure" and "withheld" not in fills["custom:Sound"]


def test_a_chosen_place_is_found_in_the_table_which_sorts(read):
    report = read("demo").go(page="map")
    last = report.each("#ranking tbody tr", "node.dataset.key")[-1]
    report.page.dispatch_event(f'#map [data-key="{last}"]', "click")
    [(key, top, height)] = report.settled().each(
        "#ranking .chosen",
        "[node.dataset.key, node.offsetTop - node.closest('.scroll').scrollTop, "
        "node.closest('.scroll').clientHeight]",
    )
    assert key == last and 0 < top < height
    for first in ("Alabama", "Wyoming"):
        report.page.press("#ranking thead button", "Enter")
        assert report.rows("ranking")[0][0] == first
    report.page.reload()
    report.page.wait_for_selector("#ranking")
    assert report.rows("ranking")[0][0] == "Wyoming"


def test_a_region_is_drawn_from_its_counties(read):
    report = read("demo").go(page="map", place="county:49035")
    counties = [box(report, f"county:{code}") for code in ("49053", "49021", "49025")]
    x, y, width, _ = box(report.go(page="map", place="custom:Demo South"), "custom:Demo South")
    assert (x, y) == pytest.approx(
        [min(each[side] for each in counties) for side in (0, 1)], abs=0.1
    )
    assert x + width == pytest.approx(max(each[0] + each[2] for each in counties), abs=0.1)


def test_hostile_names_stay_text_on_tiles_and_in_saved_files(read):
    report = read("district").go(page="map", place=f"custom:{HOSTILE_NAMES[3]}", year=2021)
    names = {*HOSTILE_NAMES, TOO_SMALL}
    assert set(report.places()) == {f"custom:{name}" for name in names}
    assert {row[0] for row in report.rows("ranking")} == {*names, "Utah"}
    assert "rovisional" in report.text("#map figcaption")
    saved = report.saved_rows("ranking")
    assert {"'=1+1", "'@SUM(A1)", "O'Brien; --"} <= {row[0] for row in saved if row}
    assert "provisional" in saved[1][saved[0].index("Marks")]
    assert report.saved("map", "Save image").startswith(b"\x89PNG")
    report.click("#selected a")
    assert report.text("h1") == HOSTILE_NAMES[3]
    assert report.each("main img, main script", "1") == []
    assert "rovisional" not in report.go(page="map", year=2020).text("#map figcaption")


def test_a_table_is_saved_with_its_title_source_and_marks(read):
    report = read("demo").go(page="map", show="change", since=2019)
    heading, *rest = report.saved_rows("ranking")
    rows, words = rest[: rest.index([])], [line for [line] in rest[rest.index([]) + 1 :]]
    assert heading == [
        "Place",
        "Code",
        "2019",
        "2021",
        "Change",
        "Margin",
        "Verdict",
        "Marks",
        "Caution",
    ]
    assert [[row[0], *row[2:7]] for row in rows] == [
        [re.sub("[+±]", "", cell).replace(MINUS, "-").replace(DASH, "") for cell in row]
        for row in report.rows("ranking")
    ]
    assert words[0] == "Change in each place, 2019 to 2021"
    assert "Synthetic data" in words[1] and words[-1].startswith("Source: synthetic data")


def test_an_image_is_saved_with_its_title_legend_source_and_marks(read):
    report = read("demo").go(page="map", show="verdict")
    report.page.evaluate(
        """() => {
            const { prototype } = CanvasRenderingContext2D, { fillText } = prototype;
            window.written = [];
            prototype.fillText = function (...all) {
                written.push(all[0]);
                fillText.apply(this, all);
            };
        }"""
    )
    image = report.saved("map", "Save image")
    assert image.startswith(b"\x89PNG") and len(image) > 100_000  # the words alone are far less
    written = " ".join(report.page.evaluate("written"))
    for words in (report.text("#map h3"), "Synthetic data.", "Source:", *report.legend()):
        assert words in written


def test_the_users_geojson_draws_their_areas(read, district_output, tmp_path, capsys):
    # One ring runs each way, a code is a number, a name is in capitals, and one is unknown.
    path = tmp_path / "districts.geojson"
    path.write_text(
        collection(
            feature(square(-112, 40), district="=1+1", size=1),
            feature(square(-111.9, 40)[::-1], district=49, size=2),
            feature(square(-112, 40.1), district="HAMLET", size=3),
            feature(square(-100, 30), district="Elsewhere", size=4),
        ),
        encoding="utf-8-sig",
    )
    report = read(run("report", district_output, tmp_path, "--geojson", str(path)) / "report.html")
    assert '3 areas, matched by "district". 1 features match no area' in capsys.readouterr().out
    report.go(page="map")
    first, east, north = (box(report, f"custom:{name}") for name in ("=1+1", "49", "Hamlet"))
    assert east == pytest.approx([first[0] + first[2], *first[1:]], abs=2)
    assert north == pytest.approx([first[0], first[1] - first[3], *first[2:]], abs=2)
    assert "Not drawn, for lack of an outline: 9 places" in report.text("#map")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"type":\n', "line 2: this is not JSON"),
        ('{"type": "Topology"}', "no GeoJSON features"),
        (collection(feature(square(1, 1), name="Nowhere")), "properties tried: name"),
        (
            collection(feature(square(4e5, 4e6, 10), name="49")),
            "feature 1: its coordinates are not",
        ),
        (collection({"id": "49", "geometry": None}), "feature 1: its geometry is not a Polygon"),
        (collection(feature(square(1, 1), a="49", b="Hamlet")), "Choose one with --geojson-key"),
    ],
)
def test_bad_geojson_is_explained(district_output, tmp_path, capsys, content, message):
    path = tmp_path / "bad.geojson"
    path.write_text(content, encoding="utf-8")
    output = link(district_output, tmp_path)
    assert cli.main(["report", "--output", str(output), "--geojson", str(path)]) == 1
    error = capsys.readouterr().err
    assert error.startswith(str(path)) and message in error
