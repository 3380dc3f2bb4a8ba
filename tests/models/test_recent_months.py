"""Rolling life expectancy, nowcasts and excess deaths. Each state stands for one kind of input."""

import numpy as np
import pandas as pd
import pytest

from lifetab import scratch
from lifetab.commands import replay
from lifetab.engine import settings
from lifetab.errors import LifetabError
from tests.support.months import BASELINE, by_month, shares, year_of, years_of
from tests.support.schedules import TEN_YEAR, build, counts, query

MARTS = ["rolling_life_expectancy", "nowcasts", "excess_deaths", "life_expectancy", "warnings"]
GATE = "int_disclosure_gate"
OLDEST = counts("NJ")["population"].iloc[-1]
WAVE = (1, 1, 1, *[1.2] * 9)


def exported(area, as_of, levels):
    return by_month(counts(area, 2020), levels).assign(is_provisional="true", data_as_of=as_of)


def small_state():
    """Poisson months, hidden under ten as WONDER hides them, beside their exact yearly sums."""
    random = np.random.default_rng(1)
    for year in (2018, 2019):
        yearly = counts("VT", year, size=8_000)
        months = by_month(counts("VT", year))
        months["deaths"] = random.poisson(months["deaths"] * 0.008)
        yield yearly.assign(deaths=months.groupby("age", sort=False)["deaths"].sum().to_numpy())
        is_small = months["deaths"].between(1, 9)
        yield months.assign(deaths=months["deaths"].astype(object).mask(is_small, "Suppressed"))


def without_young_deaths(rows):
    return rows.assign(
        deaths=rows["deaths"].mask((rows["age"] == "20-24") & (rows["month"] > 4), 0)
    )


