"""A caution goes wherever its figure does, and a build from before cautions still opens."""

import shutil

import duckdb
import pytest

from lifetab import cli
from lifetab.demo import MISTYPED, plain, simulate
from lifetab.published import DATABASE
from tests.support.outputs import cells_of, publish, query, run

CAUTION = "here are far more deaths at ages 40-44 than the population and the other ages imply."
PAIR = ["2020_custom:Slip_male_all_abridged", "2021_custom:Slip_male_all_abridged"]


@pytest.fixture(scope="module")
def output(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cautions")
    rows = plain.counts(simulate({"Slip": 9e4, "Sound": 9e4}, [2020, 2021]), plain.ABRIDGED)
    slip = rows.query("area == 'Slip' and year == 2021 and sex == 'male' and age == '40-44'")
    rows.loc[slip.index, "deaths"] *= 10
    plain.write(folder / "in/counts.csv", rows)
    publish(folder / "in", folder / "out", {"smoothing": False})
    return folder / "out"


def test_the_demo_shows_a_caution_in_its_summary(demo_output):
    cautioned = "select distinct area_name from life_expectancy where caution is not null"
    assert query(demo_output, cautioned) == [(MISTYPED,)]
    assert CAUTION in demo_output.with_suffix(".log").read_text()


@pytest.mark.parametrize(
    "mart",
    [
        "life_tables",
        "life_expectancy",
        "rankings",
        "longevity_measures",
        "life_expectancy_changes",
    ],
)
def test_each_mart_has_the_caution_on_the_figure(output, mart):
    found = query(
        output,
        f"select distinct area_code, year, sex from {mart} where contains(caution, ?) order by all",
        CAUTION,
    )
    assert found == [("Slip", 2021, "male"), ("Slip", 2021, "total")]


def test_the_workbooks_of_a_cautioned_table_carry_it(output, tmp_path):
    workbooks = run("export", output, tmp_path) / "workbooks"
    marked = {path for path in workbooks.rglob("*.xlsx") if CAUTION in str(cells_of(path))}
    # Both sexes, men and the standard errors, abridged and modelled; the rest are summary tables.
    assert len([path for path in marked if path.name.startswith("slip")]) == 6
    assert any(path.name.startswith("Table") for path in marked)
    assert not any(path.name.startswith("sound") or "2020" in path.parts for path in marked)


def test_the_report_shows_it_under_the_figures(output, tmp_path, visit):
    page = visit(run("report", output, tmp_path) / "report.html")
    assert CAUTION in page.inner_text("#table-a")
    page.select_option("#area", label="Slip")
    assert CAUTION in page.inner_text("#summary") and "false" not in page.inner_text("#summary")
    page.select_option("#year", "2020")
    assert "Caution" not in page.inner_text("#table-a")


def test_compare_prints_it(output, capsys):
    assert cli.main(["compare", *PAIR, "--output", str(output)]) == 0
    assert CAUTION in capsys.readouterr().out


def test_a_build_without_the_column_still_opens(output, tmp_path, visit):
    old = tmp_path / "old"
    old.mkdir()
    shutil.copyfile(output / DATABASE, old / DATABASE)
    with duckdb.connect(old / DATABASE) as connection:
        marts = "select table_name from duckdb_columns() where column_name = 'caution'"
        for (mart,) in connection.execute(marts).fetchall():
            connection.execute(f"alter table {mart} drop column caution")
    for command in (["export"], ["report"], ["compare", *PAIR]):
        assert cli.main([*command, "--output", str(old)]) == 0
    assert "Slip" in visit(old / "report.html").inner_text("#table-a")
    assert len(list(old.glob("workbooks/2021/abridged/slip*"))) == 4
