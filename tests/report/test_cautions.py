"""A caution goes wherever its figure does, and a build from before cautions still opens."""

import pytest

from lifetab import cli
from lifetab.demo import MISTYPED
from tests.report.conftest import CAUTION
from tests.support.outputs import altered, cells_of, query, run

PAIR = ["2020_custom:Slip_male_all_abridged", "2021_custom:Slip_male_all_abridged"]
FIRST_MARTS = (
    *("adjustments", "areas", "build_info", "cause_deleted_life_expectancy", "cause_shares"),
    *("coverage", "data_quality", "death_rates", "decomposition_by_age", "decomposition_by_cause"),
    *("leading_contributions", "life_expectancy", "life_expectancy_changes", "life_tables"),
    *("life_expectancy_gaps", "longevity_measures", "rankings", "validation", "warnings"),
)
LATER_COLUMNS = ["caution", "grouping", "grouping_order", "built_at", "margin", "is_corrected"]
LATER_COLUMNS += ["reason_code", "least_share", "disclosure", "secret_id", "is_empty"]


def test_the_demo_shows_a_caution_in_its_summary(demo_output):
    cautioned = "select distinct area_name from life_expectancy where caution is not null"
    assert query(demo_output, cautioned) == [(MISTYPED,)]
    assert CAUTION in demo_output.with_suffix(".log").read_text()


@pytest.mark.parametrize(
    "mart",
    [
        "life_tables",
        "life_expectancy",
        "longevity_measures",
        "life_expectancy_changes",
    ],
)
def test_each_mart_has_the_caution_on_the_figure(odd_output, mart):
    found = query(
        odd_output,
        f"select distinct area_code, year, sex from {mart} where contains(caution, ?) order by all",
        CAUTION,
    )
    assert found == [("Slip", 2021, "male"), ("Slip", 2021, "total")]


def test_the_workbooks_of_a_cautioned_table_carry_it(odd_output, tmp_path):
    workbooks = (
        run("export", odd_output, tmp_path, "--area", "Slip", "--area", "Sound", "--separate")
        / "workbooks"
    )
    marked = {path for path in workbooks.rglob("*.xlsx") if CAUTION in str(cells_of(path))}
    # Both sexes, men and the standard errors, abridged and modelled; its workbook; summaries.
    assert len([path for path in marked if path.name.startswith("slip")]) == 7
    assert any(path.name.startswith("Table") for path in marked)
    assert not any(path.name.startswith("sound") or "2020" in path.parts for path in marked)


def test_the_report_shows_it_under_the_figures(read):
    report = read("odd").go(place="custom:Slip", year=2021)
    assert CAUTION in report.text(".lead")
    # A chart of a cautioned table can be saved alone, so it carries the reason.
    assert CAUTION in report.text("#change-ages")
    assert CAUTION in report.click("#page-gaps").text(".finding")
    assert CAUTION in report.click("#page-tables").text("#age-patterns")
    assert CAUTION in report.click("#page-map").text("#ranking")
    assert CAUTION in str(report.saved_rows("map"))
    assert "“caution”: Slip." in report.text("#map")
    assert "Caution" not in report.choose("year", "2020").text()


def test_compare_prints_it(odd_output, capsys):
    assert cli.main(["compare", *PAIR, "--output", str(odd_output)]) == 0
    assert CAUTION in capsys.readouterr().out


def test_a_build_with_only_the_first_releases_marts_and_columns_opens(odd_output, tmp_path, read):
    marts = [name for (name,) in query(odd_output, "show tables") if name not in FIRST_MARTS]
    columns = "select table_name, column_name from duckdb_columns() where column_name in ?"
    drops = [
        f"alter table {a} drop column {b}" for a, b in query(odd_output, columns, LATER_COLUMNS)
    ]
    altered(odd_output, tmp_path, ";".join(drops + [f"drop table {mart}" for mart in marts]))
    slip = ["--area", "Slip"]
    for command in (
        ["export", *slip, "--separate"],
        ["report"],
        ["brief", *slip],
        ["compare", *PAIR],
    ):
        assert cli.main([*command, "--output", str(tmp_path)]) == 0
    assert len(list(tmp_path.glob("workbooks/2021/abridged/slip*"))) == 4
    assert list(tmp_path.rglob("TableA*")) and not list(tmp_path.rglob("TableRates*"))
    report = read(tmp_path / "report.html").go(place="state:39")
    assert "earlier release" in report.text("#older")
    assert "fell by" in report.text("#against-before") and report.page.is_visible("#trend svg")
    # Its changes have a verdict, but no margin that would agree with it.
    report.go(page="map", show="change", place="state:39")
    assert report.rows("ranking")[0][-1] == "Fell" and "±" not in report.text()
