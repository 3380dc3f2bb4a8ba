"""Protection on the full-size synthetic registry. Run with -s to see the figures."""

import pandas as pd
import pytest

from lifetab import scratch
from tests.support import gather
from tests.support.attack import Attack
from tests.support.schedules import query

pytestmark = pytest.mark.slow

MARTS = ["mortality_rates", "leading_causes", "life_tables", "life_expectancy", "cause_shares"]
MARTS += ["coverage", "build_info", "avoidable_deaths"]
KEYS = ["period", "area_type", "area_code", "sex", "population_group"]
YEAR = 2022
COUNTIES = f"""
    select area_key as area, sex, population_group, measure, cause,
        if(age between 1 and 4, 1, least(age, 85)) as age, sum(value) as total
    from (
        select *, 'all' as cause from int_counts inner join int_series_keys using (series_id)
        union all by name from stg_counts where cause_list = 'rankable'
    )
    where year_to = {YEAR} and area_key like '12___' and sex != 'total' and age >= 0
    group by all
"""


@pytest.fixture(scope="module")
def builds(real_data, tmp_path_factory):
    files = "registry/[cdlr]*", "wonder/births/births_2007_2024_state_year.csv"
    folder = gather(real_data, tmp_path_factory.mktemp("registry"), *files)
    return [scratch.build(folder, {"disclosure": mode}, MARTS) for mode in ("standard", "auto")]


def side_by_side(builds, sql, *keys):
    exact, protected = (query(build, sql) for build in builds)
    return exact.merge(protected, "left", [*KEYS, *keys], suffixes=("", "_shown"))


def test_counts_and_life_expectancy_stay_near_the_truth(builds):
    sql = "from mortality_rates where measure = 'crude_rate' and cause_list != 'all'"
    counts = side_by_side(builds, sql, "cause_list", "cause").query("deaths >= 20")
    errors = (counts.deaths_shown - counts.deaths).abs()
    sql = "from life_expectancy where age = 0 and is_preferred and population_group = 'all'"
    years = side_by_side(builds, sql).query("area_type == 'county'")
    moves = (years.ex_shown - years.ex).abs()
    print(len(errors), errors.notna().mean(), errors.mean(), len(moves), moves.mean(), moves.max())
    assert errors.notna().mean() >= 0.99
    assert errors.mean() < 2.5
    assert moves.mean(skipna=False) < 0.05
    complete = query(builds[1], "from life_tables where table_type = 'complete' and age = 0")
    assert (complete.area_code == "12").sum() == 18


def test_least_squares_gains_little_on_the_expected_rates(builds):
    """The reader knows the state's true rates by sex, group, age and cause."""
    rows = query(builds[0], COUNTIES)
    who = ["sex", "population_group", "age"]
    deaths = rows[rows.measure == "deaths"].pivot_table("total", ["area", *who], "cause", "sum", 0)
    deaths["other"] = 2 * deaths["all"] - deaths.sum(axis=1)
    deaths = deaths.drop(columns="all").stack().unstack("population_group", 0)
    people = rows[rows.measure == "population"].pivot_table("total", ["area", "sex", "age"], who[1])
    deaths, people = (
        frame[people.columns.drop("all")].assign(
            other=2 * frame["all"] - frame[people.columns].sum(axis=1)
        )
        for frame in (deaths, people)
    )
    cells = deaths.stack().rename("deaths").reset_index()
    people = people.stack().clip(0.5).rename("population").reset_index()
    # The Census file has ages 0 to 4 as one group.
    young = people[people.age == 0].assign(age=1).eval("population = 0.8 * population")
    people.loc[people.age == 0, "population"] *= 0.2
    people = pd.concat([people, young])
    cells = cells.merge(people)
    state = cells.groupby([*who, "cause"])[["deaths", "population"]].transform("sum")
    cells = cells.assign(expected=cells.population * state.deaths / state.population)
    cells = cells[(cells.expected > 0) | (cells.cause == "other")]
    exact, protected = (
        pd.concat(
            Attack(build, YEAR, own, people, {area: [area]}).solve()
            for area, own in [*cells.groupby("area")][::step]
        )
        .groupby(["kind", "has_table"])
        .agg({"is_right": "mean", "is_right_by_rates": "mean", "doubt": "min", "deaths": "size"})
        for build, step in zip(builds, (4, 1), strict=True)
    )
    print(exact, protected, sep="\n")
    print(
        protected[["is_right", "is_right_by_rates"]].T @ protected.deaths / protected.deaths.sum()
    )
    assert (protected.is_right - protected.is_right_by_rates).max() < 0.15
    assert protected.doubt.min() > 0.05 > 0.001 > exact.doubt.min()
    assert exact.is_right["age", True] > 0.9
