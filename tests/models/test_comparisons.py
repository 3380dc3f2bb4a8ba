"""Ranks, changes, gaps, validation and warnings."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from lifetab import scratch
from lifetab.demo.plain import age_labels
from lifetab.engine.project import project
from tests.support.schedules import build, counts, query

COUNTIES = {"39001": 0.9, "39003": 1.0, "39005": 1.0, "39007": 1.3, "06001": 0.95}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    years = range(2018, 2023)
    return build(
        tmp_path_factory.mktemp("comparisons"),
        {"pool_years": 2, "withhold_implausible": False},
        states=[
            counts(area, year, sex, level=level * (1.4 if sex == "male" else 1) + year % 2 / 10)
            for area, level in [("OH", 1.1), ("CA", 0.9), ("US", 1.0)]
            for year in years
            for sex in ("male", "female")
        ],
        odd=[counts("TX", 2019), counts("TX", 2020, level=2), counts("AK", level=0.15)],
        counties=[counts(area, size=2000, level=level) for area, level in COUNTIES.items()],
        districts=[counts(area, size=2000, area_type="custom") for area in ("06", "b", "c", "d")],
        regions=[
            pd.DataFrame({"region": ["East", "East", "West", "West"], "area": list("bcdb")}),
            pd.DataFrame({"region": "Everywhere", "area": list("bcd")}),
        ],
        official=[
            pd.DataFrame(
                {"year": 2020, "area": "OH", "sex": "male", "age": age_labels(range(101))}
            ).assign(qx=[0.01] * 100 + [1])
        ],
    )


def ranks(built, where):
    rows = query(
        built,
        "select area_code, rank, ranked_count, quartile from rankings "
        "where period = '2020' and sex = 'total' and age = 0 and table_type = 'abridged' "
        f"and {where}",
    )
    return {code: tuple(rest) for code, *rest in rows.itertuples(index=False)}


def test_counties_are_ranked_in_the_nation_and_in_their_state_and_equals_tie(built):
    assert ranks(built, "area_type = 'county' and rank_scope = 'nation'") == {
        "39001": (1, 5, 1),
        "06001": (2, 5, 1),
        "39003": (3, 5, 2),
        "39005": (3, 5, 2),
        "39007": (5, 5, 4),
    }
    assert ranks(built, "rank_scope = 'parent' and scope_area_name = 'Ohio'") == {
        "39001": (1, 4, 1),
        "39003": (2, 4, 2),
        "39005": (2, 4, 2),
        "39007": (4, 4, 4),
    }


def test_the_nation_is_not_ranked_and_a_region_is_not_ranked_against_its_members(built):
    assert ranks(built, "area_type = 'nation'") == {}
    levels = [set(ranks(built, f"area_type = 'custom' and area_level = {n}")) for n in range(3)]
    assert levels == [{"06", "b", "c", "d"}, {"East", "West"}, {"Everywhere"}]


def test_expected_error_widens_rank_intervals_and_a_rebuild_repeats_them(built):
    sql = "select * from rankings order by table_id, rank_scope, age"
    before = query(built, sql)
    scratch.run_model(built, "rankings")
    pd.testing.assert_frame_equal(query(built, sql), before)

    built.begin()
    built.execute("update life_expectancy set expected_error = 500")
    scratch.run_model(built, "rankings")
    after = query(built, sql)
    built.rollback()
    states = before.area_type == "state"
    assert (before.rank_lower == before.rank_upper)[states & (before.sex == "male")].all()
    assert (after.rank_upper - after.rank_lower == after.ranked_count - 1)[states].all()


def test_changes_run_against_last_year_the_baseline_and_separate_pooled_periods(built):
    pairs = built.sql(
        "select from_period, period, comparison, is_from_baseline from life_expectancy_changes "
        "where area_code = '39' and sex = 'male' and table_type = 'abridged' and age = 0"
    ).fetchall()
    assert sorted(pairs) == [
        ("2018", "2019", "previous_year", False),
        ("2018-2019", "2020-2021", "pooled", False),
        ("2018-2019", "2021-2022", "pooled", False),
        ("2019", "2020", "previous_year", True),
        ("2019", "2021", "baseline", True),
        ("2019", "2022", "baseline", True),
        ("2019-2020", "2021-2022", "pooled", False),
        ("2020", "2021", "previous_year", False),
        ("2021", "2022", "previous_year", False),
    ]


def test_any_two_periods_are_compared_and_agree_with_the_changes(built):
    pairs = built.sql(
        "select from_table_id[:4], to_table_id[:4] from period_comparisons "
        "where to_table_id similar to '[0-9]{4}_39_male_all_abridged'"
    ).fetchall()
    assert sorted(pairs) == list(combinations(map(str, range(2018, 2023)), 2))
    columns = "from_table_id, to_table_id, round(change, 9), is_significant, incomparable_reason"
    assert not built.sql(
        f"select {columns} from life_expectancy_changes where age = 0 "
        f"except select {columns} from period_comparisons"
    ).fetchall()
    rows = query(
        built,
        "select margin, one.se_ex as a, two.se_ex as b, coalesce(one.expected_error, 0) as c, "
        "coalesce(two.expected_error, 0) as d from period_comparisons "
        "inner join life_expectancy as one on from_table_id = one.table_id and one.age = 0 "
        "inner join life_expectancy as two on to_table_id = two.table_id and two.age = 0",
    )
    assert rows.c.max() > 0
    variance = rows.a**2 + rows.b**2 + (rows.c**2 + rows.d**2) / 1.645**2
    np.testing.assert_allclose(rows.margin, 1.96 * np.sqrt(variance))


def test_a_regions_members_are_listed(built):
    members = built.sql("select region_code, area_code from region_members order by all").fetchall()
    assert members == [
        (region, area)
        for region, areas in (("East", "bc"), ("Everywhere", "bcd"), ("West", "bd"))
        for area in areas
    ]


def test_the_sex_gap_is_female_minus_male_and_its_variances_add(built):
    where = "area_code = '39' and period = '2020' and table_type = 'complete' and age = 65"
    tables = query(built, f"select * from life_expectancy where {where}").set_index("sex")
    [gap] = query(built, f"select * from life_expectancy_gaps where {where}").itertuples()
    assert gap.gap == tables.ex.female - tables.ex.male > 0
    assert gap.se_gap == pytest.approx(np.hypot(tables.se_ex.female, tables.se_ex.male))


PLAIN = "is_corrected = true, population_vintage = 2020"
DIRECT = "is_corrected = false"


@pytest.mark.parametrize(
    ("earlier", "later", "reason"),
    [
        ("old_age_method = 'medicare'", "old_age_method = 'prior_ratio'", None),
        (
            "is_population_stale = false",
            "population_vintage = 2021, is_population_stale = true",
            None,
        ),
        ("age_groups = 'narrow'", "age_groups = 'wide'", None),
        (DIRECT, "is_corrected = true", "official scale"),
        (f"{DIRECT}, population_vintage = 2018", DIRECT, None),
        (f"{DIRECT}, population_vintage = null", f"{DIRECT}, population_vintage = 2021", None),
        (DIRECT, f"{DIRECT}, population_vintage = 2021", "vintages"),
        (f"{DIRECT}, age_groups = 'narrow'", f"{DIRECT}, age_groups = 'wide'", "age groups"),
        ("race_basis = 'bridged'", "race_basis = 'single'", None),
        (
            "race_basis = 'bridged', population_group = 'nh_black'",
            "race_basis = 'single', population_group = 'nh_black'",
            "bridged",
        ),
    ],
)
def test_a_change_is_comparable_unless_its_tables_are_truly_unlike(built, earlier, later, reason):
    built.begin()
    built.execute("delete from int_built_tables where area_code != '48'")
    built.execute(f"update int_built_tables set {PLAIN}")
    built.execute(f"update int_built_tables set {earlier} where period = '2019'")
    built.execute(f"update int_built_tables set {later} where period = '2020'")
    for model in ("int_table_pairs", "life_expectancy_changes"):
        scratch.run_model(built, model)
    [(is_comparable, is_significant, found)] = built.sql(
        "select is_comparable, is_significant, incomparable_reason from life_expectancy_changes "
        "where age = 0 and table_type = 'complete'"
    ).fetchall()
    built.rollback()
    if reason:
        assert (is_comparable, is_significant) == (False, None)
        assert reason in found
    else:
        assert (is_comparable, is_significant, found) == (True, True, None)


@pytest.mark.parametrize(("change", "expected"), [(0.39, False), (0.40, True)])
def test_significance_allows_for_the_expected_error(built, change, expected):
    # Four variances of 0.01 make a standard deviation of 0.2, and a threshold of 0.392.
    built.begin()
    built.execute(
        "update life_expectancy set se_ex = 0.1, expected_error = 0.1645, ex = 70 + year * ?",
        [change],
    )
    scratch.run_model(built, "life_expectancy_changes")
    found = built.sql(
        "select distinct is_significant from life_expectancy_changes "
        "where comparison = 'previous_year' and is_comparable"
    ).fetchall()
    built.rollback()
    assert found == [(expected,)]


def test_validation_is_ours_minus_official_and_invents_nothing(built):
    rows = query(built, "select * from validation order by age")
    ours = query(
        built,
        "select qx from life_tables where table_id = '2020_39_male_all_complete' order by age",
    )
    np.testing.assert_allclose(rows.qx_difference[:100], ours.qx[:100] - 0.01)
    assert rows.official_se_ex.isna().all()
    example = project().properties["validation"]["description"].rpartition("\n\n")[2]
    assert len(query(built, example)) == 1


def test_implausible_results_are_warned_of(built):
    # Ohio's men are corrected by an official table that no one could have.
    found = built.sql(
        "select kind, message from warnings "
        "where kind like 'implausible%' and message not like 'Ohio%sex male%'"
    ).fetchall()
    assert sorted((kind, message.split(", sex")[0]) for kind, message in found) == [
        ("implausible_change", "Texas, 2020"),
        ("implausible_life_expectancy", "Alaska, 2020"),
    ]
