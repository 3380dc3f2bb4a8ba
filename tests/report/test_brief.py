"""`lifetab brief`: one printed page that says what the report says."""

import re

import pytest

from lifetab import cli
from tests.report.conftest import CAUTION
from tests.support.outputs import HOSTILE_NAMES, altered, link, query, run, shown


def assert_one_page(brief):
    [height] = brief.each("#sheet", "node.getBoundingClientRect().height")
    assert height <= (279.4 - 22) / 25.4 * 96  # Letter, the shorter paper, less the margins
    for paper in ("Letter", "A4"):
        assert len(re.findall(rb"/Type /Page\b", brief.page.pdf(format=paper))) == 1


def test_a_brief_is_one_page_with_the_reports_sentences(read, demo_output, tmp_path):
    briefs = run("brief", demo_output, tmp_path, "--area", "49035", "--area", "OH") / "briefs"
    report = read("demo")
    for place in ("county:49035", "state:39"):
        brief = read(briefs / f"{place.partition(':')[2]}.html")
        for part in ("h1", ".headline", ".points:not(.wide)", ".cards", "#why"):
            assert brief.text(part) == report.go(place=place).text(part)
        assert brief.page.is_visible("#synthetic") and brief.page.is_visible("#trend svg")
        assert_one_page(brief)
    assert brief.violations() == []
    # The main figure is there for a reader with no scripts too.
    ex = re.search(r"was (\S+) years in 2021", brief.text(".headline"))[0]
    assert ex in (briefs / "39.html").read_text(encoding="utf-8")


def test_a_brief_for_an_earlier_year_ends_there_and_keeps_cautions(read, odd_output, tmp_path):
    run("brief", odd_output, tmp_path, "--area", "Ohio", "--year", "2018")
    brief = read(tmp_path / "briefs/39-2018.html")
    [(ex,)] = query(
        odd_output,
        "select ex from life_expectancy where table_id = '2018_39_total_all_complete' and age = 0",
    )
    assert f"{shown(ex)} years in 2018" in brief.text(".headline")
    assert "2017 (" in brief.text("#against-before")
    assert not re.search("2019|202", brief.text())

    run("brief", odd_output, tmp_path, "--area", "Slip", "--area", "Hamlet")
    for pattern, words in (("slip-*", CAUTION), ("hamlet-*", "Combining more years")):
        brief = read(*tmp_path.glob(f"briefs/{pattern}"))
        assert words in brief.text(".lead")
        assert_one_page(brief)


def test_a_withheld_place_gives_its_parents_figure(read, district_output, tmp_path):
    withheld = "is_built = false, reason = 'nobody died' where area_code = 'Hamlet'"
    altered(district_output, tmp_path, f"update coverage set {withheld}")
    assert cli.main(["brief", "--output", str(tmp_path), "--area", "Hamlet"]) == 0
    brief = read(*tmp_path.glob("briefs/*"))
    [(ex,)] = query(
        district_output,
        "select ex from life_expectancy where table_id = '2021_49_total_all_complete' and age = 0",
    )
    assert "withheld for 2021" in brief.text(".headline")
    said = brief.text("#instead")
    assert said.startswith("In Utah") and f"{shown(ex)} years" in said and "provisional" in said


def test_a_hostile_name_reaches_neither_a_path_nor_markup(read, district_output, tmp_path):
    names = [HOSTILE_NAMES[3], "../../../escaped", "custom:49", "UT"]
    run("brief", district_output, tmp_path, *(f"--area={name}" for name in names))
    assert len(list(tmp_path.glob("briefs/*.html"))) == len(names)
    brief = read(*tmp_path.glob("briefs/script-img*"))
    assert brief.text("h1") == names[0]
    assert_one_page(brief)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--area", "Ohioo"], "Did you mean Ohio?"),
        (["--area", "Maine"], "no counts of its own"),
        (
            ["--area", "TX", "--year", "2017"],
            "Texas has no figures for it. It has 2016, 2018, 2019.",
        ),
        (["--area", "TX", "--year", "soon"], "--year soon: this build has no table for it"),
    ],
)
def test_a_place_or_year_with_nothing_is_explained(odd_output, tmp_path, capsys, options, message):
    assert cli.main(["brief", "--output", str(link(odd_output, tmp_path)), *options]) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "briefs").exists()
