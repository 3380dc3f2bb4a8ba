"""One series over time. Each state stands for one kind of input."""

import pytest

from lifetab import scratch
from lifetab.demo.plain import ABRIDGED, TEN_YEARS
from tests.support.series import build, counts

TO_75 = (0, 1, *range(5, 76, 10))
ODD_TENS = (0, 1, 5, *range(10, 81, 10))


def years(area, *periods, grid=ABRIDGED, **columns):
    return [counts(grid, area=area, year=period, **columns) for period in periods]


@pytest.fixture(scope="module")
def built(tmp_path_factory):

    rows = [
        *years("OH", 2010, 2011, 2014, "2005-2009", "2000-2004"),
        *years("HI", 2010, 2012),
        *years("HI", 2011, grid=TEN_YEARS),
        *years("ID", 2010, grid=TEN_YEARS),
        *years("ID", 2011, grid=TO_75),
        *years("ME", 2010, grid=TEN_YEARS),
        *years("ME", 2011, grid=ODD_TENS),
        *years("VT", 2010),
        *years("VT", 2011, grid=TEN_YEARS),
        *(counts(area="TX", year=year, vintage=year) for year in (2019, 2020, 2021)),
        *(counts(TEN_YEARS, area="UT", year=year, vintage=year) for year in (2020, 2021)),
        counts(TEN_YEARS, area="UT", year=2022, vintage=2021),
    ]
    folder = tmp_path_factory.mktemp("trends")
    return build(folder, rows, select=["trends", "life_expectancy"])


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
    preferred = "from life_expectancy where area_name = 'Hawaii' and age = 0 and is_preferred"
    assert built.sql(preferred).df()["ex"].std() > 0.05
    rows = trend(built, "Hawaii")
    assert set(rows["table_type"]) == {"abridged"} and rows["break_reason"].isna().all()
    assert list(rows["is_regrouped"]) == [True, False, True]
    assert rows["ex"].std() < 1e-9 and rows["se_ex"].std() < 1e-9


def test_a_trend_closes_at_the_earliest_open_group(built):
    rows = trend(built, "Idaho")
    assert set(rows["age_groups"]) == {"10-year groups to 75+"} and rows["ex"].std() < 1e-9


def test_age_groups_that_share_too_few_edges_are_a_break(built):
    rows = trend(built, "Maine")
    assert not rows["is_regrouped"].any()
    assert "different age groups" in rows["break_reason"][1] and not rows["is_comparable"][1]


def test_a_change_of_population_basis_is_named_on_its_year(built):
    corrected, plain = trend(built, "Texas"), trend(built, "Utah")
    assert list(corrected["break_reason"].notna()) == [False, False, True]
    assert "different census" in corrected["break_reason"][2] and corrected["is_comparable"][2]
    assert "Census vintages" in plain["break_reason"][1]
    assert "earlier year" in plain["break_reason"][2]
    assert list(plain["segment"]) == [1, 2, 3]


def test_a_type_with_one_method_beats_one_that_changes(built):
    built.execute("begin")
    change = "update int_built_tables set old_age_method = ? where table_id = ?"
    for route, kind, reason in (("medicare", "complete", "to medicare"), ("vital", "abridged", "")):
        built.execute(change, [route, "2014_39_female_all_complete"])
        for model in ("int_trend_tables", "int_published_trends", "trends"):
            scratch.run_model(built, model)
        last = trend(built, "Ohio").fillna({"break_reason": ""}).iloc[-1]
        assert last["table_type"] == kind
        assert reason in last["break_reason"] and bool(reason) == bool(last["break_reason"])
    built.execute("rollback")


def test_a_restricted_table_gives_no_second_figure(built):
    assert trend(built, "Vermont")["is_regrouped"].any()
    built.execute("begin")
    built.execute(
        "update int_disclosure_gate set is_restricted = starts_with(table_id, '2011_50_')"
    )
    for model in ("int_published_expectancies", "int_published_trends", "trends"):
        scratch.run_model(built, model)
    rows = trend(built, "Vermont")
    built.execute("rollback")
    assert not rows["is_regrouped"].any() and rows["ex"][1] == round(rows["ex"][1], 2)
    assert "different age groups" in rows["break_reason"][1]
