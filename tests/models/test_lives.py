"""Indicators, peers, avoidable deaths and scenarios, on made-up counties of Ohio."""

import numpy as np
import pandas as pd
import pytest

from lifetab import scratch
from lifetab.errors import InputError
from tests.support.schedules import TEN_YEAR, cause, counts, query, write

LEVELS = {f"39{2 * n + 1:03}": 0.8 + n / 50 for n in range(20)}
SHARES = {"Diseases of heart": 0.25, "Malignant neoplasms": 0.2, "Diabetes mellitus": 0.04}
PLANTED, OWN = ["39003", "39019", "39037"], "39039"
SCENARIOS = """scenarios:
  - {name: Gone, cause: heart disease, reduction: 1}
  - {name: Nothing, cause: Diseases of heart, reduction: 0}
  - {name: Some, cause: all, reduction: 0.3, ages: 15-64}
"""
MARTS = ["indicators", "avoidable_deaths", "scenarios", "cause_deleted_life_expectancy"]
PEOPLE = counts("x", size=20_000, ages=TEN_YEAR).population.to_numpy()


@pytest.fixture(scope="module")
def deaths():
    """Each area's deaths, by age and cause."""
    random, made = np.random.default_rng(1), {}
    for area, level in LEVELS.items():
        shares = pd.Series(SHARES | {"rest": 1 - sum(SHARES.values())})
        shares["Diabetes mellitus"] *= 2 if area in PLANTED else 1
        due = counts(area, size=20_000, level=level, ages=TEN_YEAR).deaths
        made[area] = pd.DataFrame(random.poisson(np.outer(due, shares)), columns=shares.index)
    return made | {"39": sum(made.values())}


def rows_of(area, deaths):
    rows = counts(area, ages=TEN_YEAR)
    rows = rows.assign(deaths=deaths.sum(axis=1), population=PEOPLE * (20 if area == "39" else 1))
    return pd.concat([rows, *(cause(rows, name, deaths[name]) for name in SHARES)])


@pytest.fixture(scope="module")
def built(deaths, tmp_path_factory):
    attributes = pd.DataFrame({"area": [*LEVELS], "poverty": np.arange(20) ** 1.01})
    attributes["death_rate"] = np.random.default_rng(2).normal(size=20)
    rows = [rows_of(*each) for each in deaths.items()]
    folder = write(tmp_path_factory.mktemp("lives"), counts=rows, attributes=[attributes])
    (folder / "lifetab.yml").write_text(SCENARIOS)
    return scratch.build(folder, {}, MARTS)


def test_indicators_are_the_figures_of_the_other_marts(built):
    ours = query(built, "from indicators").set_index(["area_code", "indicator", "cause"])
    assert ours.index.is_unique
    theirs = query(
        built,
        "select area_code, measure, cause, value, lower from mortality_rates where value > 0 "
        "union all select area_code, if(age = 0, 'life_expectancy', 'life_expectancy_65'), 'all', "
        "ex, ex_lower from life_expectancy where is_preferred",
    ).set_index(["area_code", "measure", "cause"])
    assert len(ours) == len(theirs) > 250
    assert np.allclose(ours.loc[theirs.index, ["value", "lower"]], theirs)
    rates = ours.xs(("age_adjusted_rate", "all"), level=(1, 2))
    assert rates["rank"].drop("39").tolist() == rates.value.drop("39").rank().tolist()
    assert rates.verdict[["39001", OWN]].tolist() == ["lower", "higher"]
    assert rates.parent_value[OWN] == rates.value["39"]
    crude = ours.xs("crude_rate", level=1)
    assert np.allclose(crude.value, 1e5 * crude.deaths / crude.population)


def test_modelled_rates_agree_with_direct_ones(built):
    ratios = query(
        built,
        "select modelled.value / direct.value as ratio from int_modelled_rates as modelled "
        "inner join mortality_rates as direct using (measure) "
        "where cause = 'all' and series_id = '2020_' || area_code || '_total_all'",
    ).ratio
    assert len(ratios) == 40 and (ratios - 1).abs().mean() < 0.015


def test_only_the_planted_causes_are_unusual(built):
    high = query(built, "from indicators where is_unusually_high and indicator = 'crude_rate'")
    assert sorted(high.area_code) == PLANTED and {*high.cause} == {"Diabetes mellitus"}


def test_peers_are_the_nearest_by_what_is_not_mortality(built):
    peers = query(built, "from peers where area_code = ? order by distance", OWN)
    assert peers.peer_area_code.tolist() == [*LEVELS][-2:-17:-1]


