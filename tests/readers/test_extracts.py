"""Line lists that lifetab.yml describes."""

import random
import re
import shutil

import duckdb
import pandas as pd
import pytest
import yaml

from lifetab import cli, compute
from lifetab.errors import InputError
from tests.readers.support import Loaded

EVERYONE = "value > 0 and population_group = 'all'"
MAPPING = {
    "files": "deaths*",
    "id": "SFN",
    "date_of_death": "DOD",
    "age": {"column": "AGE", "unit": "TYPE", "units": {1: "years", 2: "months", 3: "days"}},
    "sex": {"column": "SEX", "values": {1: "male", 2: "female"}},
    "state": "ST",
    "county": "CO",
    "residents_of": "UT",
}
USUAL = {"DOD": "03/14/2023", "AGE": "70", "TYPE": "1", "SEX": "1", "ST": "UT", "CO": "035"}


def line_list(*rows):
    rows = [{"SFN": f"2023{i:06}", "NAME": f"Name{i}"} | USUAL | r for i, r in enumerate(rows, 1)]
    return pd.DataFrame(rows).to_csv(index=False)


def load(*rows, contents=None, disclosure="standard", **changes):
    mapping = {key: value for key, value in (MAPPING | changes).items() if value is not None}
    text = yaml.safe_dump({"extracts": [mapping]})
    files = contents or {"deaths.csv": line_list(*rows)}
    return Loaded({"lifetab.yml": text} | files, disclosure=disclosure)


def refusal(*rows, **changes):
    with pytest.raises(InputError) as error:
        load(*rows, **changes)
    return str(error.value)


def accounts(loaded):
    query = (
        "select outcome, sum(records) from raw.record_accounts group by 1 having sum(records) > 0"
    )
    return dict(loaded.connection.sql(query).fetchall())


def ages(loaded):
    return loaded.rows("age, value", where=f"{EVERYONE} and sex = 'male'")


def test_an_age_follows_its_unit():
    cells = [("7", "1"), ("11", "2"), ("18", "02"), ("999", "3"), ("999", "1"), ("40", "9")]
    loaded = load(*({"AGE": age, "TYPE": unit} for age, unit in cells))
    assert ages(loaded) == [(-1, 2), (0, 2), (1, 1), (5, 1)]


def test_an_age_follows_from_the_dates_where_they_fix_its_group():
    births = ["03/14/1958", "03/15/1958", "2022-06-01", "99/99/1951", "99/99/1958", ""]
    loaded = load(*({"DOB": date} for date in births), age=None, date_of_birth="DOB")
    assert ages(loaded) == [(-1, 2), (0, 1), (60, 1), (65, 1), (70, 1)]
    assert "after the date of death" in refusal({"DOB": "1/1/2024"}, age=None, date_of_birth="DOB")
    assert "four digits" in refusal({"DOB": "1/1/22"}, age=None, date_of_birth="DOB")


@pytest.mark.parametrize(
    "date", ["2023-03-14", "14MAR2023", "20230314", "3/14/23", "14/03/2023", "44999", "03/99/2023"]
)
def test_dates_in_the_usual_spellings(date):
    assert load({"DOD": date}).rows("year_to") == [(2023,)]


def test_what_cannot_be_placed_counts_at_the_level_above():
    loaded = load({}, {"SEX": "9"}, {"CO": "999"}, {"CO": "777"})
    assert loaded.rows("kind", "notices") == [("unknown_county_code",)]
    assert loaded.rows("area_key, sex, value", where=EVERYONE) == [
        ("49035", "male", 1),
        ("49035", "total", 2),
        ("49999", "male", 2),
        ("49999", "total", 2),
    ]


def test_states_and_counties_may_be_named():
    loaded = load({"ST": "Utah", "CO": "Salt Lake"}, {"ST": "49", "CO": "49035"})
    assert loaded.rows("area_key, value", where=EVERYONE) == [("49035", 2)]


def test_origin_comes_before_race():
    people = [("Y", "01"), ("N", "01"), ("N", "2"), ("U", "01"), ("N", "99")]
    race = {"column": "RACE", "values": {"01": "white", "02": "black"}}
    loaded = load(*({"HISP": h, "RACE": r} for h, r in people), hispanic="HISP", race=race)
    found = loaded.rows("population_group, value", where="value > 0")
    assert found == [("all", 5), ("hispanic", 1), ("nh_black", 1), ("nh_white", 1)]


