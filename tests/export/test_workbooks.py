"""Exported life tables against the official workbooks and against the marts."""

import re
import shutil

import openpyxl
import pytest

from lifetab import scratch
from lifetab.readers.folder import Source
from lifetab.readers.nchs_workbook import parse_sheet
from lifetab.readers.own_output import is_our_workbook
from lifetab.readers.sheets import workbook_sheets
from tests.support.outputs import cells_of, csv_rows, query, run, sheet_of

OFFICIAL = [f"state_2022/NY{number}.xlsx" for number in (1, 2, 3, 4)]
OFFICIAL += [f"national_2023/Table0{number}.xlsx" for number in (1, 2, 3)]
SEXES = ("total", "male", "female")


@pytest.fixture(scope="module")
def exported(real_output, once):
    options = ("--year", "2020", "--area", "NY", "--area", "US", "--area", "vermont")
    folder = once("real_export", lambda folder: run("export", real_output, folder, *options))
    return folder / "workbooks" / "2020"


def layout(sheet):
    """Every filled cell's place, with its words or the fact that it is a number."""

    def content(value):
        if not isinstance(value, str):
            return "number"
        # The official files differ among themselves in line breaks and in one dash.
        words = " ".join(value.replace("-", "\N{EN DASH}").split())
        return "note" if words.startswith("SOURCE:") else re.sub(r"20\d\d$", "year", words)

    cells = (cell for row in sheet.iter_rows() for cell in row if cell.value is not None)
    return {cell.coordinate: content(cell.value) for cell in cells}


@pytest.mark.parametrize("name", OFFICIAL)
def test_same_cells_in_the_same_places_as_the_official_workbook(name, exported, real_data):
    official = sheet_of(real_data / "published" / name)
    ours = sheet_of(exported / name.split("/")[1])
    expected = layout(official)
    if name.endswith("NY4.xlsx"):  # we hide the standard error of q where few died
        hidden = query(
            exported.parent.parent,
            "select sex, age from life_tables where is_low_count and area_code = '36' "
            "and year = 2020 and table_type = 'complete'",
        )
        assert len(hidden) < 10
        for sex, age in hidden:
            del expected[f"{'BCD'[SEXES.index(sex)]}{age + 4}"]
    assert layout(ours) == expected
    assert ours.title == official.title
    assert set(map(str, ours.merged_cells)) == set(map(str, official.merged_cells))


@pytest.mark.parametrize(("folder", "table_type"), [("", "complete"), ("abridged", "abridged")])
def test_numbers_equal_the_mart_to_the_last_bit(folder, table_type, exported, real_output):
    def mart(columns, sex):
        return query(
            real_output,
            f"select {columns} from life_tables where area_code = '50' and year = 2020 "
            "and sex = ? and table_type = ? order by age",
            sex,
            table_type,
        )

    errors = cells_of(exported / folder / "VT4.xlsx")[3:-1]
    for number, sex in enumerate(SEXES, start=1):
        body = cells_of(exported / folder / f"VT{number}.xlsx")[3:-1]
        columns = "qx, lx, dx, person_years, person_years_above, ex"
        assert [tuple(row[1:]) for row in body] == mart(columns, sex)
        assert [(row[number], row[number + 3]) for row in errors] == mart("se_qx, se_ex", sex)
    assert any(row[2] is None for row in errors), "Vermont has ages with few deaths"


@pytest.mark.parametrize("name", OFFICIAL)
def test_the_workbook_reader_reads_both(name, exported, real_data):
    paths = real_data / "published" / name, exported / name.split("/")[1]
    sheets = [workbook_sheets(Source(name, path))[0] for path in paths]
    official, ours = map(parse_sheet, sheets)
    assert tuple(map(is_our_workbook, sheets)) == (False, True)
    assert (ours.area_name, ours.year_to) == (official.area_name, 2020)
    assert list(ours.rows.columns) == list(official.rows.columns)
    keys = ["line", "sex", "age", "age_end"]
    assert ours.rows[keys].equals(official.rows[keys])
    value, place = ("ex", "G4") if "ex" in ours.rows else ("se_ex", "E4")
    assert ours.rows[value][0] == sheet_of(exported / name.split("/")[1])[place].value


