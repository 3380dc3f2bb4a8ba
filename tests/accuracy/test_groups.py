"""A real state and the nation by race and origin, whose files have no ages for the whole."""

import pandas as pd
import pytest

from lifetab import scratch
from tests.support import gather
from tests.support.figures import FIGURE_MARTS, assert_one_figure
from tests.support.schedules import query

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def built(real_data, tmp_path_factory):
    folder = gather(
        real_data, tmp_path_factory.mktemp("groups"), "groups/california_2019_2023/[CU]*"
    )
    return scratch.build(folder, select=[*FIGURE_MARTS, "mortality_rates"])


def test_every_group_has_one_figure_on_the_official_scale(built):
    assert_one_figure(built)
    sql = "from life_expectancy where is_preferred and age = 0 and area_code = '06'"
    assert query(built, sql).groupby("population_group").size().tolist() == [3] * 8


def test_the_groups_sum_to_wonders_own_totals_with_the_deaths_of_unstated_origin(built):
    [row] = query(built, "from int_series where series_id = '2019-2023_06_female_all'").itertuples()
    assert row.person_years == 98_292_470
    assert row.deaths == pytest.approx(710_007 + 16 + 1_595, rel=1e-4)  # some are hidden


def test_the_wholes_adjusted_rate_holds_the_deaths_of_unstated_origin(built):
    sql = (
        "from mortality_rates where area_code = '00' and sex = 'total' "
        "and population_group = 'all' and measure = 'age_adjusted_rate'"
    )
    # From WONDER's exports by state, sex and age for the same years.
    assert query(built, sql)["value"].item() == pytest.approx(795.5, abs=0.3)


def test_the_nations_pooled_groups_are_near_the_mean_of_their_official_years(built, real_data):
    official = pd.read_csv(real_data / "published/national_2018_2023.csv")
    official = official.query("age == 0 and year >= 2019").replace(
        {"population_group": {"total": "all"}}
    )
    keys = ["population_group", "sex"]
    sql = "from life_expectancy where is_preferred and age = 0 and area_type = 'nation'"
    error = (query(built, sql).set_index(keys)["ex"] - official.groupby(keys)["ex"].mean()).dropna()
    print(error.round(3))
    assert len(error) == 18 and error.abs().mean() < 0.1
