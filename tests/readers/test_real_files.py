"""Every real WONDER and Census file is used as outcomes.csv says, or refused for its reason.

In that table, `2018..2020` is three years and `2018-2020` one pooled period; the areas include
the nation where an export has a grand total. All files are loaded together, so each count is
also checked against every other file that has the same cell.
"""

import csv
import gzip
import io
import shutil
from fnmatch import fnmatch
from pathlib import Path

import duckdb
import pytest

from lifetab import scratch
from lifetab.errors import InputError

OUTCOMES = list(csv.DictReader(Path(__file__).with_name("outcomes.csv").read_text().splitlines()))
GROUPS = {
    "single": "all hispanic nh_aian nh_asian nh_black nh_multiracial nh_nhopi nh_white",
    "bridged": "all hispanic nh_aian nh_api nh_black nh_white",
}


@pytest.fixture(scope="module")
def loaded(real_data, once):
    def load(folder):
        (folder / "in").mkdir(parents=True)
        for name in ("wonder", "census"):
            shutil.copytree(real_data / name, folder / "in" / name)
        with duckdb.connect(folder / "all.duckdb") as database:
            with pytest.raises(InputError) as error:
                scratch.configure(database, {})
                scratch.read(database, folder / "in")
            database.execute(
                "create table faults as select unnest(?) as fault", [error.value.faults]
            )
            for table in ("deaths", "population", "births", "cause_deaths"):
                database.execute(
                    f"create view {table} as from raw.{table} join raw.files using (file_id)"
                )

    with duckdb.connect(once("all_real_files", load) / "all.duckdb", read_only=True) as database:
        yield lambda query, *values: database.execute(query, values).fetchall()


def data_files(real_data):
    paths = [*real_data.glob("wonder/*/*"), *real_data.glob("census/*/*")]
    names = (path.relative_to(real_data).as_posix() for path in paths)
    return [name for name in names if not name.endswith(("PROVENANCE.tsv", ".pdf"))]


def periods(text):
    if ".." in text:
        first, last = map(int, text.split(".."))
        return [[year, year] for year in range(first, last + 1)]
    return [[int(period[:4]), int(period[-4:])] for period in text.split()]


def test_every_file_has_one_outcome_and_no_two_files_disagree(real_data, loaded):
    refused = []
    for name in data_files(real_data):
        [row] = [row for row in OUTCOMES if fnmatch(name, row["file"])]
        refused += [name] * row["outcome"].startswith("refused")
    assert len(loaded("from faults")) == len(refused)


@pytest.mark.parametrize("row", OUTCOMES, ids=lambda row: row["file"])
def test_outcome(real_data, loaded, row):
    names = [name for name in data_files(real_data) if fnmatch(name, row["file"])]
    assert names
    for name in names:
        if row["outcome"].startswith("refused: "):
            [(fault,)] = loaded("from faults where starts_with(fault, ?)", name)
            assert row["outcome"].removeprefix("refused: ") in fault
            continue
        [found] = loaded(
            "select list_sort(list(distinct [year_from, year_to])), count(distinct area_key), "
            f"list_sort(list(distinct population_group)) from {row['outcome']} where path = ?",
            name,
        )
        groups = GROUPS.get(row["groups"], row["groups"]).split()
        assert found == (periods(row["periods"]), int(row["areas"]), groups)
        if row["outcome"] != "deaths":
            assert not loaded("from deaths where path = ? limit 1", name)
        if name.startswith("wonder/"):
            assert_counts_are_the_files(real_data / name, name, row["outcome"], loaded)


def assert_counts_are_the_files(path, name, table, loaded):
    """Where no rows are added up, each count must be the one on the line that it cites."""
    content = path.read_bytes()
    text = (gzip.decompress(content) if path.suffix == ".gz" else content).decode("latin-1")
    header, *rows = csv.reader(io.StringIO(text), delimiter="," if path.suffix == ".csv" else "\t")
    if {"Month", "Infant Age Groups"} & set(header):
        return
    column = header.index("Births" if table == "births" else "Deaths")
    is_summed = (
        "population_group in ('all', 'hispanic')" if "Hispanic Origin" in header else "false"
    )
    cited = loaded(
        f"select line, value from {table} where path = ? and value > 0 and not {is_summed}", name
    )
    assert cited
    assert all(float(rows[line - 2][column]) == value for line, value in cited)


@pytest.mark.parametrize(
    ("file", "year", "deaths"),
    [
        # NCHS's final counts for the United States, and WONDER's provisional ones.
        ("final_2018_2021_sex_age5", 2020, 3_383_729),
        ("deaths_2018_2020_age5_sex_hispanic_race6", 2020, 3_383_729),
        ("deaths_1999_2020_age5_sex_hispanic_bridged", 2020, 3_383_729),
        ("deaths_2023_age1_month", 2023, 3_090_964),
        ("provisional_2018_2023_sex_totals", 2022, 3_279_528),
    ],
)
def test_national_deaths_lie_within_the_summed_bounds(loaded, file, year, deaths):
    [(lower, upper)] = loaded(
        "select sum(lower), sum(upper) from deaths "
        "where contains(path, ?) and year_to = ? and population_group = 'all'",
        file,
        year,
    )
    assert deaths * 0.9995 < lower <= deaths <= upper < deaths * 1.0005


def test_each_census_vintage_has_its_own_oldest_population(loaded):
    millions = loaded(
        "select vintage, round(sum(value) / 1e6, 2) from population where year_to = 2020 "
        "and area_key = '00' and sex = 'total' and age >= 85 and universe = 'civilian' "
        "group by all order by all"
    )
    assert millions == [(2020, 6.66), (2021, 6.02), (2022, 6.48), (2023, 6.06), (2024, 6.07)]


def test_provisional_exports_mark_their_repeated_population(loaded):
    assert loaded(
        "select distinct year_to, vintage, is_provisional, is_partial from population "
        "where contains(path, 'state/provisional') and year_to > 2020 order by all"
    ) == [(2021, 2021, False, False), (2022, 2021, True, False), (2023, 2021, True, True)]


def test_official_workbooks_equal_the_table_made_from_them(real_data, tmp_path):
    shutil.copytree(real_data / "published/state_2022", tmp_path / "NY")
    database = duckdb.connect()
    scratch.configure(database, {})
    scratch.read(database, tmp_path)
    columns = "sex, age, qx, ex, se_qx, se_ex"
    ours = database.execute(f"select {columns} from raw.official_tables order by all").fetchall()
    theirs = database.execute(
        f"select {columns} from read_csv(?) order by all",
        [str(real_data / "published/state_2022_ny.csv")],
    ).fetchall()
    assert len(ours) == 303
    assert [row[2:] for row in ours] == [pytest.approx(row[2:], rel=1e-12) for row in theirs]