def test_every_record_is_accounted_for():
    rows = [{}, {"SFN": "2023000001", "AGE": "50"}, {"ST": "NV"}, {"ST": "ZZ", "CO": "000"}]
    loaded = load(*rows, {"ST": "Utha"}, {"ST": ""}, {"DOD": ""}, {"SFN": ""}, {"SFN": ""})
    assert accounts(loaded) == {
        "used": 3,
        "repeated id": 1,
        "non-resident": 2,
        "not a known state": 1,
        "residence unknown": 1,
        "no year of death": 1,
    }
    assert ages(loaded) == [(50, 1), (70, 2)]


def test_a_county_keeps_only_its_own_residents():
    loaded = load({}, {"CO": "049"}, {"ST": "NV"}, residents_of="49035")
    assert accounts(loaded) == {"used": 1, "non-resident": 2}


def test_an_id_is_one_death_across_files_but_not_across_years():
    files = {
        "deaths_1.csv": line_list({}),
        "deaths_2.csv": line_list({}, {"SFN": "2023000001", "DOD": "03/14/2022"}),
        "deaths_3.csv": line_list({"AGE": "50"}),
    }
    loaded = load(contents=files)
    assert accounts(loaded) == {"used": 2, "repeated id": 2}
    assert loaded.rows("year_to, age", where=EVERYONE) == [(2022, 70), (2023, 50)]


@pytest.mark.parametrize("home", ["CT", ["CT", "MA"]])
def test_connecticuts_code_is_not_the_one_for_unknown(home):
    assert accounts(load({"ST": "09", "CO": "110"}, residents_of=home)) == {"used": 1}


def test_only_a_number_is_an_id():
    ids = [".", ".", "PENDING", "PENDING", "0123", "123.0"]
    assert accounts(load(*({"SFN": each} for each in ids))) == {"used": 5, "repeated id": 1}
    assert "line 2: the id" in refusal({"SFN": "2.02349E+11"})
    assert "line 2: the id" in refusal(*[{"SFN": "7"}] * 11)


def test_a_tract_must_lie_in_the_county_that_the_extract_is_for():
    rows = [{"GEO": tract} for tract in ("49035100100", "49049000102", "16001000100", "")]
    loaded = load(*rows, state=None, county=None, area="GEO", residents_of="49035")
    assert accounts(loaded) == {"used": 2, "non-resident": 2}
    assert "there is no county" in refusal({}, county=None, residents_of="49035")


def test_a_date_that_lost_its_leading_zero():
    born = {"column": "DOB", "format": "%m%d%Y"}
    assert ages(load({"DOB": "1151958"}, age=None, date_of_birth=born)) == [(65, 1)]


def test_monthly_files_and_stray_deaths_make_no_whole_year():
    def month(year, number, deaths):
        return line_list(*[{"DOD": f"{year}-{number:02}"}] * deaths)

    files = {f"deaths_{n}.csv": month(2023, n, 20 + n) for n in range(1, 10)}
    loaded = load(contents=files | {"deaths_0.csv": month(2022, 12, 2)}, id=None)
    assert accounts(loaded) == {"partial year": 227}


@pytest.mark.parametrize("cell", [{"SEX": "Ann Example"}, {"AGE": "04JAN1950"}])
def test_a_stray_cell_is_not_quoted(cell):
    assert "like" in refusal(*[{}] * 30, cell)


def test_a_set_of_contributing_causes_needs_their_columns():
    causes = [
        ("X42", "T40.4", ""),
        ("X42", "I10", "t401"),
        ("X44", "T436", ""),
        ("I219", "T404", ""),
    ]
    rows = [dict(zip(["UC", "C1", "C2"], codes, strict=True)) for codes in causes]

    def found(**changes):
        loaded = load(*rows, icd10="UC", **changes)
        return dict(loaded.rows("cause, value", "cause_deaths", "cause = cause_list and value > 0"))

    assert found() == {"Drug overdose": 3}
    assert found(contributing=["C1", "C2"]) == {
        "Drug overdose": 3,
        "Opioid overdose": 2,
        "Synthetic opioid overdose": 1,
    }


