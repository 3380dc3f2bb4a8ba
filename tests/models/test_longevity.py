"""The mart `longevity_measures`, on hand-made tables."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import exp1

from lifetab import scratch

KEYS = (
    "year period area_code area_name area_type sex population_group table_type is_preferred "
    "is_provisional is_synthetic"
)


def table(name, ages, lx, years_above):
    lx, above = np.asarray(lx, dtype=float), np.asarray(years_above, dtype=float)
    columns = {
        "age": ages,
        "age_width": pd.array([*np.diff(ages), None], dtype="Int32"),
        "lx": lx,
        "dx": -np.diff(lx, append=0),
        "person_years": -np.diff(above, append=0),
        "person_years_above": above,
        "ex": above / lx,
    }
    return pd.DataFrame(columns).assign(table_id=name)


def measures(*tables):
    rows = pd.concat(tables)
    published = rows[["table_id"]].drop_duplicates().assign(**dict.fromkeys(KEYS.split(), ""))
    published["caution"] = None
    connection = scratch.connect()
    connection.from_df(rows).create("life_tables")
    connection.from_df(published).create("int_disclosure_gate")
    scratch.run_model(connection, "longevity_measures")
    return connection.table("longevity_measures").df().set_index("table_id").sort_index()


def de_moivre(name, ages, limit=101):
    """Deaths spread evenly from birth to the limit."""
    left = limit - np.array(ages)
    return table(name, ages, 100_000 * left / limit, 100_000 * left**2 / (2 * limit))


def test_evenly_spread_deaths_give_the_closed_forms():
    found = measures(de_moivre("single", range(101)), de_moivre("five", range(0, 101, 5)))
    assert list(found.median_age_at_death) == pytest.approx([50.5] * 2)
    assert list(found.lifespan_disparity) == pytest.approx([101 / 4] * 2, abs=0.003)
    assert list(found.probability_of_dying_25_65) == pytest.approx([40 / 76] * 2)
    assert not found.is_median_extrapolated.any()


def test_a_median_in_the_open_group_is_flagged_and_missing_ages_give_no_probability():
    # Nobody dies before 80, where ten years are left.
    [found] = measures(table("t", [0, 40, 80], [1e5] * 3, [9e6, 5e6, 1e6])).itertuples()
    assert found.is_median_extrapolated
    assert found.median_age_at_death == pytest.approx(90)
    assert np.isnan(found.probability_of_dying_25_65)


@pytest.mark.parametrize("rate", [0.03, 0.1, 0.4])
def test_disparity_in_the_open_group_is_that_of_a_gompertz_law(rate):
    ex = np.exp(rate / 0.1) * exp1(rate / 0.1) / 0.1
    [found] = measures(table("t", [0, 80], [1e5] * 2, [1e5 * (80 + ex), 1e5 * ex])).itertuples()
    assert found.lifespan_disparity == pytest.approx((1 - rate * ex) / 0.1, rel=0.025)


def test_closing_official_tables_at_85_changes_little(real_data):
    official = pd.read_csv(real_data / "published/national_2018_2023.csv")

    def on_grid(ages):
        groups = official[official.age.isin(ages)].groupby(["year", "population_group", "sex"])
        return measures(*(table(str(k), ages, t.lx, t.person_years_above) for k, t in groups))

    complete, abridged = on_grid(range(101)), on_grid([0, 1, *range(5, 90, 5)])
    assert abridged.is_median_extrapolated.sum() > 20
    for name, worst in [("median_age_at_death", 0.35), ("lifespan_disparity", 0.4)]:
        error = abridged[name] - complete[name]
        assert error.abs().max() < worst