@pytest.mark.parametrize("benchmark", ["parent", "best_peers"])
def test_avoidable_deaths_are_deaths_less_those_at_the_benchmarks_rates(built, deaths, benchmark):
    sql = "select area_code, ex from life_expectancy where age = 0 and "
    modelled = query(built, sql + "table_type = 'modelled'").set_index("area_code").ex
    ex = query(built, sql + "is_preferred").set_index("area_code").ex
    members = ["39"] if benchmark == "parent" else modelled[[*LEVELS][-16:-1]].nlargest(3).index
    due = deaths[OWN] - sum(deaths[m] for m in members) / (20 if benchmark == "parent" else 3)
    sql = "from avoidable_deaths where area_code = ? and benchmark = ?"
    rows = query(built, sql, OWN, benchmark)
    bands = ["<1", "1-4", *(f"{age}-{age + 9}" for age in range(5, 85, 10)), "85+"]
    lives, years = (
        rows.pivot(index="age_band", columns="cause", values=name)
        for name in ("deaths_avoided", "years_gained")
    )
    assert np.allclose(lives.loc[bands, [*SHARES]], due[[*SHARES]])
    assert np.allclose(lives.loc[bands, "all"], due.sum(axis=1))
    for parts in (lives, years):
        assert np.allclose(parts.loc[bands].sum(), parts.loc["all"])
        assert np.allclose(parts.drop(columns="all").sum(axis=1), parts["all"])
    assert years.loc["all", "all"] == pytest.approx(ex[members].mean() - ex[OWN])


def test_a_whole_cut_is_deletion_and_none_is_nothing(built, deaths):
    cuts = query(built, "from scenarios").set_index(["scenario", "table_id"]).sort_index()
    deleted = query(built, "from cause_deleted_life_expectancy where cause = 'Diseases of heart'")
    gone = cuts.loc["Gone"]
    assert len(gone) == 21
    assert np.allclose(gone.years_gained, deleted.set_index("table_id").years_gained[gone.index])
    assert gone.deaths_avoided.tolist() == [
        deaths[a]["Diseases of heart"].sum() for a in gone.area_code
    ]
    assert (cuts.loc["Nothing", ["deaths_avoided", "years_gained"]] == 0).all(axis=None)


def test_a_scenario_gains_what_a_table_of_fewer_deaths_does(built, deaths, tmp_path):
    fewer = deaths["39"].mul(np.where(np.isin(TEN_YEAR, range(15, 65)), 0.7, 1), axis=0).round()
    remade = scratch.build(write(tmp_path, counts=[rows_of("39", fewer)]), {}, "life_expectancy")
    sql = "from life_expectancy where area_code = '39' and age = 0 and is_preferred"
    gain = query(remade, sql).ex[0] - query(built, sql).ex[0]
    [row] = query(built, "from scenarios where area_code = '39' and scenario = 'Some'").itertuples()
    assert gain > 1 and row.years_gained == pytest.approx(gain, rel=0.03)
    assert row.deaths_avoided == pytest.approx((deaths["39"] - fewer).sum(axis=None), abs=5)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("cause: Hart, reduction: 0.3", 'no cause "Hart". Write one of: .*Heart disease'),
        ("cause: all, reduction: 30", "reduction is .30.. Write a share from 0 to 1"),
        ("cause: all, reduction: nan", "Write a share from 0 to 1"),
        ("cause: all, reduction: 1, ages: 18-64", "ages are .18-64.. Write one of <1, 1-4, 5-14"),
        ("reduction: 0.3", "there is no cause"),
    ],
)
def test_a_bad_scenario_is_named_with_the_choices(deaths, tmp_path, entry, message):
    write(tmp_path, counts=[rows_of("39", deaths["39"])])
    (tmp_path / "lifetab.yml").write_text(f"scenarios:\n  - {{name: Mine, {entry}}}\n")
    with pytest.raises(InputError, match=f"lifetab.yml, scenario 1: .*{message}"):
        scratch.build(tmp_path, {}, "int_auxiliary_faults")


def test_what_one_side_lacks_is_never_taken_for_no_deaths(tmp_path):
    """Every area has the same rates. The state gives heart disease at 15-64 only, and one county
    has only hidden counts of diabetes."""
    heart, diabetes = "Diseases of heart", "Diabetes mellitus"

    def rows(area, size):
        everyone = counts(area, size=size, ages=TEN_YEAR, is_public=True)
        return [everyone, cause(everyone, heart, (everyone.deaths / 4).round())]

    ohio, own, utah, other = rows("39", 4e5), rows(OWN, 2e4), rows("49", 4e5), rows("49035", 2e4)
    ohio[1] = ohio[1][3:8]
    more = [cause(utah[0], diabetes, (utah[0].deaths / 500).round())]
    more += [
        cause(other[0], diabetes, "Suppressed"),
        cause(other[0], "Septicemia", 12 * (other[0].deaths > 99)),
    ]
    write(tmp_path, ohio=ohio, own=own, utah=[*utah, *other, *more])
    (tmp_path / "lifetab.yml").write_text(
        SCENARIOS
        + f"  - {{name: Adults, cause: {heart}, reduction: 1, ages: 25-54}}\n"
        + "  - {name: Rare, cause: Septicemia, reduction: 1, ages: 5-14}\n"
    )
    built = scratch.build(tmp_path, {}, [*MARTS, "warnings"])
    saved = query(built, "from avoidable_deaths")
    assert {*saved.area_code} == {OWN, "49035"} and saved.deaths_avoided.abs().max() < 5
    assert {*saved.cause} == {"all", heart, "All other causes"}
    assert np.allclose(query(built, "from indicators").ratio_to_expected.dropna(), 1, atol=0.01)
    cuts = query(built, "from scenarios where area_code = '39'").set_index("scenario")
    assert {*cuts.index} == {"Some", "Adults"}
    assert cuts.deaths_avoided["Adults"] == ohio[1].deaths[1:4].sum()
    assert '"Rare"' in query(built, "from warnings where kind = 'unused_scenario'").message.item()
