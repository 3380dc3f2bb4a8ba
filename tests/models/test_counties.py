"""Modelled tables, carried populations, comparisons and groupings, on made-up counties."""

import numpy as np
import pandas as pd
import pytest

from lifetab.engine.expectations import check_model
from lifetab.engine.project import project
from tests.support.schedules import build, counts, query

MARTS = ["area_comparisons", "inequality", "rankings", "adjustments", "coverage", "warnings"]
MARTS += ["decomposition_by_age"]
# Delaware's three counties: people a year of age, and the level of their death rates.
DELAWARE = {"10001": (4e4, 1.2), "10003": (6e4, 1.0), "10005": (1e5, 0.8)}
POOLED = "2019-2021"


def public_files(code, size, level):
    """As the public files are: no infant deaths, and 0-4 and 85+ only in a census from 2020."""
    rows = counts(code, POOLED, size=3 * size, level=level)[1:]
    rows.loc[rows["age"].isin(["1-4", "85+"]), "population"] = np.nan
    ages = [0, *range(5, 90, 5)]
    census = [counts(code, year, size=size, ages=ages, vintage=2021) for year in (2020, 2021)]
    return rows, pd.concat(census).drop(columns="deaths")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    deaths, census = zip(*(public_files(c, *own) for c, own in DELAWARE.items()), strict=True)
    whole = [counts("DE", POOLED, size=3 * n, level=level) for n, level in DELAWARE.values()]
    state = whole[0].assign(**sum(rows[["deaths", "population"]] for rows in whole))
    state.loc[state["age"] == "85+", "population"] *= 1.05
    towns = [
        counts(name, POOLED, size=size, level=level, parent_area="DE")[ages]
        for name, size, level, ages in [
            ("Hamlet", 10, 1, np.s_[:]),
            ("Typo", 3000, 1, np.s_[1:]),
            ("No old", 3000, 1, np.s_[:-1]),
            ("No deaths", 25, 0, np.s_[:]),
            ("Old only", 3000, 1, np.s_[10:]),
        ]
    ]
    towns[1].loc[towns[1]["age"] == "40-44", "deaths"] *= 100
    index = pd.DataFrame({"area": list(DELAWARE), "poverty": [30, 20, 10]})
    settings = {"quantile_groups": {"poverty": 2}, "covariates": ["Poverty"]}
    files = {"deaths": [*deaths, state], "census": census, "towns": towns, "index": [index]}
    return build(tmp_path_factory.mktemp("counties"), settings, MARTS, **files)


def test_every_new_step_passes_its_checks(built):
    folders = {"areas", "small_areas", "series", "modelled", "comparisons"}
    present = set(query(built, "select table_name from duckdb_tables()")["table_name"])
    names = [n for n, path in project().models.items() if path.parent.name in folders]
    assert [fault for n in present.intersection(names) for fault in check_model(built, n)] == []


def test_a_carried_population_is_held_to_the_state_and_logged(built):
    oldest = query(
        built,
        "select area_key, value from int_counts inner join int_series_keys using (series_id) "
        "where year_from < year_to and measure = 'population' and age = 85",
    ).set_index("area_key")["value"]
    for code, (size, _) in DELAWARE.items():
        assert oldest[code] == pytest.approx(oldest["10"] * size / 2e5, rel=1e-4)
    kinds = query(built, "select kind from adjustments where area_code = '10001'")["kind"]
    assert {"population_carried", "infant_population_split", "age_borrowed"} <= set(kinds)


def test_counties_without_infants_are_modelled_near_their_full_counts(built, tmp_path):
    full = [counts(code, POOLED, size=3 * n, level=level) for code, (n, level) in DELAWARE.items()]
    for rows in full:
        rows.loc[rows["age"] == "85+", "population"] *= 1.05
    direct = build(tmp_path, {}, "int_corrected_tables", counts=full)
    sql = "select life_table.ex[1] as ex from int_corrected_tables where table_id ~ '.*_100.*cted'"
    expected = query(direct, f"{sql} order by table_id")["ex"]
    sql = "from life_expectancy where area_type = 'county' and age = 0 order by area_code"
    found = query(built, sql)
    assert set(found["table_type"]) == {"modelled"} and found["is_preferred"].all()
    np.testing.assert_allclose(found["ex"], expected, atol=0.25)


def test_what_all_share_is_a_warning_and_what_one_lacks_its_caution(built):
    sql = "select area_code, caution from life_expectancy where table_type = 'modelled'"
    cautions = query(built, sql).dropna().drop_duplicates().set_index("area_code")["caution"]
    assert list(cautions.index) == ["No old"] and "ages 85+" in cautions["No old"]
    [message] = query(built, "from warnings where kind = 'missing_ages'")["message"]
    assert "3 modelled tables" in message and "age 0" in message


