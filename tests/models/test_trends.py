"""One series over time. Each state stands for one kind of input."""

import pytest

from lifetab.demo.plain import ABRIDGED, TEN_YEARS
from tests.support.series import build, counts

GRIDS = (ABRIDGED, TEN_YEARS, (0, 1, 5, *range(10, 81, 10)), (0, 1, *range(15, 76, 15), 85))


def years(area, *periods, grid=ABRIDGED, **columns):
    return [counts(grid, area=area, year=period, **columns) for period in periods]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    black = {"population_group": "nh_black"}
    rows = [
        *years("OH", 2010, 2011, 2014, "2005-2009", "2000-2004"),
        *(counts(grid, area="HI", year=2010 + index) for index, grid in enumerate(GRIDS)),
        *(counts(TEN_YEARS, area="UT", year=year, vintage=year) for year in (2020, 2021)),
        counts(TEN_YEARS, area="UT", year=2022, vintage=2021),
        *years("TX", 2016, 2017, race_basis="bridged", **black),
        *years("TX", 2018, race_basis="single", **black),
    ]
    return build(tmp_path_factory.mktemp("trends"), rows, select="trends")


def trend(connection, state, period_years=1):
    query = "from trends where area_name = ? and period_years = ? and age = 0 order by year"
    return connection.execute(query, [state, period_years]).df()


def test_a_missing_year_stays_missing_and_starts_a_segment(built):
    rows = trend(built, "Ohio")
    assert rows[["year", "years_missing_before", "segment"]].to_numpy().tolist() == [
        [2010, 0, 1],
        [2011, 0, 1],
        [2014, 2, 2],
    ]
    assert set(rows["table_type"]) == {"complete"} and rows["break_reason"].isna().all()


def test_pooled_periods_are_a_trend_of_their_own(built):
    rows = trend(built, "Ohio", period_years=5)
    assert list(rows["period"]) == ["2000-2004", "2005-2009"] and list(rows["segment"]) == [1, 1]


def test_the_same_rates_give_a_flat_trend_whatever_their_age_groups(built):
    rows = trend(built, "Hawaii")
    assert set(rows["table_type"]) == {"complete"} and set(rows["segment"]) == {1}
    assert rows["ex"].tolist() == pytest.approx([rows["ex"][0]] * 4, abs=0.1)


def test_a_new_vintage_and_a_repeated_population_are_no_break(built):
    rows = trend(built, "Utah")
    assert list(rows["segment"]) == [1, 1, 1]
    assert not rows["caution"].str.contains("repeats|vintage").any()


def test_two_race_bases_are_a_break(built):
    rows = trend(built, "Texas")
    assert list(rows["segment"]) == [1, 1, 2]
    assert "bridged" in rows["break_reason"][2] and not rows["is_comparable"][2]