def new_census():
    """A tenth of the oldest vanish with Vintage 2021, while deaths stay as they were."""
    rows = year_of("ID", 2021, (1,) * 9, vintage=2021)
    rows.loc[rows["age"] == "85+", "population"] *= 0.9
    return rows.assign(population=rows["population"].round())


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    ohio = [year_of("OH", year, level=0.99 ** (year - 2015)) for year in BASELINE]
    ohio.append(year_of("OH", 2020, WAVE, level=0.99**5))
    rows = pd.concat(ohio)
    window = rows[(rows["year"] * 12 + rows["month"]).between(2019 * 12 + 7, 2020 * 12 + 6)]
    summed = window.groupby("age", sort=False)["deaths"].sum().to_numpy()
    final = [
        *ohio,
        counts("IN", 2020).assign(deaths=summed),
        *years_of("CO"),
        year_of("CO", 2020, (1,) * 6),
        *years_of("UT"),
        year_of("UT", 2020, (1,) * 6, has_population=False),
        *years_of("NV"),
        year_of("NV", 2020, (1, 1, 1, 1, 1, 1, 0.4, 0)),
        *years_of("TX"),
        counts("TX", 2020).drop(columns="deaths"),
        *(year_of("ID", year, vintage=year) for year in range(2015, 2021)),
        new_census(),
        *(rows for sex in ("male", "female") for rows in years_of("ME", (2018, 2019), sex=sex)),
        year_of("HI", 2018, ages=TEN_YEAR),
        year_of("HI", 2019),
        counts("WY", 2019),
        year_of("WY", 2020, (1,) * 6),
        year_of("MT", 2020, (1,) * 6),
        *small_state(),
        # One sex stops; a stop runs on into the next year; a year of waves; a wrong population.
        *(rows for sex in ("male", "female") for rows in years_of("MA", [2019], sex=sex)),
        year_of("MA", 2020, (1,) * 8, sex="male"),
        year_of("MA", 2020, (*[1] * 6, 0.7, 0.7), sex="female"),
        *years_of("MN"),
        year_of("MN", 2020, (*[1] * 8, *[0.5] * 4)),
        year_of("MN", 2021, (0.7,) * 3),
        counts("NE", 2019),
        year_of("NE", 2020, (1.4, *[1] * 11)),
        year_of("NE", 2021, (1,) * 3),
        *years_of("NJ"),
        year_of("NJ", 2020, (1,) * 3).replace({"population": {OLDEST: 1.5 * OLDEST // 1}}),
        # A final year beside the months of an export in which reporting had stopped.
        *(counts("WA", year) for year in range(2015, 2021)),
        year_of("WA", 2021, (1,) * 3),
        counts("CT", 2019),
        year_of("CT", 2020, (1,) * 6).pipe(without_young_deaths),
        counts("AR", 2019),
        year_of("AR", 2020, (1,) * 6).query("month != 4"),
    ]
    # Texas lacks a twelfth of the month that ended 30 days before, and 3% of the one before that.
    late = (0.97, 0.92, 0.3)
    return build(
        tmp_path_factory.mktemp("months"),
        {"shipped_ratios": False},  # so that states and years differ only by their counts
        select=MARTS,
        final=final,
        stopped=[exported("WA", "2021-03-01", (*[1] * 8, *[0.3] * 4))],
        april=[exported("TX", "2020-04-30", (1, *late))],
        october=[exported("TX", "2020-10-30", (*[1] * 7, *late))],
    )


def one(connection, mart, state, where="true"):
    sql = f"from {mart} where area_name = ? and sex = 'total' and {where}"
    [row] = query(connection, sql, state).itertuples()
    return row


def table(connection, state, year):
    where = f"year = {year} and age = 0 and is_preferred"
    return one(connection, "life_expectancy", state, where)


def warning(connection, kind):
    return " ".join(query(connection, "from warnings where kind = ?", kind)["message"])


def test_twelve_months_to_december_are_the_years_figure(built):
    both = query(
        built,
        "select area_name, sex, year, tables.ex, rolling.ex as rolling_ex "
        "from rolling_life_expectancy as rolling inner join life_expectancy as tables "
        "using (area_name, sex) where end_month = make_date(year, 12, 1) and age = 0 "
        "and is_preferred",
    )
    assert len(both) == 6 + 6 * 5 + 6 + 3 * 2 + 2 + 2 + 3 + 1
    assert both["rolling_ex"].tolist() == pytest.approx(both["ex"].tolist(), abs=1e-9)


def test_a_window_across_two_years_is_the_table_of_its_summed_deaths(built):
    june = one(built, "rolling_life_expectancy", "Ohio", "end_month = '2020-06-01'")
    assert june.ex == pytest.approx(table(built, "Indiana", 2020).ex, abs=0.03)
    [direct] = query(
        built,
        "from int_recent_tables where timeline_id = '39_total_all' and year = 2020 and month = 6",
    ).itertuples()
    summed = one(built, "life_expectancy", "Indiana", "age = 0 and table_type = 'abridged'")
    assert (direct.direct_ex, june.se_ex) == pytest.approx((summed.ex, summed.se_ex), rel=1e-6)


def test_a_window_can_start_in_a_year_of_wider_age_groups(built):
    june = one(built, "rolling_life_expectancy", "Hawaii", "end_month = '2019-06-01'")
    assert june.ex == pytest.approx(table(built, "Hawaii", 2019).ex, abs=0.1)


def test_hidden_months_are_held_to_the_year_within_their_bounds(built):
    months = query(
        built, "from int_monthly_age_groups where timeline_id = '50_total_all' and age >= 0"
    )
    assert (~months["is_exact"]).sum() > 100
    assert months.loc[~months["is_exact"], "deaths"].between(1 - 1e-9, 9 + 1e-9).all()
    yearly = pd.concat(rows for rows in small_state() if "population" in rows)
    sums = months.groupby(["year", "age"])["deaths"].sum()
    assert sums.tolist() == pytest.approx(yearly["deaths"].tolist(), abs=1e-6)


@pytest.mark.parametrize(("state", "tolerance"), [("Colorado", 0.01), ("Wyoming", 0.15)])
def test_a_year_like_the_last_is_nowcast_like_the_last(built, state, tolerance):
    """Wyoming has no earlier months, and the shipped seasons are not quite the synthetic ones."""
    nowcast = one(built, "nowcasts", state)
    assert (nowcast.year, nowcast.through_month) == (2020, 6)
    assert nowcast.ex == pytest.approx(table(built, state, 2019).ex, abs=tolerance)
    assert nowcast.change == pytest.approx(0, abs=tolerance)
    assert nowcast.change_lower < 0 < nowcast.change_upper
    assert not nowcast.is_population_projected
    assert "stopped" not in str(nowcast.caution)


def test_a_stationary_population_is_projected_to_stay_and_widens_the_interval(built):
    projected, given = one(built, "nowcasts", "Utah"), one(built, "nowcasts", "Colorado")
    assert projected.is_population_projected
    assert projected.ex == pytest.approx(given.ex, abs=0.02)
    assert projected.se_ex > 1.3 * given.se_ex
    assert "Utah" in warning(built, "population_projected")


def test_delay_is_measured_from_two_exports_and_a_short_month_is_left_out(built):
    nowcast = one(built, "nowcasts", "Texas")
    assert (nowcast.through_month, str(nowcast.data_as_of.date())) == (9, "2020-10-30")
    september = one(
        built, "excess_deaths", "Texas", "year = 2020 and month = 9 and age_band = 'all'"
    )
    assert september.completeness == pytest.approx(0.92, abs=0.004)
    assert september.percent == pytest.approx(0, abs=0.4)
    last = one(built, "rolling_life_expectancy", "Texas", "end_month >= '2020-09-01'")
    assert last.ex == pytest.approx(table(built, "Texas", 2019).ex, abs=0.02)
    assert last.completeness == pytest.approx(1 - (0.08 + 0.03) * shares(2020)[8], abs=0.002)
    assert "Texas" not in warning(built, "delay_not_measured")


def test_a_state_that_stops_reporting_gets_a_caution_and_no_rise(built):
    last = one(built, "rolling_life_expectancy", "Nevada", "end_month >= '2020-06-01'")
    year = one(
        built, "excess_deaths", "Nevada", "year = 2020 and month is null and age_band = 'all'"
    )
    nowcast = one(built, "nowcasts", "Nevada")
    assert all("stopped" in row.caution for row in (last, year, nowcast))
    assert year.through_month == nowcast.through_month == 6
    assert nowcast.change == pytest.approx(0, abs=0.01)
    assert "Nevada: from July 2020" in warning(built, "months_stopped")


def test_a_stop_reaches_its_sums_and_the_next_year_and_a_wave_is_none(built):
    both_sexes = one(built, "nowcasts", "Massachusetts")
    assert (both_sexes.through_month, "stopped" in both_sexes.caution) == (6, True)
    assert query(built, "from excess_deaths where area_name = 'Minnesota' and percent < -5").empty
    assert "Minnesota: from January 2021" in warning(built, "months_stopped")
    assert one(built, "nowcasts", "Connecticut").through_month == 4
    assert one(built, "nowcasts", "Nebraska").through_month == 3
    assert "Nebraska" not in warning(built, "months_stopped")


def test_a_final_year_does_not_make_the_months_of_a_stopped_export_final(built):
    rows = query(built, "from excess_deaths where area_name = 'Washington' and year = 2020")
    assert rows["through_month"].max() == 8
    assert rows["is_provisional"].all()
    assert rows["percent"].abs().max() < 15
    assert one(built, "nowcasts", "Washington").year == 2021


def test_a_population_far_from_last_years_gets_a_caution(built):
    year = one(
        built, "excess_deaths", "New Jersey", "year = 2020 and month = 1 and age_band = 'all'"
    )
    for row in (year, one(built, "nowcasts", "New Jersey")):
        assert "population is far from that of 2019" in row.caution
    assert "population" not in str(one(built, "nowcasts", "Colorado").caution)


def test_a_new_census_with_no_correction_gives_no_change_and_moves_no_excess(built):
    nowcast = one(built, "nowcasts", "Idaho")
    assert nowcast.ex < table(built, "Idaho", 2020).ex - 0.25
    assert pd.isna(nowcast.change)
    oldest = one(
        built, "excess_deaths", "Idaho", "year = 2021 and month is null and age_band = '85+'"
    )
    assert oldest.percent == pytest.approx(0, abs=0.5)


def test_excess_deaths_are_those_above_the_trend_and_the_seasons(built):
    rows = query(built, "from excess_deaths where area_name = 'Ohio' and year = 2020")
    due = counts("OH", level=0.99**5)["deaths"].sum()
    months = rows.query("age_band == 'all'").sort_values("month")
    assert months["expected"].tolist() == pytest.approx([*(due * shares(2020)), due], rel=0.003)
    assert months["percent"].iloc[:12].tolist() == pytest.approx([0] * 3 + [20] * 9, abs=0.4)
    is_outside = months["observed"] > months["expected_upper"]
    assert is_outside.tolist() == [False] * 3 + [True] * 10
    bands = rows[rows["month"].isna()].set_index("age_band")[["observed", "expected"]]
    assert set(bands.index) == {"all", "0-24", "25-44", "45-64", "65-74", "75-84", "85+"}
    assert bands.drop("all").sum().tolist() == pytest.approx(bands.loc["all"].tolist())
    assert set(rows["baseline"]) == {"2015-2019"}


def test_the_interval_widens_with_distance_from_the_baseline(built):
    widths = query(
        built,
        "select expected_upper / expected as width from excess_deaths where area_name = 'Ohio' "
        "and year >= 2017 and month is null and age_band = 'all' order by year",
    )["width"]
    assert len(widths) == 4
    assert (widths.diff().dropna() > 0).all()


def test_what_gives_no_result_is_named(built):
    assert "Montana" in warning(built, "months_without_table")
    assert "Hawaii" in warning(built, "no_baseline")
    assert "April 2020 is missing by age for Arkansas" in warning(built, "months_missing")


@pytest.mark.parametrize("baseline", ["2019", [2019, 2015], [2018, 2019], "five"])
def test_a_baseline_needs_three_years(baseline):
    with pytest.raises(LifetabError, match="excess_baseline must be three years or more"):
        settings.resolve({"excess_baseline": baseline})


def rebuilt(connection, variables, mart):
    """A mart under other settings, from the same monthly counts. Nothing is kept."""
    connection.execute("begin")
    scratch.configure(connection, variables)
    scratch.run(connection, mart, given=scratch.build_order(["int_monthly_deaths", GATE]))
    rows = query(connection, f"from {mart}")
    connection.execute("rollback")
    return rows


def test_the_user_sets_the_baseline(built):
    rows = rebuilt(built, {"excess_baseline": [2016, 2018, 2019, 2020]}, "excess_deaths")
    ohio = rows[rows["month"].isna()].query("area_name == 'Ohio' and age_band == 'all'")
    assert set(ohio["baseline"]) == {"2016, 2018, 2019, 2020"}
    assert ohio.set_index("year")["percent"][2019] < -3  # the wave now lifts the trend


def test_small_counts_are_hidden(built):
    rows = rebuilt(built, {"min_count": 3000}, "excess_deaths")
    assert rows["observed"].min() >= 3000
    assert rows[rows["observed"].isna()][["excess", "percent"]].isna().all(axis=None)
    assert rows["observed"].isna().any()


def test_a_replay_uses_no_later_deaths(tmp_path):
    """Two states differ only from October on, so their nowcasts must not."""
    calm, wave = year_of("OH", 2019), year_of("CO", 2019, (*[1] * 9, 1.5, 1.5, 1.5))
    before = [*years_of("OH", range(2016, 2019)), *years_of("CO", range(2016, 2019))]
    unshipped = {"shipped_ratios": False}
    connection = build(tmp_path, unshipped, "int_timelines", rows=[*before, calm, wave])
    errors = replay.errors(connection, unshipped, [2019])
    nowcasts = errors["nowcasts"].assign(ex=lambda rows: rows["error"] - rows["repeat_error"])
    ex = nowcasts.pivot(index=["population", "through_month"], columns="area_name", values="ex")
    assert len(ex) == 6
    assert ex["Colorado"].tolist() == pytest.approx(ex["Ohio"].tolist(), abs=1e-9)
    covered = nowcasts.groupby("area_name")["is_covered"].mean()
    assert covered.to_dict() == {"Colorado": 0, "Ohio": 1}
    excess = replay.summary("excess", errors["excess"], 2019).set_index("by")
    missed = 100 * (1 - 1 / (1 + shares(2019)[9:].sum() / 2))
    assert excess["mean_error"]["year"] == pytest.approx(missed / 2, abs=0.02)