def test_only_the_interval_withholds_but_wrong_or_scant_counts_get_no_table(built):
    sql = "select area_code, reason from coverage where table_type = 'modelled'"
    reasons = query(built, sql).set_index("area_code")["reason"]
    assert pd.isna(reasons["Hamlet"])
    assert "far more deaths at ages 40-44" in reasons["Typo"]
    assert "nobody died" in reasons["No deaths"]
    assert reasons["Old only"] == "deaths are missing at ages under 45"


def test_verdicts_allow_for_the_overlap_and_their_ages_add_up(built):
    rows = query(
        built,
        "select own.*, tables.se_ex, (select sum(contribution) from decomposition_by_age "
        "where to_table_id = own.table_id and from_table_id = parent_table_id) as by_age "
        "from area_comparisons as own inner join life_expectancy as tables using (table_id, age) "
        "where own.area_type = 'county' and age = 0 order by own.area_code",
    )
    assert list(rows["verdict"]) == ["lower", "lower", "higher"]
    np.testing.assert_allclose(rows["share_of_parent"], [0.2, 0.3, 0.5], atol=1e-4)
    np.testing.assert_allclose(rows["by_age"], rows["difference"])
    assert (rows["se_difference"] < rows["se_ex"]).all()
    assert rows[["compared_count", "different_count"]].eq(3).all(axis=None)
    np.testing.assert_allclose(rows["chance_count"], 0.15)


def test_chance_alone_gives_one_verdict_in_twenty_however_large_the_part(tmp_path):
    rng, files = np.random.default_rng(3), []
    for name in range(300):
        parts = [
            counts(f"Part {name}", size=8000, parent_area=f"Whole {name}"),
            counts("", size=4000),
        ]
        for part in parts:
            part["deaths"] = rng.poisson(part["deaths"])
        sums = sum(part[["deaths", "population"]] for part in parts)
        files += [parts[0], parts[0].assign(area=f"Whole {name}", parent_area=None, **sums)]
    settings = {"smoothing": False, "complete_min_person_years": 1e9}
    connection = build(tmp_path, settings, "area_comparisons", counts=files)
    rows = query(connection, "from area_comparisons where table_type = 'abridged' and age = 0")
    assert len(rows) == 300
    assert 0.9 < (rows["difference"] / rows["se_difference"]).std() < 1.1
    assert 0.02 < (rows["verdict"] != "no different").mean() < 0.09


def test_quantiles_have_equal_population_and_borrow_the_infant_rate(built):
    members = query(built, "from int_regions where region_name is not null order by area_key")
    assert list(members["grouping_order"]) == [2, 2, 1]
    sql = "select area_key, deaths / population as rate from (select * exclude (deaths) from "
    sql += "int_series) inner join int_abridged_counts using (series_id) where age = 0"
    rates = query(built, sql).set_index("area_key")["rate"]
    assert rates["custom:poverty, group 1 of 2"] == pytest.approx(rates["10"])
    assert len(query(built, "from adjustments where kind = 'infant_deaths_borrowed'"))
    [row] = query(built, "from inequality").itertuples()
    assert row.slope_index_upper < 0


def test_the_slope_index_is_the_weighted_regression(demo_work):
    regions = query(
        demo_work,
        "from int_tables where grouping = 'Demo income' and is_preferred "
        "and period = '2021' and sex = 'total' order by grouping_order",
    )
    share = regions["person_years"] / regions["person_years"].sum()
    slope, _ = np.polyfit(share.cumsum() - share / 2, regions["ex_at_birth"], 1, w=share**0.5)
    [row] = query(demo_work, "from inequality where period = '2021' and sex = 'total'").itertuples()
    assert (row.region_count, row.slope_index) == (3, pytest.approx(slope))
    assert row.gap == regions["ex_at_birth"].iloc[-1] - regions["ex_at_birth"].iloc[0]


def test_a_population_is_carried_one_year_and_no_more(tmp_path):
    deaths, census = public_files("49035", 1e4, 1)
    files = {"deaths": [deaths.assign(year="2018-2021")], "census": [census]}
    connection = build(tmp_path, {}, "int_carried_populations", **files)
    assert connection.sql("from int_carried_populations").fetchall() == []


def test_counties_that_lack_the_oldest_ages_do_not_seem_to_have_lost_deaths(tmp_path):
    counties = [counts(code, size=1e4)[1:-1] for code in DELAWARE]
    connection = build(tmp_path, {}, "int_built_tables", counts=[*counties, counts("DE", size=3e4)])
    tables = query(connection, "from int_built_tables where area_type = 'county'")
    assert len(tables) == 3 and tables["caution"].isna().all()
    sql = "select distinct skip_reason from int_series where area_type = 'county'"
    assert connection.sql(sql).fetchall() == [
        ("deaths are missing at ages under 1, and 85 and over",)
    ]
