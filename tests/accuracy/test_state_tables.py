"""The state tables against the official ones. Run with -s to see the figures."""

import io
import re
from contextlib import chdir, redirect_stdout
from unittest.mock import Mock, patch

import pandas as pd
import pytest

from lifetab import scratch
from lifetab.cli import main
from lifetab.commands import backtest, calibrate
from lifetab.published import open_published
from tests.accuracy.conftest import MODELS, against_rounded, at_birth
from tests.support import STATE_FILES, gather

OFFICIAL = "published/state_2018_2020_qx.csv"
BIRTHS = STATE_FILES[1]


@pytest.fixture(scope="module")
def official_input(real_data, tmp_path_factory):
    return gather(real_data, tmp_path_factory.mktemp("official"), *STATE_FILES, OFFICIAL)


@pytest.fixture(scope="module")
def backtested(official_input, tmp_path_factory):
    """One run of the command: its folder, what it printed, and the errors behind that."""
    folder, printed = tmp_path_factory.mktemp("backtest"), io.StringIO()
    summary = Mock(wraps=backtest.summary)
    with patch.object(backtest, "summary", summary), chdir(folder), redirect_stdout(printed):
        assert main(["backtest", str(official_input), "--vars", "{shipped_ratios: false}"]) == 0
    return folder, printed.getvalue(), *summary.call_args.args


@pytest.fixture(scope="module")
def errors(backtested):
    return backtested[2]


def describe(name, error):
    size = error.abs()
    print(f"{name}: bias {error.mean():+.4f}, mean {size.mean():.4f}, worst {size.max():.3f}")
    return size


def test_working_ages_match_and_medicare_makes_a_round_trip(official_input, real_data):
    built = scratch.build(official_input, select=[*MODELS, "int_tables"])
    # Treated as a part of itself would be, a state gives its own figure back.
    error = built.sql(
        "select life_table.ex[1] - ex_at_birth as error from int_corrected_tables "
        "inner join int_tables using (series_id) where is_graduated"
    ).df()["error"]
    assert len(error) == 624 and describe("corrected", error).mean() < 0.02

    gaps = built.execute(
        "select max(abs(ours.qx - official.qx)) as gap from int_death_rates as ours "
        "inner join stg_official_tables as official using (series_id, age) "
        "where age between 30 and 65 group by series_id"
    ).df()["gap"]
    print(f"q at 30-65 within 1e-5 in {(gaps <= 1e-5).sum()} of {len(gaps)} tables")
    assert len(gaps) == 306 and (gaps <= 1e-5).sum() >= 300

    # No Medicare counts are public. These are backed out of the official tables, so this shows
    # that the route undoes its own inverse, and that the rest of the table and its variance hold.
    built.execute("""
        insert into raw.medicare by name
        with rates as (
            select
                official.*, official.qx / (1 - official.qx / 2) as rate,
                greatest(85 - age, 0) / 20 as weight,
                (rate - weight * coalesce(vital_rate, 0)) / (1 - weight) as medicare_rate,
                coalesce(vital.population, series.open_population * exp((85 - age) / 7) / 7)
                    as enrolled
            from stg_official_tables as official
            inner join int_complete_series as series using (series_id)
            left join int_vital_rates as vital using (series_id, age)
            where year = 2020 and age between 66 and 99
        )
        select
            file_id, line, year as year_from, year as year_to, area_key, sex, population_group,
            age, age + 1 as age_end, false as is_provisional, false as is_partial,
            'exact' as status, measure,
            enrolled * if(measure = 'medicare_deaths', medicare_rate, 1) as value,
            value as lower, value as upper
        from rates, (values ('medicare_deaths'), ('medicare_population')) as measures (measure)
    """)
    scratch.run(built, MODELS)
    tables = at_birth(built).query("old_age_method == 'medicare'")
    official = built.execute("select series_id, ex from stg_official_tables where age = 0").df()
    both = tables.merge(official, on="series_id", suffixes=("", "_official"))
    assert len(both) == 102
    assert describe("round trip", both["ex"] - both["ex_official"]).mean() < 0.02
    rounded = against_rounded(tables, real_data, 2020)
    se_gap = (rounded["se_ex"] / rounded["SE"] - 1).abs().median()
    print(f"round trip: the standard error is {se_gap:.2%} off in the median table")
    assert se_gap < 0.02


