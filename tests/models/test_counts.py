"""From overlapping files to one set of counts for each series."""

import numpy as np
import pandas as pd
import pytest

from lifetab import scratch
from lifetab.engine.project import project
from lifetab.errors import InputError
from tests.support.series import (
    DEATHS,
    POPULATION,
    build,
    by_age,
    column,
    counts,
    deaths_of,
    row,
    with_deaths,
)

E0 = "select ex from int_complete_tables where age = 0 order by table_id"
STATES = list(
    pd.read_csv(project().seeds["states"], dtype=str).query("area_code != '00'").area_code
)


@pytest.mark.parametrize(
    ("winner", "loser"),
    [
        ({"is_provisional": False}, {"is_provisional": True}),
        ({"race_basis": "single"}, {"race_basis": "bridged"}),
    ],
)
def test_the_losing_source_constrains_nothing(tmp_path, winner, loser):
    best = with_deaths(counts(**winner), age_1_4="Suppressed", age_5_9=30)
    other = with_deaths(counts(population=None, **loser), age_1_4=77, age_5_9=40)
    deaths = deaths_of(build(tmp_path, other, best, select="int_counts"))
    assert 1 < deaths[1] < 9
    assert deaths[5] == 30


def test_a_superseded_population_is_not_used(tmp_path):
    provisional = counts(range(86), population=2 * POPULATION, is_provisional=True)
    built = build(tmp_path, counts(is_provisional=False), provisional, select="int_series")
    assert column(built, "select person_years from int_series") == [POPULATION.sum()]


def test_a_population_of_no_stated_vintage_may_not_contradict_the_years_own(tmp_path):
    other = counts(deaths=None, population=POPULATION + 1)
    with pytest.raises(InputError, match=r"file0.csv, line \d+ and file1.csv"):
        build(tmp_path, counts(vintage=2019), other)


@pytest.mark.parametrize(("unknown", "warnings"), [(1, []), (5000, ["many_of_unknown_sex"])])
def test_deaths_of_unknown_sex_count_towards_the_total(tmp_path, unknown, warnings):
    total = counts(sex="total", deaths=2 * DEATHS, population=2 * POPULATION)
    total = with_deaths(total, age_45_49=2 * DEATHS[45:50].sum() + unknown)
    built = build(tmp_path, [counts(), counts(sex="male"), total], select="int_input_warnings")
    assert sum(deaths_of(built, "2019_39_total_all").values()) == 2 * DEATHS.sum() + unknown
    assert column(built, "select kind from int_input_warnings") == warnings


def test_a_peopled_area_with_no_deaths_is_missing_and_enters_no_pool(tmp_path):
    years = [counts(year=2018, deaths=0 * DEATHS), counts(year=2019), counts(year=2020)]
    built = build(tmp_path, years, select="int_series", pool_years=2)
    usable = column(built, "select period from int_series where skip_reason is null order by 1")
    assert usable == ["2019", "2019-2020", "2020"]


def test_a_change_of_age_groups_is_not_a_comparable_change(tmp_path):
    years = [counts(year=2018), counts(), counts((0, 1, *range(5, 86, 10)), year=2020)]
    built = build(tmp_path, years, select="life_expectancy_changes")
    query = (
        "select is_comparable from life_expectancy_changes "
        "where table_type = 'abridged' and age = 0 order by year"
    )
    assert column(built, query) == [True, False]


