"""Filters, marks, small areas, awkward names and what a second export does."""

import openpyxl
import pytest

from lifetab import cli
from lifetab.demo import plain, simulate
from lifetab.errors import LifetabError
from lifetab.export.files import slug
from lifetab.export.selection import find_area
from tests.support.outputs import (
    HOSTILE_NAMES,
    TOO_SMALL,
    cells_of,
    csv_rows,
    link,
    publish,
    query,
    run,
    sheet_of,
)


@pytest.fixture(scope="module")
def exported(district_output, once):
    def export(folder):
        run("export", district_output, folder / "a/b/out", "--year", "2021")

    return once("district_export", export) / "a/b/out/workbooks"


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def test_every_table_has_a_file_of_its_own_inside_the_folder(exported, district_output):
    [(tables, families)] = query(
        district_output,
        "select count(*), count(distinct (period, area_type, area_code, table_type)) "
        "from coverage where is_built and year = 2021",
    )
    written = files_in(exported)
    listed = {row["file"] for row in csv_rows(exported / "index.csv")}
    assert written == listed | {"index.csv"}
    assert len({name.lower() for name in listed if "/Table" not in f"/{name}"}) == tables + families
    outside = files_in(exported.parents[3]) - {f"a/b/out/workbooks/{name}" for name in written}
    assert outside == {"a/b/out/lifetab.duckdb"}
    assert {name.rpartition("/")[0] for name in listed} - {""} == {
        f"{period}{kind}"
        for period in ("2021", "2020-2021")
        for kind in ("", "/abridged", "/corrected", "/smoothed", "/modelled")
    }


@pytest.mark.parametrize("text", ["..", "/etc", "C:\\x", "CON", "", "\n", "é" * 500, "名前"])
def test_a_slug_is_short_plain_and_distinct(text):
    assert set(slug(text)) <= set("abcdefghijklmnopqrstuvwxyz0123456789-")
    assert len(slug(text)) <= 51
    assert slug(text) != slug(f"{text}.")


def test_awkward_names_stay_text_in_workbooks(exported):
    sheet = sheet_of(exported / "2021/TableA-custom.xlsx")
    assert {cell.data_type for row in sheet.iter_rows() for cell in row} == {"s", "n"}
    assert {row[0].value.strip() for row in sheet.iter_rows(min_row=4)} > set(HOSTILE_NAMES)
    for name in HOSTILE_NAMES:
        title = sheet_of(exported / f"2021/abridged/{slug(name)}-1.xlsx")["A1"]
        assert title.data_type == "s"
        assert f": {name}, 2021" in title.value


def test_awkward_names_stay_text_in_csv_files(exported):
    rows = csv_rows(exported / "2021/TableC-custom.csv")
    guarded = {"=1+1": "'=1+1", "@SUM(A1)": "'@SUM(A1)"}
    names = {guarded.get(name, name) for name in (*HOSTILE_NAMES, TOO_SMALL)}
    assert {row["area"] for row in rows} == names
    assert any(float(row["total_change"]) < 0 for row in rows), "negative numbers stay numbers"


@pytest.mark.parametrize(
    ("given", "name"), [("O'Brien; --", "O'Brien; --"), ("custom:49", "49"), ("=1+1", "=1+1")]
)
def test_an_awkward_name_works_as_a_filter(given, name, district_output, tmp_path):
    options = ("--area", given, "--year", "2020", "--table-type", "smoothed", "--separate")
    folder = run("export", district_output, tmp_path, *options) / "workbooks/2020/smoothed"
    tables = {file for file in files_in(folder) if not file.startswith("Table")}
    assert tables == {f"{slug(name)}-{number}.xlsx" for number in (1, 2, 3, 4)}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--year", "1999"], "It has 2020, 2020-2021, 2021"),
        (["--area", "Utha"], "Did you mean Utah?"),
        (["--area", "49"], "state:49 (Utah)"),
        (["--area", TOO_SMALL, "--table-type", "abridged"], "person-years"),
        (["--area", "OH"], "No table matches"),
    ],
)
def test_a_filter_that_finds_nothing_says_why(options, message, district_output, tmp_path, capsys):
    assert cli.main(["export", "--output", str(link(district_output, tmp_path)), *options]) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "workbooks").exists()


def test_an_area_with_no_table_is_named_among_others(district_output, tmp_path, capsys):
    areas = ("--area", "UT", "--area", TOO_SMALL)
    run("export", district_output, tmp_path, *areas, "--year", "2020", "--table-type", "abridged")
    printed = capsys.readouterr().out
    assert f"{TOO_SMALL} has no table" in printed
    assert "Utah has no" not in printed


def test_provisional_synthetic_and_estimated_figures_are_marked(exported):
    rows = cells_of(exported / "2021/UT1.xlsx")
    assert rows[0][0].endswith("Utah, 2021 [synthetic data; provisional]")
    assert all(word in rows[-1][0] for word in ("Synthetic", "Provisional", "Estimated"))
    [utah] = csv_rows(exported / "2021/TableA.csv")
    assert utah["notes"] == "synthetic data; provisional; estimated"
    assert "not an NCHS publication" in utah["source"]