def test_our_exports_are_never_taken_for_official_tables(exported, real_data, tmp_path):
    shutil.copytree(exported.parent, tmp_path / "workbooks", ignore=shutil.ignore_patterns("*.csv"))
    resaved = openpyxl.load_workbook(exported / "VT1.xlsx")
    resaved.properties.creator = "a spreadsheet"
    resaved.save(tmp_path / "resaved.xlsx")
    shutil.copy(real_data / "published" / OFFICIAL[0], tmp_path)
    loaded = scratch.load(tmp_path).execute(
        "select distinct year, area_key from raw.official_tables"
    )
    assert loaded.fetchall() == [(2022, "36")]


def test_a_workbook_says_whose_it_is(exported):
    book = openpyxl.load_workbook(exported / "NY1.xlsx")
    assert book.properties.creator == "lifetab"
    note = book.active["A105"].value
    assert note.startswith("SOURCE: Computed with lifetab; not an NCHS publication.")
    assert "Estimated" in note


@pytest.mark.parametrize(("letter", "age"), [("A", 0), ("B", 65)])
def test_tables_a_and_b_equal_the_rankings(letter, age, exported, real_output):
    rows = csv_rows(exported / f"Table{letter}.csv")
    for sex in SEXES:
        expected = query(
            real_output,
            "select area_name, rank, ex, se_ex from rankings where year = 2020 and age = ? "
            "and sex = ? and table_type = 'complete'",
            age,
            sex,
        )
        assert len(expected) == 51
        assert set(expected) == {
            (row["area"], *(float(row[f"{sex}_{name}"]) for name in ("rank", "ex", "se_ex")))
            for row in rows
            if row["area"] != "United States"
        }
    values = [float(row["total_ex"]) for row in rows]
    assert values == sorted(values, reverse=True)
    assert [row["total_rank"] for row in rows if row["area"] == "United States"] == [""]
    assert [row[2] for row in cells_of(exported / f"Table{letter}.xlsx")[3:-1]] == values


def test_table_c_equals_the_changes(exported, real_output):
    expected = query(
        real_output,
        "select area_name, to_ex, from_ex, change from life_expectancy_changes where year = 2020 "
        "and from_year = 2019 and age = 0 and sex = 'total' and table_type = 'complete' "
        "and population_group = 'all' order by change",
    )
    assert len(expected) == 52
    assert [tuple(row[:4]) for row in cells_of(exported / "TableC.xlsx")[3:-1]] == expected


def test_table_ii_lists_the_interpolated_ages(exported, real_output):
    expected = query(
        real_output,
        "select area_name, sex, age::varchar from adjustments "
        "where year = 2020 and kind = 'deaths_interpolated' and population_group = 'all'",
    )
    assert expected
    assert set(expected) == {
        (row["area"], sex, age)
        for row in csv_rows(exported / "TableII.csv")
        if "(" not in row["area"]
        for sex in SEXES
        for age in re.findall(r"\d+", row[f"{sex}_ages"])
    }


def test_the_national_set_is_numbered_as_the_official_one(demo_output, tmp_path):
    folder = (
        run("export", demo_output, tmp_path, "--year", "2020", "--area", "US") / "workbooks/2020"
    )
    assert len(list(folder.glob("Table[01]*.xlsx"))) == 18
    rows = cells_of(folder / "Table14.xlsx")
    assert rows[0][0] == (
        "Table 14. Life table for non-Hispanic Black males: United States, 2020 [synthetic data]"
    )
    [(expected,)] = query(
        demo_output,
        "select ex from life_expectancy where year = 2020 and age = 0 and area_type = 'nation' "
        "and population_group = 'nh_black' and sex = 'male' and table_type = 'complete'",
    )
    assert rows[3][6] == expected
    by_age = csv_rows(folder / "ByAge.csv")
    assert [int(row["age"]) for row in by_age] == [0, 1, *range(5, 101, 5)]
    assert float(by_age[0]["nh_black_male_ex"]) == expected
