"""Overlapping and incomplete sources: more true input never harms, and unknown is not zero."""

import numpy as np
import pandas as pd
import pytest

from lifetab.demo.plain import ABRIDGED, FIVE_YEARS, TEN_YEARS
from tests.readers.support import TEN_YEAR, wonder
from tests.support.series import DEATHS, POPULATION, build, column, counts, deaths_of, row

SMALL = {"deaths": DEATHS / 40, "population": POPULATION / 40}
"""About 80,000 people, with 0-9 deaths in each group under 25."""
TRUE_SMALL = counts(TEN_YEARS, area="39001", sex="total", **SMALL)
UTAH = [f"49{code:03}" for code in range(1, 58, 2)]


def hide(table, *ages):
    return table.assign(deaths=table["deaths"].mask(table["age"].isin(ages), "Suppressed"))


def without_small_rows(table):
    """The county as WONDER exports it by default, with no row for 0-9 deaths."""
    rows = [row for row in zip(TEN_YEAR, table["deaths"], strict=False) if row[1] > 9]
    assert len(rows) < len(table) - 2
    filters = ["States: Adams County, OH (39001)", "Year/Month: 2018"]
    return wonder(["Ten-Year Age Groups"], rows, filters, zeros=False, suppressed=False)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sources")
    (folder / "county.txt").write_text(without_small_rows(TRUE_SMALL))
    white = {"area": "IA", "population_group": "nh_white"}
    few = np.where(np.arange(101) == 7, 4, np.where(np.arange(101) // 5 == 1, 0, DEATHS))
    return build(
        folder,
        # Iowa: single race has no population at 85+.
        counts(TEN_YEARS, **white, race_basis="bridged"),
        counts(FIVE_YEARS, population=None, **white, race_basis="single"),
        counts(deaths=None, **white, race_basis="single").iloc[:-1],
        # Ohio: the same people in two databases, of which the newer has coarser ages.
        counts(race_basis="bridged"),
        counts(TEN_YEARS, race_basis="single"),
        # Maine: 5-9 is hidden for each sex, and exact for both.
        [hide(counts(deaths=few, area="ME", sex=sex), "5-9") for sex in ("male", "female")],
        counts(deaths=2 * few, population=None, area="ME", sex="total"),
        # Idaho: all ages, provisional, beside the final counts by age.
        counts(area="ID"),
        row(area="ID", age="all", deaths=DEATHS.sum() - 50, is_provisional="true"),
        # The county's population in 2018, and its true counts as 2019.
        [TRUE_SMALL.drop(columns="deaths").assign(year=2018), TRUE_SMALL],
        # Utah: its counties, and deaths of an unknown one.
        [counts(area=area, **SMALL) for area in UTAH],
        counts(area="49999", deaths=DEATHS / 50, population=None),
        [counts(area="North"), counts(area="Nowhere", deaths=DEATHS / 3, population=None)],
        select=["life_expectancy", "warnings", "coverage"],
    )


def tables(built, where):
    query = f"select table_type, ex, se_ex from life_expectancy where age = 0 and {where}"
    return built.execute(query).df().set_index("table_type")


def warning(built, kind):
    return " ".join(column(built, f"select message from warnings where kind = '{kind}'"))


def test_a_race_basis_that_makes_no_table_leaves_the_other_its_tables(built):
    assert column(built, "select race_basis from int_series where area_key = '19'") == ["bridged"]
    assert set(tables(built, "area_code = '19'").index) == {"abridged", "corrected"}
    assert "single race lacks its population at 85+" in warning(built, "race_basis_set_aside")


def test_a_coarser_file_does_not_displace_a_finer_one(built):
    assert set(deaths_of(built)) >= set(ABRIDGED)
    assert set(tables(built, "area_code = '39'").index) == {"abridged", "complete"}


def test_an_exact_count_beats_a_sum_of_hidden_ones_and_constrains_them(built):
    men, women, both = (
        deaths_of(built, f"2019_23_{sex}_all")[5] for sex in ("male", "female", "total")
    )
    assert both == 8
    assert men + women == pytest.approx(8)
    assert min(men, women) >= 1


def test_a_total_of_another_release_takes_no_table_away(built):
    pd.testing.assert_frame_equal(
        tables(built, "area_code = '16'").loc[["abridged"]],
        tables(built, "area_code = '39'").loc[["abridged"]],
    )


def test_absent_rows_follow_a_standard_age_pattern_and_widen_the_interval(built):
    hidden = deaths_of(built, "2018_39001_total_all")
    assert hidden[0] > 2 * hidden[1] > 0
    estimated, true = (
        tables(built, f"area_code = '39001' and year = {year}").loc["abridged"]
        for year in (2018, 2019)
    )
    assert abs(estimated.ex - true.ex) < estimated.se_ex
    assert estimated.se_ex > true.se_ex


def test_deaths_of_an_unknown_county_count_towards_the_state_alone(built):
    county, unknown = counts(**SMALL)["deaths"], counts(deaths=DEATHS / 50)["deaths"]
    state = deaths_of(built, "2019_49_female_all")
    assert [state[age] for age in ABRIDGED] == list(len(UTAH) * county + unknown)
    assert column(built, "select count(*) from coverage where area_code = '49999'") == [0]
    assert "3% of the deaths given by county for Utah" in warning(built, "unknown_county")


def test_deaths_that_reach_no_table_are_reported_with_their_share(built):
    message = "25% of the deaths given by custom area for 2019 reach no table: those of Nowhere."
    assert message in warning(built, "deaths_without_table")


def test_a_population_is_not_the_remainder_of_an_unlike_file(tmp_path):
    rows = counts(TEN_YEARS, sex="total")
    total = [(("Ohio", "39"), rows["deaths"].sum(), rows["population"].sum() + 200_000)]
    measures = ("Deaths", "Population")
    export = wonder(["State"], total, ["Year/Month: 2019"], measures=measures)
    (tmp_path / "total.txt").write_text(export)
    rows.loc[rows["age"] == "85+", "population"] = None
    built = build(tmp_path, rows, select="int_series")
    assert column(built, "select skip_reason from int_series") == [
        "population is missing at ages 85 and over"
    ]
