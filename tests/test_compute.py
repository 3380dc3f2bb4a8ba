"""`lifetab.compute`, and the forms in which the same deaths can come."""

import re

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import lifetab
from lifetab import PROJECT_DIR, scratch
from lifetab.demo import plain, records, simulate
from tests.support.schedules import counts

MARTS = ["life_tables", "life_expectancy", "cause_shares"]


@pytest.fixture(scope="module")
def county():
    simulation = simulate({"49005": 130_000}, [2022])
    people = plain.by_age(simulation.keys, plain.ABRIDGED, population=simulation.population)
    return records.deaths(simulation), people


@pytest.fixture(scope="module")
def expected(county):
    deaths, people = county
    return lifetab.compute([deaths.drop(columns="contributing"), people])


@pytest.mark.parametrize("form", ["csv", "xlsx", "parquet", "duckdb", "fixed width"])
def test_the_same_deaths_in_any_form_give_the_same_marts(county, expected, form, tmp_path):
    deaths, people = county
    extract = records.as_registry(deaths)
    typed = extract.assign(DOD=deaths.date, COUNTYC=5)
    mapping = records.MAPPING.replace("true", "false").replace("csv", form)
    path = tmp_path / f"registry.{form}"
    if form == "fixed width":
        path.write_bytes(records.as_fixed_width(deaths, at_29="UT", at_35="005", at_489="01"))
    elif form == "duckdb":
        with duckdb.connect(path) as database:
            database.from_df(typed).create("deaths")
        mapping = mapping.replace("files:", "table: deaths\n    database:")
    elif form == "csv":
        extract.to_csv(path, index=False)
    else:
        (typed.to_excel if form == "xlsx" else typed.to_parquet)(path, index=False)
    if form != "fixed width":
        (tmp_path / "lifetab.yml").write_text(mapping)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}

    result = lifetab.compute([tmp_path, people])
    for mart in MARTS:
        # The data frame has no race basis and no contributing causes.
        found, wanted = (
            marts[mart].drop(columns="race_basis", errors="ignore") for marts in (result, expected)
        )
        if mart == "cause_shares":
            found = found[~found.cause_list.str.contains("pioid")].reset_index(drop=True)
        pd.testing.assert_frame_equal(found, wanted, atol=1e-9)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_every_kind_of_table_gives_what_its_file_does(tmp_path):
    frames = [counts("OH", year, size=1e4) for year in (2019, 2020, 2021)]
    frames[0]["deaths"] = frames[0].deaths.astype(object).mask(frames[0].deaths < 14, "Suppressed")
    pd.concat(frames).to_csv(tmp_path / "counts.csv", index=False)
    built = scratch.build(tmp_path, {"pool_years": 3}, "life_expectancy")
    tables = [
        frames[0].set_index(["year", "age"]),
        pl.from_pandas(frames[1]).cast({"sex": pl.Categorical}),
        pa.table(frames[2]),
    ]
    pd.testing.assert_frame_equal(
        lifetab.compute(tables, pool_years=3)["life_expectancy"],
        built.sql("from life_expectancy order by table_id, age").df(),
    )


def test_strict_disclosure_holds_and_rounds_the_account(tmp_path):
    records.write_registry(tmp_path, simulate({"49005": 130_000}, [2022]))
    result = lifetab.compute(tmp_path, disclosure="strict")
    assert result["life_tables"].empty
    accounts = result["record_accounts"].set_index("outcome")
    assert accounts.records["used"] % 5 == 0
    assert "repeated id" not in accounts.index
    assert "repeated id" in set(lifetab.compute(tmp_path)["record_accounts"].outcome)


@pytest.mark.parametrize(
    ("inputs", "settings", "message"),
    [
        (counts("OH").assign(deaths=-5), {}, "data frame 1, line 1"),
        ([counts("OH"), counts("OH", level=2)], {}, "data frame 2, line 1 give different deaths"),
        (counts("OH").drop(columns="population"), {}, "No life table can be made"),
        (counts("OH"), {"pool_year": 2}, "did you mean pool_years"),
        ("no such file", {}, "does not exist"),
        ({"year": [2020]}, {}, "Input 1 is a dict"),
    ],
)
def test_bad_input_is_refused_as_in_a_build(inputs, settings, message):
    with pytest.raises(lifetab.LifetabError, match=message):
        lifetab.compute(inputs, **settings)


def test_the_example_in_the_manual_gives_what_it_says():
    text = (PROJECT_DIR / "docs/notebooks.md").read_text(encoding="utf-8")
    code, shown = re.search(r"```python\n(.*?)  # ([\d.]+)\n```", text, re.DOTALL).groups()
    *setup, last = code.splitlines()
    names = {}
    exec("\n".join(setup), names)
    assert eval(last, names) == pytest.approx(float(shown), abs=0.05)


def test_counts_that_allow_no_table_still_give_their_rate():
    total = {"year": [2020], "area": "OH", "age": "all", "deaths": 1200, "population": 100_000}
    result = lifetab.compute(pd.DataFrame(total))
    assert result["mortality_rates"][["measure", "value"]].to_numpy().tolist() == [
        ["crude_rate", 1200]
    ]
    with pytest.raises(lifetab.LifetabError, match="No life table can be made"):
        result["life_expectancy"]