def test_an_abridged_table_shows_its_age_groups(exported):
    rows = cells_of(exported / "2020-2021/abridged/UT2.xlsx")
    assert rows[0][0].startswith(
        "Table UT\N{EN DASH}2. Abridged life table for males: Utah, 2020-2021"
    )
    ages = [row[0].replace("\N{EN DASH}", "-") for row in rows[3:-1]]
    assert ages[:3] == ["0-1", "1-5", "5-10"]
    assert ages[-1].endswith(" and older")


def test_a_withheld_area_is_listed_with_its_reason(odd_output, tmp_path):
    folder = run("export", odd_output, tmp_path, "--area", "Sound", "--year", "2021", "--separate")
    rows = {row["area"]: row for row in csv_rows(folder / "workbooks/2021/TableA-custom.csv")}
    assert rows["Sound"]["total_ex"] and not rows["Hamlet"]["total_ex"]
    assert "withheld" in rows["Hamlet"]["notes"]


def test_a_strict_build_replaces_what_an_earlier_export_showed(
    district_output, strict_output, tmp_path, capsys
):
    year = "--year", "2020", "--separate"
    folder = run("export", district_output, tmp_path, "--area", "=1+1", *year) / "workbooks"
    run("export", district_output, tmp_path, "--area", "<script>", *year)
    earlier = [folder / f"2020/abridged/{slug(name)}-1.xlsx" for name in ("=1+1", "<script>")]
    assert all(path.exists() for path in earlier), "exports of one build add up"
    (folder / "2020/mine.xlsx").write_text("the user's own")

    run("export", strict_output, tmp_path, "--area", "=1+1", *year)
    assert "To protect small counts" in capsys.readouterr().out
    assert not any(path.exists() for path in earlier)
    assert (folder / "2020/mine.xlsx").exists()
    ranked = csv_rows(folder / "2020/TableA-custom.csv")
    assert sum(bool(row["total_ex"]) for row in ranked) == len([*HOSTILE_NAMES, TOO_SMALL])


def test_an_edited_index_removes_nothing_outside_the_folder(district_output, tmp_path):
    (tmp_path / "workbooks").mkdir()
    (tmp_path / "workbooks/index.csv").write_text("file,title,build\n../keep.txt,a,b\n")
    (tmp_path / "keep.txt").write_text("kept")
    run("export", district_output, tmp_path, "--area", "UT", "--year", "2020")
    assert (tmp_path / "keep.txt").exists()


def test_table_ii_says_when_strict_disclosure_withholds_the_ages(tmp_path):
    wyoming = simulate({"56": 200_000}, [2020], seed=2)
    plain.write(tmp_path / "in/counts.csv", plain.counts(wyoming))
    publish(tmp_path / "in", tmp_path / "built", {"disclosure": "strict"})
    folder = run("export", tmp_path / "built", tmp_path / "out")
    [row] = csv_rows(folder / "workbooks/2020/TableII.csv")
    assert [row[f"{sex}_ages"] for sex in ("total", "male", "female")] == ["withheld"] * 3


def test_a_county_has_one_workbook_with_its_figures(demo_output, tmp_path):
    folder = run("export", demo_output, tmp_path, "--area", "salt-lake", "--year", "2021")
    assert files_in(folder / "workbooks") == {"49035-2021.xlsx", "index.csv"}
    book = openpyxl.load_workbook(folder / "workbooks/49035-2021.xlsx")
    assert book.sheetnames[:3] == ["LifeExpectancy", "LifeTables", "Rates"]
    rows = list(book["LifeExpectancy"].iter_rows(min_row=3, values_only=True))[:-1]
    assert {(row[3], *row[6:8]) for row in rows} == set(
        query(
            demo_output,
            "select sex, age, ex from life_expectancy "
            "where area_code = '49035' and period = '2021' and is_preferred",
        )
    )
    assert all("synthetic" in sheet["A1"].value for sheet in book)


KNOWN = [
    {"area_type": "county", "area_code": code, "area_name": name, "short_name": name}
    | {"parent_name": state}
    for code, name, state in [
        ("39145", "Scioto County, OH", "Ohio"),
        ("13089", "DeKalb County, GA", "Georgia"),
        ("17037", "DeKalb County, IL", "Illinois"),
        ("22059", "LaSalle Parish, LA", "Louisiana"),
    ]
]


@pytest.mark.parametrize(
    ("text", "code"), [("Scioto", "39145"), ("La Salle", "22059"), ("De Kalb, Illinois", "17037")]
)
def test_a_county_is_found_as_people_write_it(text, code):
    assert find_area(KNOWN, text) == ("county", code)


@pytest.mark.parametrize("text", ["De Kalb", "Kalb"])
def test_a_name_that_fits_several_offers_them(text):
    with pytest.raises(LifetabError, match=r"DeKalb County, GA.*DeKalb County, IL"):
        find_area(KNOWN, text)
