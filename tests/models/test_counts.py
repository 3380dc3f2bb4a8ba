"""From overlapping files to one set of counts for each series. Each area is one kind of input."""

import numpy as np
import pandas as pd
import pytest

from lifetab import scratch
from lifetab.demo.plain import SINGLE_YEARS, TEN_YEARS
from lifetab.errors import InputError
from lifetab.seeds import read_seed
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

STATES = [state["area_code"] for state in read_seed("states") if state["area_code"] != "00"]
# The columns of the source that wins, and of the one that loses.
RIVALS = {
    "Final": ({"is_provisional": False}, {"is_provisional": True}),
    "Single race": ({"race_basis": "single"}, {"race_basis": "bridged"}),
    "Later": [{"is_provisional": True, "data_as_of": day} for day in ("2020-09-06", "2020-03-01")],
    "Ripe": [{"is_provisional": True, "data_as_of": day} for day in ("2020-10-01", "2020-03-01")],
}
# The factor on each group's deaths, by age.
RATIOS = {
    "nh_aian": {0: 1, 10: 1.0833, 45: 1.3916},
    "hispanic": {0: 1, 10: 1, 45: 1.0953},  # The ratio at 1-14 is flagged unreliable.
    "veterans": {0: 1, 10: 1, 45: 1},
}
GRIDS = {85: SINGLE_YEARS, 90: (0, 1, *range(5, 91, 5)), 80: (0, *range(10, 81, 10))}
UNFIT = {
    "no population": counts(population=None),
    "nobody died": counts(deaths=0 * DEATHS, population=POPULATION // 4000),
    "deaths are missing at ages under 5": counts()[2:],
    "deaths are missing at ages 85 and over": counts()[:-1],
    "open age group starts at 65": counts((0, 1, *range(5, 66, 5))),
    "age group is 25 years wide": counts((0, 25, 45, 65, 85)),
}


def overlapping_files():
    for area, (winner, loser) in RIVALS.items():
        yield with_deaths(counts(area=area, population=None, **loser), age_1_4=77, age_5_9=40)
        yield with_deaths(counts(area=area, **winner), age_1_4="Suppressed", age_5_9=30)
    yield counts(area="Superseded", is_provisional=False)
    yield counts(range(86), area="Superseded", population=2 * POPULATION, is_provisional=True)
    yield counts(area="Infants", is_provisional=True)
    yield row(area="Infants", age="0", deaths=99)
    table = pd.concat([with_deaths(counts(), age_5_9="Suppressed"), counts(sex="male")])
    shuffled = table.assign(area="Shuffled").sample(frac=1, random_state=4)
    yield from (table.assign(area="In order"), shuffled[:25], shuffled[10:], shuffled[::3])
    black = {"area": "Bases", "population_group": "nh_black"}
    yield counts(race_basis="single", **black)
    yield counts(sex="male", population=None, race_basis="bridged", **black)
    yield counts(sex="male", deaths=None, race_basis="single", **black)


def files_to_sum():
    yield [counts(area="Two grids"), counts(TEN_YEARS, area="Two grids", sex="male")]
    for area, unknown in (("One unknown", 1), ("Many unknown", 5000)):
        total = counts(area=area, sex="total", deaths=2 * DEATHS, population=2 * POPULATION)
        total = with_deaths(total, age_45_49=2 * DEATHS[45:50].sum() + unknown)
        yield [counts(area=area), counts(area=area, sex="male"), total]
    # Every state in 2001 and 2002, and the nation too in 2002; fifty states in 2003.
    yield [counts(area=code, year=year) for code in STATES for year in (2001, 2002, 2003)][:-1]
    yield counts(area="US", year=2002, deaths=60 * DEATHS, population=60 * POPULATION)
    # Delaware's three counties in 2005, and two of them in 2006.
    yield [counts(area=code, year=y) for code in (10001, 10003, 10005) for y in (2005, 2006)][:-1]
    yield [counts(area="A"), counts(area="B"), counts(area="C", year=2018)]
    yield pd.DataFrame({"region": ["Both", "Both", "Gap", "Gap"], "area": list("ABAC")})
    yield counts(area="Pooled", year="2015-2016", population=None)
    yield [counts(area="Pooled", year=year, deaths=None) for year in (2015, 2016)]


def incomplete_files():
    yield [counts(area="No age"), row(area="No age", age="unknown", deaths=100)]
    no_oldest = counts().astype({"population": object})
    no_oldest.loc[no_oldest["age"] == "85+", "population"] = None
    yield no_oldest.assign(area="Remainder")
    yield row(area="Remainder", age="all", population=POPULATION.sum())
    later = {"area": "Vintages", "year": 2021}
    yield no_oldest.assign(vintage=2021, **later)
    for step in (1, 2):
        yield counts(vintage=2021 + step, deaths=None, population=POPULATION + step, **later)
    yield from (table.assign(area=reason) for reason, table in UNFIT.items())
    heart, cancer = (
        counts(area="Causes", cause=name, deaths=DEATHS // 5, population=None)
        for name in ("Heart", "Cancer")
    )
    yield [counts(area="Causes", year=year) for year in (2019, 2020)]
    yield [heart[4:12], heart.assign(year=2020), cancer.assign(year=2020)]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return build(
        tmp_path_factory.mktemp("counts"),
        *overlapping_files(),
        *files_to_sum(),
        *incomplete_files(),
        counts(area="Sevenfold", deaths=7 * DEATHS, population=7 * POPULATION),
        [counts(area="Groups", population_group=group) for group in RATIOS],
        [counts(grid, area=f"Open at {age}") for age, grid in GRIDS.items()],
        [counts(area="Regrouped", year=year) for year in (2018, 2019)],
        counts(TEN_YEARS, area="Regrouped", year=2020),
        select=["life_expectancy_changes", "int_input_warnings", "int_cause_warnings"],
    )


@pytest.fixture(scope="module")
def with_settings(tmp_path_factory):
    return build(
        tmp_path_factory.mktemp("settings"),
        [counts(area="Deathless", year=y, deaths=DEATHS * (y > 2018)) for y in (2018, 2019, 2020)],
        [counts(area="Years", year=y, deaths=DEATHS + y % 10) for y in (2014, 2015, 2016, 2018)],
        counts(area="Groups", population_group="nh_aian"),
        counts(SINGLE_YEARS, area="Open at 95"),
        select="int_abridged_counts",
        pool_years=2,
        classification_ratios=False,
        abridged_open_age=95,
    )


def series(area, period=2019, sex="female", group="all"):
    return f"{period}_custom:{area}_{sex}_{group}"


def of_area(built, area, name, where="true"):
    query = f"select {name} from int_series where area_name = '{area}' and {where} order by 1"
    return column(built, query)


def population_of(built, series_id):
    where = f"measure = 'population' and series_id = '{series_id}'"
    return by_age(built, "value", "int_counts", where)


def adjusted(built, series_id, model="int_deaths_adjusted"):
    return by_age(built, "deaths", model, f"series_id = '{series_id}'")


def at_birth(built, area):
    where = f"age = 0 and table_id like '2019_custom:{area}^_%' escape '^'"
    return column(built, f"select ex from int_complete_tables where {where} order by table_id")


def factors(built, group):
    series_id = series("Groups", group=group)
    given, used = deaths_of(built, series_id), adjusted(built, series_id)
    return {age: used[age] / given[age] for age in (0, 10, 45)}


@pytest.mark.parametrize("area", RIVALS)
def test_the_losing_source_constrains_nothing(built, area):
    deaths = deaths_of(built, series(area))
    assert 1 < deaths[1] < 9
    assert deaths[5] == 30


def test_a_superseded_population_is_not_used(built):
    assert of_area(built, "Superseded", "person_years") == [POPULATION.sum()]


def test_a_population_of_no_stated_vintage_may_not_contradict_the_years_own(tmp_path):
    other = counts(deaths=None, population=POPULATION + 1)
    with pytest.raises(InputError, match=r"file0.csv, line \d+ and file1.csv"):
        build(tmp_path, counts(vintage=2019), other)


def test_an_export_is_early_for_nine_months_unless_a_later_one_is_there(built):
    early = "select series_id from int_series_cautions where kind = 'early_export'"
    assert column(built, early) == [series("Later")]
    assert column(built, "select count(*) from int_input_warnings where kind ~ 'early.*'") == [1]


def test_deaths_of_unknown_sex_count_towards_the_total(built):
    for area, unknown in (("One unknown", 1), ("Many unknown", 5000)):
        deaths = deaths_of(built, series(area, sex="total"))
        assert sum(deaths.values()) == 2 * DEATHS.sum() + unknown
    [message] = column(built, "select message from int_input_warnings where kind ~ '.*unknown_sex'")
    assert "of 2 series (2019), such as 2019_custom:Many unknown_female" in message


def test_a_peopled_area_with_no_deaths_is_missing_and_enters_no_pool(with_settings):
    usable = of_area(with_settings, "Deathless", "period", "skip_reason is null")
    assert usable == ["2019", "2019-2020", "2020"]


def test_a_change_of_age_groups_is_not_a_comparable_change(built):
    query = (
        "select is_comparable from life_expectancy_changes "
        "where area_name = 'Regrouped' and table_type = 'abridged' and age = 0 order by year"
    )
    assert column(built, query) == [True, False]


def test_causes_that_lack_a_year_or_ages_draw_warnings(built):
    messages = dict(built.execute("select kind, message from int_cause_warnings").fetchall())
    assert "from 15 to 54, in 2019" in messages["causes_missing_ages"]
    assert '"Cancer" has no row in 2019' in messages["causes_missing_years"]


def test_final_infant_deaths_alone_do_not_displace_a_whole_provisional_year(built):
    assert deaths_of(built, series("Infants"))[0] == DEATHS[0]


def test_repeating_splitting_and_shuffling_files_changes_nothing(built):
    assert len(at_birth(built, "In order")) == 3
    assert at_birth(built, "Shuffled") == pytest.approx(at_birth(built, "In order"), abs=1e-10)


def test_scaling_every_count_leaves_life_expectancy_alone(built):
    [scaled], [plain] = at_birth(built, "Sevenfold"), at_birth(built, "A")
    assert scaled == pytest.approx(plain, abs=1e-9)


def test_deaths_of_unstated_age_are_shared_in_proportion(built):
    deaths = adjusted(built, series("No age"))
    assert deaths[0] == pytest.approx(DEATHS[0] * (DEATHS.sum() + 100) / DEATHS.sum())
    assert sum(deaths.values()) == pytest.approx(DEATHS.sum() + 100)


@pytest.mark.parametrize("group", RATIOS)
def test_classification_ratios(built, group):
    assert factors(built, group) == pytest.approx(RATIOS[group])


def test_classification_ratios_can_be_turned_off(with_settings):
    assert factors(with_settings, "nh_aian") == {0: 1, 10: 1, 45: 1}


def test_the_users_ratios_replace_the_shipped_ones(tmp_path):
    ratios = pd.DataFrame([{"population_group": "nh_aian", "classification_ratio": 2}])
    rows = counts(area="Groups", population_group="nh_aian")
    built = build(tmp_path, rows, ratios, select="int_deaths_adjusted")
    assert factors(built, "nh_aian") == {0: 1, 10: 2, 45: 2}


def test_race_bases_are_not_mixed_or_summed(built):
    assert of_area(built, "Bases", "sex", "skip_reason is null") == ["female"]


def test_both_sexes_are_summed_on_the_ages_they_share(built):
    deaths = deaths_of(built, series("Two grids", sex="total"))
    assert list(deaths) == [-1, *TEN_YEARS]
    assert deaths[5] == 2 * DEATHS[5:15].sum()


def test_the_nation_is_summed_from_every_state_unless_supplied(built):
    assert of_area(built, "United States", "year_to") == [2001, 2002]
    assert deaths_of(built, "2001_00_female_all")[0] == 51 * DEATHS[0]
    assert deaths_of(built, "2002_00_female_all")[0] == 60 * DEATHS[0]


def test_a_state_is_summed_only_from_all_its_counties(built):
    assert of_area(built, "Delaware", "year_to", "year_to >= 2005") == [2005]


def test_a_region_needs_all_its_members(built):
    assert deaths_of(built, series("Both"))[0] == 2 * DEATHS[0]
    [reason] = of_area(built, "Gap", "skip_reason", "year_to = 2019")
    assert "member of the region" in reason


def test_years_pool_in_whole_rolling_windows(with_settings):
    pooled = of_area(with_settings, "Years", "period", "year_from < year_to")
    assert pooled == ["2014-2015", "2015-2016"]
    assert deaths_of(with_settings, series("Years", "2015-2016"))[0] == 2 * DEATHS[0] + 5 + 6


def test_pooled_deaths_take_the_sum_of_yearly_populations(built):
    assert of_area(built, "Pooled", "person_years") == [2 * POPULATION.sum()]


def test_the_population_of_all_ages_gives_a_missing_open_group(built):
    assert population_of(built, series("Remainder"))[85] == POPULATION[85:].sum()


def test_the_old_ages_come_whole_from_the_nearest_vintage_that_has_them(built):
    population = population_of(built, series("Vintages", 2021))
    assert population[60] == POPULATION[60:65].sum()
    assert population[65] == POPULATION[65:70].sum() + 5
    assert of_area(built, "Vintages", "population_vintage") == [2022]


def test_an_absent_population_lies_between_its_neighbours(tmp_path):
    population = 1000 + 10 * np.arange(101)
    counts(population=population, deaths=DEATHS // 100 + 10).to_csv(tmp_path / "a.csv", index=False)
    loaded = scratch.load(tmp_path)
    loaded.execute(
        "update raw.population set status = 'absent', value = null, lower = null, upper = null "
        "where age in (10, 15)"
    )
    scratch.run(loaded, "int_counts")
    filled = population_of(loaded, "2019_39_female_all")
    assert [filled[10], filled[15]] == pytest.approx(
        [population[10:15].sum(), population[15:20].sum()]
    )


@pytest.mark.parametrize("open_age", [*GRIDS, 95])
def test_abridged_groups_come_from_the_data_or_the_setting(built, with_settings, open_age):
    source = built if open_age in GRIDS else with_settings
    deaths = adjusted(source, series(f"Open at {open_age}"), "int_abridged_counts")
    assert (max(deaths), deaths[open_age]) == (open_age, DEATHS[open_age:].sum())
    assert sum(deaths.values()) == DEATHS.sum()
    assert not {2, 3, 4} & deaths.keys()


@pytest.mark.parametrize("reason", UNFIT)
def test_counts_unfit_for_a_table_get_a_reason_and_no_table(built, reason):
    [found] = of_area(built, reason, "skip_reason")
    assert reason in found
    assert at_birth(built, reason) == []
