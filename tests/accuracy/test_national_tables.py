"""The national tables by Hispanic origin and race against the official ones."""

import pandas as pd
import pytest

from lifetab import scratch
from tests.accuracy.conftest import at_birth
from tests.support import gather

FILES = (
    "wonder/national/deaths_2018_2020_age5_sex_hispanic_race6.txt",
    "census/national/nc-est2019-alldata-*.csv",
    "census/national/NC-EST2020-ALLDATA-*.csv",
)
KEYS = ["year", "population_group", "sex"]


def published(real_data, name):
    table = pd.read_csv(real_data / "published" / name)
    return table.replace({"population_group": {"total": "all"}})


@pytest.fixture(scope="module")
def national(real_data, tmp_path_factory):
    """2019 and 2020, with the linked infant file and the official 2019 tables as the reference."""
    folder = gather(real_data, tmp_path_factory.mktemp("national"), *FILES)
    tables = published(real_data, "national_2018_2023.csv").query("year == 2019")
    tables[[*KEYS, "age", "qx"]].assign(area="US").to_csv(folder / "2019.csv", index=False)
    infants = published(real_data, "constants/infant_births_deaths_f.csv").rename(
        columns={"births_current_year": "linked_births", "infant_deaths": "linked_infant_deaths"}
    )
    before = infants.query("year == 2019").assign(
        year=2018, linked_births=infants["births_previous_year"]
    )
    measures = ["linked_births", "linked_infant_deaths", "separation_factor"]
    rows = pd.concat([before[[*KEYS, "linked_births"]], infants[KEYS + measures]])
    rows.assign(area="US").to_csv(folder / "infants.csv", index=False)
    return scratch.build(
        folder, {"shipped_ratios": False}, ["int_table_rows", "int_expected_errors"]
    )


def test_all_18_tables_of_2020(national, real_data):
    official = published(real_data, "national_2018_2023.csv").query("year == 2020 and age == 0")
    ours = at_birth(national).rename(columns={"year_to": "year"})
    both = ours.merge(official, on=KEYS, suffixes=("", "_official"))
    error = (both["ex"] - both["ex_official"]).abs()
    print(f"2020 by group: mean error {error.mean():.4f}, worst {error.max():.4f}")
    assert len(both) == 18 and error.max() < 0.03


def test_the_abridged_table_is_near_the_provisional_reports(national):
    query = (
        "select ex from int_table_rows where table_id = '2020_00_total_all_abridged' and age = 0"
    )
    ((ex,),) = national.execute(query).fetchall()
    print(f"abridged 2020: {ex:.3f}")
    assert ex == pytest.approx(77.3, abs=0.15)


def test_brass_parameters_against_the_official_white_table(national, real_data):
    # Below 100 the standard becomes the official table; the fit reads no age above 84.
    official = published(real_data, "national_2018_2023.csv").query("age < 100")
    national.register("official", official)
    national.execute(
        "update int_probabilities_of_dying set qx = official.qx from official "
        "where series_id = concat_ws('_', year, '00', sex, population_group) "
        "and int_probabilities_of_dying.age = official.age"
    )
    scratch.run_model(national, "int_brass_fit")
    fits = national.execute(
        "select year_to as year, population_group, sex, brass_alpha, brass_beta "
        "from int_brass_fit inner join int_series using (series_id) where age = 0"
    ).df()
    both = fits.merge(published(real_data, "constants/brass_parameters.csv"), on=KEYS)
    gap = max((both[f"brass_{name}"] - both[name]).abs().max() for name in ("alpha", "beta"))
    print(f"Brass parameters: largest gap {gap:.5f}")
    assert len(both) == 18 and gap < 0.002


def test_the_groups_of_2018_from_bridged_races_and_the_shipped_ratios(build_real, real_data):
    built = build_real(
        "wonder/national/deaths_2018_2020_age5_sex_hispanic_bridged.txt",
        "wonder/national/cause113_2010_and_2018_*",
    )
    official = published(real_data, "national_2018_2023.csv").query("year == 2018 and age == 0")
    ours = at_birth(built).rename(columns={"year_to": "year"})
    both = ours.merge(official, on=KEYS, suffixes=("", "_official")).set_index(KEYS[1:])
    error = both["ex"] - both["ex_official"]
    print(error.round(3))
    assert "vital" not in set(ours["old_age_method"])
    assert (error.loc[["hispanic", "nh_white"]].abs().groupby(level=0).mean() < 0.1).all()
