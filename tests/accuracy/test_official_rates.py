"""Rates and leading causes from real exports, against NCHS's figures and the exports' own rows."""

import pandas as pd
import pytest

from lifetab import scratch
from tests.support import gather
from tests.support.schedules import query


def export_rows(path):
    rows = pd.read_csv(path, sep="\t", low_memory=False).dropna(subset="Year Code")
    return rows.assign(year=rows["Year Code"].astype(int), sex=rows.Gender.str.lower())


@pytest.fixture(scope="module")
def built(real_data, tmp_path_factory):
    folder = gather(
        real_data,
        tmp_path_factory.mktemp("rates"),
        "wonder/state/bridged_1999_2020_sex_*",
        "measures/age_adjusted/black_white_1999_2020_age10.txt",
        "wonder/national/cause113_2010_and_2018_age10_sex_hispanic.txt",
    )
    return scratch.build(folder, select=["mortality_rates", "leading_causes"])


@pytest.fixture(scope="module")
def adjusted(built):
    return query(
        built, "from mortality_rates where measure = 'age_adjusted_rate' and cause = 'all'"
    )


def test_the_states_age_adjusted_rates_agree_with_nchs(adjusted, real_data):
    path = real_data / "measures/age_adjusted/nchs_leading_causes_state_1999_2017.csv"
    official = pd.read_csv(path).query("cause_name == 'All causes'")
    both = adjusted.query("sex == 'total' and population_group == 'all'").merge(
        official, left_on=["year", "area_name"], right_on=["year", "state"]
    )
    assert len(both) == 52 * 19
    assert (both.value - both.aadr).abs().mean() < 0.06
    assert (both.deaths_x == both.deaths_y).all()


def test_the_rates_of_black_and_white_people_agree_with_wonder(adjusted, real_data):
    official = export_rows(real_data / "measures/age_adjusted/black_white_1999_2020_rates_se.txt")
    official["population_group"] = "nh_" + official.Race.str[:5].str.lower()
    both = adjusted.merge(official, on=["year", "sex", "population_group"])
    assert len(both) == 88
    assert (both.value - both["Age Adjusted Rate"]).abs().max() < 0.1
    assert (both.se.round(1) == both["Age Adjusted Rate Standard Error"]).all()


def test_leading_and_finer_causes_match_the_exports_rows(built, real_data):
    rows = export_rows(real_data / "wonder/national/cause113_2010_and_2018_age10_sex_hispanic.txt")
    label = rows["ICD-10 113 Cause List"]
    rows["cause"] = label.str.extract(r"^#?(.*) \(")
    rows["age_band"] = rows["Ten-Year Age Groups Code"].replace("1", "<1")
    keys = ["year", "sex", "age_band", "cause"]
    rows = pd.concat([rows, rows.assign(age_band="all")]).assign(
        is_rankable=[*label.str.startswith("#")] * 2
    )
    given = rows.groupby([*keys, "is_rankable"], as_index=False).Deaths.agg(["sum", "size"])

    ranked = given[given.is_rankable & (given["sum"] >= 10)].copy()
    ranked["place"] = ranked.groupby(keys[:3])["sum"].rank(method="min", ascending=False)
    both = ranked.merge(query(built, "from leading_causes"), on=keys, how="left")
    by_band, all_ages = both[both.age_band != "all"], both[both.age_band == "all"]
    assert len(by_band) > 500
    assert (by_band.deaths == by_band["sum"]).all()
    assert (by_band["rank"] == by_band.place).all()
    # The export leaves out counts of 1 to 9.
    assert (all_ages.deaths - all_ages["sum"]).between(0, 9 * (11 - all_ages["size"])).all()
    assert (all_ages["rank"] == all_ages.place)[all_ages.place <= 10].all()

    finer = query(built, "from mortality_rates where cause_list = 'detailed' and is_count_exact")
    finer = finer.query("measure == 'crude_rate'").merge(
        given.query("age_band == 'all'"), on=["year", "sex", "cause"]
    )
    assert "Lung cancer" in {*finer.short_name}
    assert (finer.deaths == finer["sum"]).all()
