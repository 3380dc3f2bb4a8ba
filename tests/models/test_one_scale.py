"""Which correction each series takes, which table it prefers, and what follows from that."""

import numpy as np
import pandas as pd
import pytest

from lifetab.commands.compare import compare
from lifetab.engine.expectations import check_model
from tests.support.figures import FIGURE_MARTS
from tests.support.months import year_of
from tests.support.schedules import TEN_YEAR, build, counts, query

CHECKED = ("int_group_sums", "int_projected_years", "int_period_counts", "int_corrected_tables")
GROUPS = {"hispanic": 2000, "non_hispanic": 6000}


def grown(area, year, growth, **columns):
    rows = counts(area, year, size=1e5, **columns)
    return rows.assign(population=(rows["population"] * growth).round())


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Hawaii's correction is the largest of any state's, and South Dakota's among the smallest."""
    towns = {"Same": 1e4, "Mid": 2000, "Small": 200}
    by_sex = [
        counts("ME", year, sex, size=1e5, level=level)
        for year, levels in {2015: (1, 1.5), 2016: (1, 1.5), 2017: (1, 2)}.items()
        for sex, level in zip(("female", "male"), levels, strict=True)
    ]
    return build(
        tmp_path_factory.mktemp("scale"),
        select=[*FIGURE_MARTS, "coverage", "decomposition_by_cause", "cause_shares"],
        real=[
            *(counts(state, 2019, size=1e4) for state in ("HI", "SD")),
            *(counts(name, 2019, size=size, parent_area="HI") for name, size in towns.items()),
            counts("Wide", 2019, size=2000, parent_area="HI", ages=TEN_YEAR),
            counts("Abroad", 2019, size=2000),
            counts("12057", 2019, size=2000),
            *(counts("OH", 2019, size=n, population_group=name) for name, n in GROUPS.items()),
            counts("OH", 2019, size=2000, population_group="Amish"),
            *(counts("IN", 2019, size=n, population_group=name) for name, n in GROUPS.items()),
            counts("IN", 2019, size=8000).drop(columns="deaths").iloc[:-1],
            *by_sex,
            # A repeat that is projected, and one that lies between two years.
            *(grown("IA", year, 1, vintage=2021) for year in (2021, 2022)),
            *(grown("KS", year, 1, vintage=2021) for year in (2021, 2022)),
            grown("KS", 2023, 1.1, vintage=2023),
            counts("VT", 2019, size=1e4),
            year_of("Village", 2019, size=300, parent_area="VT"),
            year_of("Village", 2020, (1.2,) * 6, size=300, parent_area="VT"),
        ],
        regions=[pd.DataFrame({"region": "Both", "area": ["HI", "SD"]})],
        made_up=[counts("FL", 2019, size=1e4, is_synthetic=True)],
    )


def table(built, code, year=2019, kind="is_preferred", group="all"):
    sql = (
        "from life_expectancy where area_code = ? and year = ? and population_group = ? "
        f"and sex = 'total' and age = 0 and {kind}"
    )
    [row] = query(built, sql, code, year, group).itertuples()
    return row


def correction(built, code, **keys):
    return (
        table(built, code, **keys).ex
        - table(built, code, kind="table_type = 'abridged'", **keys).ex
    )


@pytest.mark.parametrize("model", CHECKED)
def test_the_expectations_hold(built, model):
    assert check_model(built, model) == []


@pytest.mark.parametrize(
    ("name", "twin", "kind", "tolerance"),
    [
        ("Same", "Same", "complete", 0.001),
        ("Mid", "Mid", "corrected", 0.01),
        ("Wide", "Mid", "corrected", 0.05),
        ("Small", "Small", "modelled", 0.15),
    ],
)
def test_a_part_with_its_states_rates_has_its_states_figure(built, name, twin, kind, tolerance):
    """But for the rounding of its counts, which its twin in five-year groups shows."""
    expected = table(built, twin, kind="table_type = 'abridged'").ex + correction(built, "15")
    assert correction(built, "15") < -0.5
    assert table(built, name).table_type == kind
    assert table(built, name).ex == pytest.approx(expected, abs=tolerance)
    [verdict] = query(
        built, "from area_comparisons where table_id = ? and age = 0", table(built, name).table_id
    )["verdict"]
    assert verdict == "no different"