@pytest.mark.parametrize(
    ("row", "changes", "message"),
    [
        ({}, {"countie": "CO"}, 'extract 1: the key "countie" is unknown. Did you mean county?'),
        ({}, {"sex": None}, "there is no sex. Add one."),
        ({}, {"icd10": "ACME"}, 'deaths.csv has no column "ACME", which lifetab.yml, extract 1'),
        ({}, {"files": "other*"}, 'no file in the input folder matches "other*"'),
        ({}, {"sex": {"column": "SEX", "values": {1: "m"}}}, '"m" is unknown. Write male, female'),
        ({"SEX": "3"}, {}, 'line 3 (2 rows): SEX is "3", which lifetab.yml does not map. Add it'),
        ({"TYPE": "4"}, {}, "Add it to the units of age"),
        ({"DOD": "02/30/2023"}, {}, 'line 3 (2 rows): DOD is like "##/##/####"'),
        ({}, {"residents_of": "NV"}, "every record is left out (non-resident)"),
        ({"ST": "ZZ"}, {"residents_of": None}, "give residents_of"),
    ],
)
def test_a_fault_names_its_place_and_its_cure(row, changes, message):
    assert message in refusal({}, row, row, **changes)


@pytest.mark.parametrize("field", ["sex", "age", "icd10", "date_of_death", "year", "hispanic"])
@pytest.mark.parametrize("column", ["NAME", "SFN"])
def test_a_column_that_is_mapped_by_mistake_is_not_quoted(field, column):
    assert not re.search(r"Name\d|202300", refusal({}, {}, **{field: column}))


def test_by_default_a_fault_does_not_count_its_rows():
    assert "line 3: SEX" in refusal({}, {"SEX": "3"}, disclosure="auto")


def test_a_database_is_only_read(tmp_path):
    path = tmp_path / "registry.duckdb"
    with duckdb.connect(path) as database:
        database.execute("create table deaths as select 1")
    files = {"registry.duckdb": path.read_bytes()}
    changes = {"files": None, "database": "registry.duckdb"}
    mapping = {key: value for key, value in (MAPPING | changes).items() if value}
    for table, message in (("deaths", 'has no column "DOD"'), ("other", "has no such table")):
        text = yaml.safe_dump({"extracts": [mapping | {"table": table}]})
        with pytest.raises(InputError, match=message):
            Loaded(files | {"lifetab.yml": text})


def test_a_damaged_mapping_gives_no_traceback():
    chance, text = (
        random.Random(0),
        yaml.safe_dump({"extracts": [MAPPING]}, default_flow_style=None),
    )
    marks = [*"{}[]:,-\"'*&!%#\n ", "format: '%Q'", "values", "null", "id: [a]", "\0"]
    refused = 0
    for _ in range(30):
        at = chance.randrange(len(text))
        damaged = text[:at] + chance.choice(marks) + text[at + chance.randrange(4) :]
        try:
            Loaded({"lifetab.yml": damaged, "deaths.csv": line_list({})})
        except InputError:
            refused += 1
    assert refused > 15


def test_the_draft_of_a_real_registrys_layout_gives_the_expected_tables(
    real_data, tmp_path, capsys
):
    case = real_data.parent / "cases/registry-extract/in"
    if not case.is_dir():
        pytest.skip("there is no folder of cases beside LIFETAB_DATA")
    for path in case.iterdir():
        shutil.copyfile(path, tmp_path / path.name)
    assert cli.main(["check", str(tmp_path)]) == 1
    printed = capsys.readouterr().out
    draft = printed[printed.index("extracts:") :]
    assert all("# " in line for line in draft.strip().splitlines()[2:])

    (tmp_path / "lifetab.yml").write_text(draft)
    result = compute(tmp_path)
    records = result["record_accounts"].set_index("outcome").records.to_dict()
    assert records == {"used": 602, "repeated id": 1, "non-resident": 6}
    tables = result["life_expectancy"].query(
        "age == 0 and sex == 'total' and table_type == 'abridged'"
    )
    assert tables.ex.tolist() == pytest.approx([79.12, 78.90], abs=0.005)
