"""Exact counts: no single row gives a small one back."""

import numpy as np
import pandas as pd
import pytest

from lifetab import scratch
from lifetab.engine.project import project
from tests.support.schedules import FIVE_YEAR, build, cause, counts, query

MARTS = [
    name
    for name, path in project().models.items()
    if path.parts[-3] == "marts" and name not in ("build_info", "data_quality")
]
SIZES = {"OH": 1e6, "VT": 1e5}
AT_10 = FIVE_YEAR.index(10)


def plant(rows, deaths):
    rows.loc[AT_10, "deaths"] = deaths
    return rows


@pytest.fixture(scope="module")
def standard(tmp_path_factory):
    """Every count is 10 or more, but for those planted at ages 10-14."""
    sexes = [counts("Town", sex=sex, size=2e4) for sex in ("male", "female")]
    states = [
        counts(area, year, size=size) for area, size in SIZES.items() for year in (2019, 2020)
    ]
    plant(sexes[0], 7)
    plant(states[2], 3)
    causes = [cause(rows, "Heart", (rows.deaths * 0.4).round()) for rows in states[:2]]
    plant(causes[0], 4)
    # The classification ratio lifts these 9 deaths over 10.
    aian = plant(counts("AZ", size=1e5, population_group="nh_aian"), 40)
    aian.loc[FIVE_YEAR.index(30), "deaths"] = 9
    files = {"town": sexes, "states": states, "aian": [aian], "causes": causes}
    settings = {"complete_min_person_years": 1e9}
    return build(tmp_path_factory.mktemp("disclosure"), settings, MARTS, **files)


def deaths_from_errors(rows):
    """Invert Chiang's variance, taking Var q from successive errors of life expectancy."""
    rows = rows.sort_values("age")
    lx, qx, ex = rows.lx.to_numpy(), rows.qx.to_numpy(), rows.ex.to_numpy()
    unlived = ((rows.age_width * rows.lx - rows.person_years) / rows.dx).to_numpy(float)[:-1]
    var_qx = -np.diff((lx * rows.se_ex.to_numpy()) ** 2) / (lx[:-1] * (unlived + ex[1:])) ** 2
    return pd.Series(qx[:-1] ** 2 * (1 - qx[:-1]) / var_qx, rows.age[:-1])


def test_no_single_row_gives_a_small_count_back_under_standard_disclosure(standard):
    rows = query(standard, "from life_tables where table_type != 'smoothed' and qx < 1")
    assert (rows.qx**2 * (1 - rows.qx) / rows.se_qx**2).min() > 10 - 1e-6
    assert not len(query(standard, "from death_rates where is_low_count and blended_rate > 0"))
    masked = query(
        standard, "from cause_shares where table_id = '2019_39_total_all_abridged' and is_masked"
    )
    assert sorted(zip(masked.age, masked.cause, strict=True)) == [
        (10, "All other causes"),
        (10, "Heart"),
    ]


def test_a_count_that_a_classification_ratio_lifts_over_the_line_is_still_low(standard):
    rows = query(
        standard, "from life_tables where population_group = 'nh_aian' and table_type = 'abridged'"
    )
    assert deaths_from_errors(rows)[30] > 10
    assert rows[rows.is_low_count].age.tolist() == [30]


def test_an_open_group_does_not_give_its_count_back(tmp_path):
    rows = counts("x", size=200, area_type="custom")
    rows.loc[len(rows) - 1, ["deaths", "population"]] = 6, 40
    built = build(tmp_path, {"smoothing": False}, "life_tables", deaths=[rows])
    sql = "select (ex / se_ex) ** 2 from life_tables where age = 85"
    assert built.sql(sql).fetchall() == [(None,)]
    scratch.configure(built, {"smoothing": False, "min_count": 5})
    scratch.run(built, "life_tables")
    assert built.sql(sql).fetchall() == [(pytest.approx(6),)]


def test_no_mart_has_a_column_of_counts(standard):
    for mart in MARTS:
        numbers = query(standard, f"from {mart}").select_dtypes("float")
        # Columns of whole numbers that hold a null come back as floats.
        others = ["age", "age_width", "rank", "national_rank", "qx", "share", "reduction"]
        numbers = numbers.drop(columns=others, errors="ignore")
        assert not numbers.round(9).isin(range(1, 10)).any(axis=None), mart