def test_a_county_needs_no_counts_of_its_state_and_synthetic_ones_are_corrected_too(built):
    assert table(built, "12057").ex == pytest.approx(table(built, "12").ex, abs=0.05)
    assert correction(built, "12057") < -0.5


def test_only_what_rests_on_a_synthetic_file_is_labelled(built):
    labelled = query(built, "from coverage where is_synthetic")
    assert set(labelled["table_id"]) == {
        *(f"2019_12_total_all_{kind}" for kind in ("complete", "abridged")),
        # These borrow from the state's table.
        *(f"2019_12057_total_all_{kind}" for kind in ("smoothed", "modelled")),
    }


def test_a_region_of_two_states_takes_both_corrections(built):
    states = [correction(built, code) for code in ("15", "46")]
    assert abs(states[0] - states[1]) > 0.3
    assert correction(built, "Both") == pytest.approx(np.mean(states), abs=0.05)


def test_an_area_in_no_state_keeps_its_direct_figure(built):
    row = table(built, "Abroad")
    assert (row.table_type, row.is_corrected) == ("abridged", False)
    found = compare(built, "2019_custom:Abroad_total_all", "2019_15_total_all")
    assert "official scale" in found.incomparable_reason


def test_any_two_figures_on_the_scale_compare_whatever_their_types(built):
    found = compare(built, "2019_custom:Mid_total_all", "2021_19_total_all")
    assert found.incomparable_reason is None and found.margin > 1.96 * found.se_difference


def test_a_group_with_no_correction_takes_everyones_with_a_wider_error(built):
    own, borrowed = table(built, "39", group="hispanic"), table(built, "39", group="Amish")
    assert borrowed.ex == pytest.approx(table(built, "39").ex, abs=0.05)
    assert own.ex != pytest.approx(borrowed.ex, abs=0.1)
    assert borrowed.expected_error > 2 * own.expected_error


@pytest.mark.parametrize("state", ["39", "18"], ids=["no whole", "a whole that stops at 84"])
def test_groups_that_divide_everyone_are_summed(built, state):
    sql = f"from int_series where series_id = '2019_{state}_total_all'"
    [row] = query(built, sql).itertuples()
    parts = pd.concat(counts("OH", size=size) for size in GROUPS.values())
    assert (row.deaths, row.person_years) == tuple(parts[["deaths", "population"]].sum())


def test_a_place_off_the_scale_is_not_ranked_with_those_on_it(built):
    sql = "from rankings where is_preferred and age = 0 and area_code = 'Abroad'"
    assert query(built, sql)["ranked_count"].tolist() == [1]


def test_a_gap_has_changed_only_if_it_moved_by_more_than_its_margin(built):
    rows = query(built, "from gap_changes where comparison = 'sex'").set_index(
        ["from_year", "year"]
    )
    assert rows["is_significant"].to_dict() == {
        (2015, 2016): False,
        (2015, 2017): True,
        (2016, 2017): True,
    }
    men = query(
        built, "from trends where area_code = '23' and sex = 'male' and age = 0 order by year"
    )
    assert rows["change"][2016, 2017] == pytest.approx(men["ex"][1] - men["ex"][2])


@pytest.mark.parametrize(("code", "growth"), [("19", 1), ("20", 1.1**0.5)])
def test_a_repeated_population_is_projected_or_interpolated(built, code, growth):
    """The population is stationary, so it stays as it is unless a later year says otherwise."""
    sql = "from int_counts where measure = 'population' and series_id = ? order by age"
    before, after = (
        query(built, sql, f"{year}_{code}_total_all")["value"] for year in (2021, 2022)
    )
    assert (after / before).tolist() == pytest.approx([growth] * len(before), abs=0.02)
    assert (after != before).sum() > 15
    row = table(built, code, 2022)
    assert row.is_population_stale and pd.isna(row.caution)
    assert row.expected_error > table(built, code, 2021).expected_error + 0.05


def test_the_months_of_a_modelled_place_join_its_yearly_figure(built):
    year = table(built, "Village")
    [december] = query(built, "from rolling_life_expectancy where end_month = '2019-12-01'")["ex"]
    [nowcast] = query(built, "from nowcasts").itertuples()
    assert year.table_type == "modelled" and december == pytest.approx(year.ex)
    assert nowcast.ex == pytest.approx(year.ex + nowcast.change) and nowcast.change < -0.3
