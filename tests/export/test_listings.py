"""The marts that go into the workbooks row for row."""

import datetime

import pytest

from lifetab.export import listings
from tests.support.outputs import TOO_SMALL, cells_of, csv_rows, publish, query, run
from tests.support.schedules import cause, counts, write

ONE_AREA = ("--area", "=1+1", "--year", "2020", "--table-type", "smoothed")


def test_the_rates_of_every_area_of_a_kind_are_listed_in_parts(
    district_output, tmp_path, monkeypatch
):
    monkeypatch.setattr(listings, "MOST_ROWS", 70)
    folder = run("export", district_output, tmp_path, *ONE_AREA, "--separate") / "workbooks/2020"
    assert not (folder / "TableRates.csv").exists()
    rows = [row for path in folder.glob("TableRates-custom*.csv") for row in csv_rows(path)]
    values = query(
        district_output,
        "select coalesce(value, 0) from mortality_rates "
        "where period = '2020' and area_type = 'custom' order by all",
    )
    assert len(rows) > 70
    assert sorted((float(row["value"] or 0),) for row in rows) == values
    assert {TOO_SMALL, "'=1+1"} <= {row["area_name"] for row in rows}
    assert "[synthetic data" in cells_of(folder / "TableRates-custom.xlsx")[0][0]


def test_leading_causes_are_exported_from_a_build_with_no_life_table(tmp_path):
    rows = counts("OH")
    heart = cause(rows, "#Diseases of heart (I00-I09,I11,I13,I20-I51)", 25)
    publish(write(tmp_path / "in", heart=[heart]), tmp_path / "built", {})
    folder = run("export", tmp_path / "built", tmp_path / "out", "--year", "2020") / "workbooks"
    first = cells_of(folder / "2020/TableLeadingCauses.xlsx")[2]
    assert first[5:9] == ["all", 1, "Heart disease", pytest.approx(25 * len(rows))]


def test_months_are_exported_whatever_the_year(demo_output, tmp_path):
    folder = run("export", demo_output, tmp_path, "--area", "OH", "--year", "2020") / "workbooks"
    for name, mart in (("Nowcasts", "nowcasts"), ("Rolling", "rolling_life_expectancy")):
        shown = sorted((float(row["ex"]),) for row in csv_rows(folder / f"Table{name}.csv"))
        assert shown == query(
            demo_output, f"select ex from {mart} where area_type = 'state' order by ex"
        )
    assert cells_of(folder / "TableRolling.xlsx")[2][4] == datetime.datetime(2015, 12, 1)
    assert {row["baseline"] for row in csv_rows(folder / "TableExcess.csv")} == {"2015-2019"}