def test_the_vital_route(errors):
    rows = errors.query("old_age_method == 'vital' and age == 0")
    assert len(rows) == 306
    assert describe("vital", rows["error"]).mean() < 0.45


@pytest.mark.parametrize("year", [2019, 2020])
def test_calibrated_from_the_years_before(errors, year):
    rows = errors.query("old_age_method == 'calibrated' and age == 0 and year == @year")
    size = describe(f"calibrated {year}", rows["error"])
    assert len(rows) == 102 and size.mean() <= 0.032 and size.max() <= 0.3


def test_bands_cover_the_years_that_did_not_set_them(errors):
    covered = []
    for year in (2018, 2019, 2020):
        bands = calibrate.error_bands(errors[errors["year"] != year])
        held_out = errors.query("old_age_method == 'calibrated' and age == 0 and year == @year")
        rows = pd.merge_asof(
            held_out.sort_values("person_years"),
            bands.astype({"population_from": float, "age": held_out["age"].dtype}).sort_values(
                "population_from"
            ),
            left_on="person_years",
            right_on="population_from",
            by=["old_age_method", "age"],
        )
        covered.append((rows["error"].abs() <= rows["half_width"]).mean())
    print("coverage of held-out years:", *(f"{share:.1%}" for share in covered))
    assert all(0.85 <= share <= 0.97 for share in covered)


@pytest.mark.slow
def test_2021_across_vintages_from_official_tables_and_census_files(build_real, real_data):
    built = build_real(*STATE_FILES, OFFICIAL, "census/state_syasex/*2021*", shipped_ratios=False)
    rows = against_rounded(at_birth(built), real_data, 2021)
    assert describe("2021", rows["error"]).mean() <= 0.045
    assert abs(rows["error"].mean()) < 0.03


def test_2021_from_the_exports_alone(real_output, real_data):
    with open_published(real_output) as published:
        tables = published.execute(
            "select *, year as year_to from life_expectancy "
            "where table_type = 'complete' and age = 0"
        ).df()
    rows = against_rounded(tables, real_data, 2021)
    size = describe("2021, shipped ratios", rows["error"])
    covered = (size <= rows["expected_error"]).mean()
    print(f"2021 lies within expected_error in {covered:.1%} of tables")
    assert set(rows["old_age_method"]) == {"calibrated"}
    assert size.mean() <= 0.05 and 0.85 <= covered <= 0.97


@pytest.mark.slow
def test_a_vintage_that_is_not_shipped_needs_only_its_census_file(build_real):
    built = build_real("wonder/state/final_2023_*", BIRTHS, "census/state_civilian/*2023*")
    shipped = at_birth(built).set_index("table_id")["ex"]
    built.execute("delete from vintage_levels where vintage = 2023")
    scratch.run(built, MODELS)
    tables = at_birth(built).set_index("table_id")
    assert tables["is_vintage_corrected"].all()
    assert (tables["ex"] - shipped).abs().max() < 1e-3


def test_2022_from_exports_with_absent_rows_and_civilian_populations(build_real):
    built = build_real("wonder/state/both_sexes_*", "census/state_civilian/*2022*", BIRTHS)
    ours = at_birth(built).query("year_to == 2022").set_index("area_name")["ex"].to_dict()
    print("2022:", {name: round(ex, 2) for name, ex in ours.items()})
    # Table C of NCHS's U.S. State Life Tables, 2022.
    assert ours == pytest.approx({"California": 79.3, "Hawaii": 80.0, "Mississippi": 72.6}, abs=0.2)
    warnings = dict(built.execute("select kind, message from int_input_warnings").fetchall())
    assert "under 17 and from 65" in warnings["civilian_population"]


def test_a_partial_year_is_skipped(build_real):
    built = build_real("wonder/state/provisional_*age10*")
    reasons = built.execute("select distinct skip_reason from int_series where year_to = 2023")
    assert reasons.fetchall() == [("the deaths cover only part of the year",)]


def test_the_backtest_command_prints_each_route_and_publishes_nothing(backtested):
    folder, printed, _ = backtested
    assert re.search(r"calibrated +state +2020 +102 +-?0\.00\d +0\.02\d", printed)
    assert re.search(r"vital +state +2020 +102 +0\.[34]", printed)
    assert not list(folder.iterdir())