def test_causes_that_lack_a_year_or_ages_draw_warnings(tmp_path):
    def cause(name, year):
        return counts(year=year, cause=name, deaths=DEATHS // 5, population=None)

    causes = [cause("Heart", 2019)[4:12], cause("Heart", 2020), cause("Cancer", 2020)]
    built = build(tmp_path, [counts(), counts(year=2020)], causes, select="int_cause_warnings")
    messages = dict(built.execute("select kind, message from int_cause_warnings").fetchall())
    assert "from 15 to 54, in 2019" in messages["causes_missing_ages"]
    assert '"Cancer" has no row in 2019' in messages["causes_missing_years"]


def test_the_later_provisional_release_wins(tmp_path):
    for number, deaths in enumerate([50, 60]):
        table = with_deaths(counts(is_provisional=bool(number)), age_5_9=deaths)
        table.to_csv(tmp_path / f"{number}.csv", index=False)
    loaded = scratch.load(tmp_path)
    loaded.execute(
        "update raw.deaths set is_provisional = true, "
        "data_as_of = if(path = '1.csv', '2020-09-06', '2020-03-01')::date "
        "from raw.files where deaths.file_id = files.file_id"
    )
    scratch.run(loaded, "int_counts")
    assert deaths_of(loaded)[5] == 60


def test_final_infant_deaths_alone_do_not_displace_a_whole_provisional_year(tmp_path):
    built = build(tmp_path, counts(is_provisional=True), row(age="0", deaths=99))
    assert deaths_of(built)[0] == DEATHS[0]


def test_repeating_splitting_and_shuffling_files_changes_nothing(tmp_path):
    table = pd.concat([with_deaths(counts(), age_5_9="Suppressed"), counts(sex="male")])
    shuffled = table.sample(frac=1, random_state=4)
    whole = column(build(tmp_path / "whole", table), E0)
    pieces = column(build(tmp_path / "pieces", shuffled[:25], shuffled[10:], shuffled[::3]), E0)
    assert len(whole) == 3
    assert pieces == pytest.approx(whole, abs=1e-10)


def test_scaling_every_count_leaves_life_expectancy_alone(tmp_path):
    scaled = counts(deaths=7 * DEATHS, population=7 * POPULATION)
    assert column(build(tmp_path / "scaled", scaled), E0) == pytest.approx(
        column(build(tmp_path / "plain", counts()), E0), abs=1e-9
    )


def test_deaths_of_unstated_age_are_shared_in_proportion(tmp_path):
    built = build(tmp_path, [counts(), row(age="unknown", deaths=100)])
    adjusted = by_age(built, "deaths", "int_deaths_adjusted")
    assert adjusted[0] == pytest.approx(DEATHS[0] * (DEATHS.sum() + 100) / DEATHS.sum())
    assert sum(adjusted.values()) == pytest.approx(DEATHS.sum() + 100)


@pytest.mark.parametrize(
    ("group", "settings", "expected"),
    [
        ("nh_aian", {}, {0: 1, 10: 1.0833, 45: 1.3916}),
        ("hispanic", {}, {0: 1, 10: 1, 45: 1.0953}),  # The ratio at 1-14 is flagged unreliable.
        ("nh_aian", {"classification_ratios": False}, {0: 1, 10: 1, 45: 1}),
        ("veterans", {}, {0: 1, 10: 1, 45: 1}),
    ],
)
def test_classification_ratios(tmp_path, group, settings, expected):
    built = build(tmp_path, counts(population_group=group), **settings)
    raw = deaths_of(built, f"2019_39_female_{group}")
    adjusted = by_age(built, "deaths", "int_deaths_adjusted")
    assert {age: adjusted[age] / raw[age] for age in expected} == pytest.approx(expected)


def test_the_users_ratios_replace_the_shipped_ones(tmp_path):
    ratios = pd.DataFrame([{"population_group": "nh_aian", "classification_ratio": 2}])
    built = build(tmp_path, counts(population_group="nh_aian"), ratios)
    adjusted = by_age(built, "deaths", "int_deaths_adjusted")
    assert (adjusted[0], adjusted[45]) == (DEATHS[0], 2 * DEATHS[45:50].sum())


def test_race_bases_are_not_mixed_or_summed(tmp_path):
    group = {"population_group": "nh_black"}
    built = build(
        tmp_path,
        counts(race_basis="single", **group),
        counts(sex="male", population=None, race_basis="bridged", **group),
        counts(sex="male", deaths=None, race_basis="single", **group),
        select="int_series",
    )
    usable = column(built, "select series_id from int_series where skip_reason is null")
    assert usable == ["2019_39_female_nh_black"]


def test_both_sexes_are_summed_on_the_ages_they_share(tmp_path):
    ten_years = (0, 1, *range(5, 86, 10))
    built = build(tmp_path, counts(), counts(ten_years, sex="male"), select="int_counts")
    deaths = deaths_of(built, "2019_39_total_all")
    assert list(deaths) == [-1, *ten_years]
    assert deaths[5] == 2 * DEATHS[5:15].sum()


@pytest.mark.parametrize(("national", "expected"), [(0, 51), (60, 60)])
def test_the_nation_is_summed_unless_supplied(tmp_path, national, expected):
    tables = [counts(area=code) for code in STATES]
    if national:
        tables.append(counts(area="US", deaths=national * DEATHS, population=60 * POPULATION))
    built = build(tmp_path, tables, select="int_counts")
    assert deaths_of(built, "2019_00_female_all")[0] == expected * DEATHS[0]


def test_fifty_states_make_no_nation(tmp_path):
    built = build(tmp_path, [counts(area=code) for code in STATES[1:]], select="int_series")
    assert column(built, "select distinct area_type from int_series") == ["state"]


@pytest.mark.parametrize(("counties", "states"), [(3, ["10"]), (2, [])])
def test_a_state_is_summed_only_from_all_its_counties(tmp_path, counties, states):
    delaware = [counts(area=code) for code in ["10001", "10003", "10005"][:counties]]
    built = build(tmp_path, delaware, select="int_series")
    assert column(built, "select area_key from int_series where area_type = 'state'") == states


def test_a_region_needs_all_its_members(tmp_path):
    regions = pd.DataFrame({"region": ["Both", "Both", "Gap", "Gap"], "area": list("ABAC")})
    areas = [counts(area="A"), counts(area="B"), counts(area="C", year=2018)]
    built = build(tmp_path, areas, regions, select="int_series")
    assert deaths_of(built, "2019_custom:Both_female_all")[0] == 2 * DEATHS[0]
    (reason,) = column(
        built, "select skip_reason from int_series where area_name = 'Gap' and year_to = 2019"
    )
    assert "member of the region" in reason


def test_years_pool_in_whole_rolling_windows(tmp_path):
    years = [counts(year=year, deaths=DEATHS + year % 10) for year in (2014, 2015, 2016, 2018)]
    built = build(tmp_path, years, select="int_series", pool_years=2)
    pooled = column(built, "select period from int_series where year_from < year_to order by 1")
    assert pooled == ["2014-2015", "2015-2016"]
    assert deaths_of(built, "2015-2016_39_female_all")[0] == 2 * DEATHS[0] + 5 + 6


def test_pooled_deaths_take_the_sum_of_yearly_populations(tmp_path):
    years = [counts(year=year, deaths=None) for year in (2015, 2016)]
    deaths = counts(year="2015-2016", population=None)
    built = build(tmp_path, deaths, years, select="int_series")
    assert column(built, "select person_years from int_series") == [2 * POPULATION.sum()]


def test_the_population_of_all_ages_gives_a_missing_open_group(tmp_path):
    table = counts()
    table.loc[table["age"] == "85+", "population"] = None
    built = build(tmp_path, table, row(age="all", population=POPULATION.sum()))
    population = by_age(built, "value", "int_counts", "measure = 'population'")
    assert population[85] == POPULATION[85:].sum()


def test_the_old_ages_come_whole_from_the_nearest_vintage_that_has_them(tmp_path):
    own = counts(year=2021, vintage=2021).astype({"population": object})
    own.loc[own["age"] == "85+", "population"] = None
    later = [
        counts(year=2021, vintage=2021 + step, deaths=None, population=POPULATION + step)
        for step in (1, 2)
    ]
    built = build(tmp_path, own, *later, select="int_series")
    population = by_age(built, "value", "int_counts", "measure = 'population'")
    assert population[60] == POPULATION[60:65].sum()
    assert population[65] == POPULATION[65:70].sum() + 5
    assert column(built, "select population_vintage from int_series") == [2022]


def test_an_absent_population_lies_between_its_neighbours(tmp_path):
    population = 1000 + 10 * np.arange(101)
    counts(population=population, deaths=DEATHS // 100 + 10).to_csv(tmp_path / "a.csv", index=False)
    loaded = scratch.load(tmp_path)
    loaded.execute(
        "update raw.population set status = 'absent', value = null, lower = null, upper = null "
        "where age in (10, 15)"
    )
    scratch.run(loaded, "int_counts")
    filled = by_age(loaded, "value", "int_counts", "measure = 'population'")
    assert [filled[10], filled[15]] == pytest.approx(
        [population[10:15].sum(), population[15:20].sum()]
    )


@pytest.mark.parametrize(
    ("grid", "setting", "open_age"),
    [
        (range(101), None, 85),
        (range(101), 95, 95),
        ((0, 1, *range(5, 91, 5)), None, 90),
        ((0, *range(10, 81, 10)), None, 80),
    ],
)
def test_abridged_groups_come_from_the_data(tmp_path, grid, setting, open_age):
    built = build(tmp_path, counts(grid), select="int_abridged_counts", abridged_open_age=setting)
    deaths = by_age(built, "deaths", "int_abridged_counts")
    assert (max(deaths), deaths[open_age]) == (open_age, DEATHS[open_age:].sum())
    assert sum(deaths.values()) == DEATHS.sum()
    assert not {2, 3, 4} & deaths.keys()


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        (counts(population=None), "no population"),
        (counts(deaths=0 * DEATHS, population=POPULATION // 4000), "nobody died"),
        (counts()[2:], "deaths are missing at ages under 5"),
        (counts()[:-1], "deaths are missing at ages 85 and over"),
        (counts((0, 1, *range(5, 66, 5))), "open age group starts at 65"),
        (counts((0, 25, 45, 65, 85)), "age group is 25 years wide"),
    ],
)
def test_counts_unfit_for_a_table_get_a_reason_and_stop_no_other(tmp_path, table, reason):
    built = build(tmp_path, table, counts(area="UT"))
    assert reason in column(built, "select skip_reason from int_series where area_key = '39'")[0]
    assert column(built, "select distinct table_id from int_complete_tables") == [
        "2019_49_female_all_complete"
    ]
