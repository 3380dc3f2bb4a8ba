"""Every county from the real public files, and the small cases of county geography."""

import shutil

import pytest

from benchmarks import thinning
from lifetab import scratch
from lifetab.cli import main
from tests.support import gather
from tests.support.figures import FIGURE_MARTS, assert_one_figure
from tests.support.schedules import query


@pytest.fixture(scope="module")
def built(real_data, tmp_path_factory):
    files = "wonder_2019_2023/[cs]*", "population/cc-est2023-agesex-all.zip"
    folder = gather(real_data / "counties", tmp_path_factory.mktemp("counties"), *files)
    shutil.copy(real_data / thinning.INDEX, folder)
    with scratch.build(folder, {}, [*FIGURE_MARTS, "coverage", "indicators"]) as connection:
        yield connection


@pytest.fixture(scope="module")
def large(built):
    return thinning.large_counties(built)


@pytest.fixture
def cases(real_data):
    if not (real_data.parent / "cases").is_dir():
        pytest.skip("there is no folder of cases beside LIFETAB_DATA")
    return real_data.parent / "cases"


def modelled(built):
    return query(
        built,
        "select area_code, sex, ex_at_birth as ex, person_years from int_tables "
        "where is_modelled and is_built",
    )


def test_every_county_but_connecticuts_has_a_plausible_figure(built):
    tables = modelled(built)
    assert (tables.groupby("sex").size() >= 3130).tolist() == [True] * 3
    assert tables.query("sex == 'total'")["ex"].between(57, 93).all()
    others = query(built, "from coverage where table_type = 'modelled' and not is_built")
    is_connecticut = others["area_code"].str.startswith("09")
    assert is_connecticut.sum() == 24
    assert others["reason"].str.contains("planning regions").equals(is_connecticut)
    assert others["reason"][~is_connecticut].str.startswith("nobody died").all()
    assert query(built, "from life_expectancy")["caution"].notna().mean() < 0.01


def test_every_county_has_rates_and_peers_that_are_like_it(built):
    rows = query(built, "from indicators where area_type = 'county' and sex = 'total'")
    years, *rates = (
        rows[rows.indicator == name].set_index("area_code").sort_index()
        for name in ("life_expectancy", "age_adjusted_rate", "ypll_75_rate")
    )
    assert ((years.value - years.peer_value) ** 2).mean(skipna=False) ** 0.5 < 1.9
    for rate in rates:
        assert len(rate) >= 3100 and rate.value.corr(years.value) < -0.9
        assert rate.caution.equals(years.caution)
        assert rate["rank"].isna().equals(years["rank"].isna())


def test_large_counties_agree_with_their_direct_figures(built, large, real_data):
    [direct] = thinning.tables(large, real_data / thinning.INDEX, [[]])
    ours = modelled(built).query("sex == 'total'").set_index("area_code")["ex"]
    errors = (direct.query("table_type == 'corrected'")["ex"] - ours).dropna()
    print(f"large counties: mean error {errors.abs().mean():.3f}")
    assert len(errors) > 500 and errors.abs().mean() < 0.3


def test_counties_weighted_by_population_agree_with_their_state(built):
    tables = modelled(built).assign(years=lambda t: t["ex"] * t["person_years"])
    sums = tables.groupby([tables["area_code"].str[:2], "sex"])[["years", "person_years"]].sum()
    sql = "from life_expectancy where is_preferred and area_type = 'state' and age = 0"
    states = query(built, sql).set_index(["area_code", "sex"])["ex"]
    errors = (sums["years"] / sums["person_years"] - states).dropna()
    print(f"weighted: mean error {errors.abs().mean():.3f}, worst {errors.abs().max():.3f}")
    assert len(errors) == 150 and errors.abs().mean() < 0.15 and errors.abs().max() < 0.5


def test_the_district_of_columbia_has_one_figure_as_a_state_and_as_a_county(built):
    sql = "from life_expectancy where is_preferred and age = 0 and area_code in ('11', '11001')"
    figures = query(built, sql).pivot(index="sex", columns="area_type", values="ex")
    assert figures["county"].tolist() == pytest.approx(figures["state"].tolist(), abs=0.05)


def test_the_marts_give_one_figure_for_each_county(built):
    assert_one_figure(built)
    sql = (
        "from area_comparisons where is_preferred and area_type = 'county' and verdict is not null"
    )
    assert query(built, sql)["area_code"].nunique() > 3130


def test_life_expectancy_falls_with_vulnerability(built):
    rows = query(built, "from inequality where grouping = 'RPL_THEMES'")
    assert rows["region_count"].tolist() == [5] * 3 and (rows["slope_index_upper"] < -1).all()


@pytest.mark.slow
def test_thinned_counties_gain_from_the_model_and_the_index(large, real_data):
    scores = thinning.score(large, real_data / thinning.INDEX, [5_000], draws=1).loc[5_000]
    gains = 1 - scores["at_birth"] / scores["at_birth"]["abridged"]
    assert gains["modelled"] > 0.2 and gains["modelled with the index"] > 0.4
    assert scores["coverage"].drop(["abridged", "corrected"]).between(0.92, 0.975).all()


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("connecticut", {"09": 78.34}),
        ("renamed-county-codes", {"46102": 75.91, "02158": 77.84, "02261": 80.68}),
        ("pool-spans-2019", {"49035": 78.28}),
    ],
)
def test_a_case_of_county_geography(cases, case, expected):
    connection = scratch.build(cases / case / "in", {}, "int_tables")
    sql = "from int_tables where is_built and sex = 'total' and table_type = 'abridged'"
    found = query(connection, sql).set_index("area_code")["ex_at_birth"].to_dict()
    assert found == pytest.approx(expected, abs=0.02)


def test_regions_that_share_a_county_are_ranked_apart(cases):
    connection = scratch.build(cases / "regions-unlike/in", {}, "rankings")
    ranks = connection.sql(
        "select distinct area_name[:5], rank, ranked_count from rankings "
        "where area_type = 'custom' and table_type = 'abridged' and sex = 'total' and age = 0 "
        "order by ranked_count, rank"
    ).fetchall()
    assert ranks[:2] == [("Urban", 1, 2), ("Rural", 2, 2)]
    assert ranks[2:] == [("North", 1, 3), ("Centr", 2, 3), ("South", 3, 3)]


def test_check_names_the_missing_year_and_no_file_that_is_there(cases, capsys):
    assert main(["check", str(cases / "pool-spans-2019/in")]) == 0
    advice = " ".join(capsys.readouterr().out.partition("Tables that")[2].split())
    assert "2010-2019/counties/asrh/cc-est2019-agesex-49.csv" in advice
    assert "cc-est2023" not in advice and "Five-Year Age Groups" not in advice
