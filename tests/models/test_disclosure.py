"""Exact counts: no small one is printed, though each can be worked back."""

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
DISTRICTS = {"a": 9000, "b": 12000, "c": 15000, "d": 40000, "e": 50000}
PLANTED = {("a", 2020, "male", "all"): 7, ("Vermont", 2019, "total", "all"): 3}
AT_10 = FIVE_YEAR.index(10)


def plant(rows, deaths):
    rows.loc[AT_10, "deaths"] = deaths
    return rows


@pytest.fixture(scope="module")
def inputs():
    """Every count is 10 or more, but for those planted at ages 10-14."""
    districts = [
        counts(area, sex=sex, size=size * 2, area_type="custom")
        for area, size in DISTRICTS.items()
        for sex in ("male", "female")
    ]
    plant(districts[0], 7)
    states = [counts("VT", year, size=1e5) for year in (2019, 2020)]
    plant(states[0], 3)
    others = [counts("OH", year, size=1e6) for year in (2019, 2020)]
    causes = [cause(rows, "Heart", (rows.deaths * 0.4).round()) for rows in others + districts[2:]]
    plant(causes[0], 4)
    plant(causes[-1], 6)
    # The classification ratio lifts these 9 deaths over 10.
    aian = plant(counts("AZ", size=1e5, population_group="nh_aian"), 40)
    aian.loc[FIVE_YEAR.index(30), "deaths"] = 9
    return {
        "districts": districts,
        "states": states + others,
        "aian": [aian],
        "causes": causes,
        "regions": [pd.DataFrame({"region": "Whole", "area": list(DISTRICTS)})],
    }


@pytest.fixture(scope="module")
def standard(inputs, tmp_path_factory):
    folder = tmp_path_factory.mktemp("disclosure")
    return build(folder, {"complete_min_person_years": 1e9}, MARTS, **inputs)


def deaths_from_errors(rows):
    """Invert Chiang's variance, taking Var q from successive errors of life expectancy."""
    rows = rows.sort_values("age")
    lx, qx, ex = rows.lx.to_numpy(), rows.qx.to_numpy(), rows.ex.to_numpy()
    unlived = ((rows.age_width * rows.lx - rows.person_years) / rows.dx).to_numpy(float)[:-1]
    var_qx = -np.diff((lx * rows.se_ex.to_numpy()) ** 2) / (lx[:-1] * (unlived + ex[1:])) ** 2
    return pd.Series(qx[:-1] ** 2 * (1 - qx[:-1]) / var_qx, rows.age[:-1])


def worked_back(life_tables, cause_shares=None):
    """Counts at ages 10-14: from each abridged table, and then by subtracting tables."""
    abridged = life_tables[life_tables.table_type == "abridged"]
    known = {
        (area, year, sex, "all"): deaths_from_errors(rows)[10]
        for (area, year, sex), rows in abridged.groupby(["area_name", "year", "sex"])
    }
    if cause_shares is not None:
        shares = cause_shares.query("table_type == 'abridged' and age == 10 and share >= 0")
        for row in shares.itertuples():
            series = row.area_name, row.year, row.sex
            known[*series, row.cause] = row.share * known[*series, "all"]
    return subtracted(known)


def subtracted(known):
    """Solve any sum with one unknown term, over sexes, areas or causes, until none is left."""
    sexes, causes = ("total", "male", "female"), ("all", "Heart", "All other causes")
    areas = ("Whole", *DISTRICTS)
    sums = [[(a, 2020, s, c) for s in sexes] for a in areas for c in causes]
    sums += [[(a, 2020, s, c) for a in areas] for s in sexes for c in causes]
    sums += [[(*series, c) for c in causes] for series in {key[:3] for key in known}]
    while solvable := [terms for terms in sums if sum(term not in known for term in terms) == 1]:
        whole, *parts = solvable[0]
        rest = sum(known.get(part, 0) for part in parts)
        [missing] = [term for term in solvable[0] if term not in known]
        known[missing] = rest if missing == whole else known[whole] - rest
    return {key: round(count) for key, count in known.items() if 0.5 < count < 9.5}


def test_the_attack_recovers_the_counts_under_standard_disclosure(standard):
    found = worked_back(query(standard, "from life_tables"))
    assert found == PLANTED


def test_the_attack_recovers_counts_by_subtraction_if_only_their_own_tables_are_hidden(standard):
    tables = query(
        standard, "from life_tables qualify not bool_or(is_low_count) over (partition by table_id)"
    )
    shares = query(standard, "from cause_shares").merge(tables.table_id.drop_duplicates())
    assert worked_back(tables, shares) == {
        ("a", 2020, "male", "all"): 7,
        ("e", 2020, "female", "Heart"): 6,
    }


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
        numbers = numbers.drop(columns=["age", "age_width", "rank", "qx", "share"], errors="ignore")
        assert not numbers.round(9).isin(range(1, 10)).any(axis=None), mart
