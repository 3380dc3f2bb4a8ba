"""Trends since 1999 and healthy years, from the real files. They share one build."""

import numpy as np
import pandas as pd
import pytest

from lifetab import scratch
from lifetab.demo.plain import age_labels
from lifetab.seeds import read_seed
from tests.accuracy.conftest import against_rounded
from tests.support import gather

FILES = (
    # The states have ten-year groups alone.
    "long_series/age1/us.txt",
    "wonder/state/bridged_1999_2020_sex_age10.txt",
    "wonder/state/final_2018_2021_sex_age10.txt",
    "wonder/births/births_2007_2024_state_year.csv",
    "measures/healthy_life/acs_b18101_*",
)
BELGIUM = "2004_custom:Belgium_female_all_abridged"


@pytest.fixture(scope="module")
def belgium(real_data):
    return pd.read_csv(real_data / "measures/healthy_life/sullivan_belgium_2004_abridged.csv")


@pytest.fixture(scope="module")
def built(real_data, belgium, once):
    def build(folder):
        source = gather(real_data, folder / "in", *FILES)
        belgium[["deaths", "population", "prevalence"]].assign(
            year=2004,
            area="Belgium",
            sex="female",
            age=age_labels(list(belgium["age"])),
            sample_size=belgium["survey_n"],
        ).to_csv(source / "belgium.csv", index=False)
        names = ["trends", "life_expectancy", "healthy_life_expectancy", "life_tables"]
        connection = scratch.build(source, {}, names)
        for name in names:
            connection.table(name).write_parquet(str(folder / f"{name}.parquet"))

    folder = once("long_series", build)
    return lambda name, **options: pd.read_parquet(folder / f"{name}.parquet", **options)


def test_every_state_has_a_whole_trend_with_no_break(built):
    rows = built("trends").query("area_type == 'state'").sort_values("year")
    trends = rows.groupby(["area_code", "sex", "age"])
    assert len(trends) == 51 * 3 * 2
    assert all(years == list(range(1999, 2022)) for years in trends["year"].agg(list))
    assert set(rows["table_type"]) == {"complete"} and set(rows["segment"]) == {1}


def test_ten_year_groups_against_the_official_state_tables(built, real_data):
    ours = built("life_expectancy").query("age == 0 and is_preferred")
    assert (ours["reference_year"] != ours["year"]).all()
    states = pd.DataFrame(read_seed("states")).rename(columns={"postal_code": "state_abbr"})
    official = pd.read_csv(real_data / "published/state_2018_2020_qx.csv").query("age == 0")
    both = ours.merge(official.merge(states), on=["area_code", "year", "sex"])
    latest = against_rounded(ours.assign(year_to=ours["year"]), real_data, 2021)
    errors = pd.concat([both.assign(error=both["ex_x"] - both["ex_y"]), latest])
    by_year = errors["error"].abs().groupby(errors["year"]).agg(["size", "mean", "max"])
    print(by_year.round(3))
    assert by_year["size"].tolist() == [102, 102, 102, 153] and (by_year["mean"] < 0.055).all()


def test_the_nation_by_sex_against_the_official_tables(built, real_data):
    # That file's 2016 is a copy of its 2017.
    official = pd.read_csv(real_data / "long_series/nchs_e0_e65_2001_2017.csv").query(
        "year != 2016"
    )
    both = built("trends").query("area_type == 'nation' and age == 0").merge(official)
    error = (both["ex"] - both["e0"]).abs()
    print(f"by sex: mean error {error.mean():.3f}, worst {error.max():.3f}")
    assert len(both) == 32 and error.mean() < 0.07


def test_the_national_trend_against_the_official_series(built, real_data):
    official = pd.read_csv(real_data / "long_series/nchs_e0_and_adjusted_rate_1900_2018.csv")
    official = official.query("race == 'All Races'").pivot(
        index="year", columns="sex", values="average_life_expectancy"
    )
    ours = built("trends").query("area_type == 'nation' and age == 0")
    ours = ours.pivot(index="year", columns="sex", values="ex")
    error = (ours["total"] - official["Both Sexes"]).dropna()
    # A value for both sexes lies near the middle of theirs, unless it is misprinted.
    is_misprint = (official["Both Sexes"] - (official["Male"] + official["Female"]) / 2).abs() > 0.3
    early, late = error[~is_misprint[error.index]].loc[:2007], error.loc[2008:]
    print(pd.DataFrame({"ours": ours["total"], "error": error}).round(3))
    for name, errors in (("before 2008", early), ("2008-2018", late), ("all years", error)):
        print(f"{name}: mean error {errors.abs().mean():.3f}, worst {errors.abs().max():.3f}")
    assert (len(early), len(late)) == (8, 11)
    assert early.abs().mean() < 0.05 and late.abs().mean() < 0.05


def test_the_worked_example_of_sullivans_method(built, belgium):
    ours = built("healthy_life_expectancy").query("table_id == @BELGIUM").set_index("age")
    print(ours[["healthy_years", "se_from_prevalence", "se_from_mortality", "ex"]].round(4))
    expected = belgium.set_index("age").loc[[0, 65]]
    ours = ours.loc[expected.index]
    assert ours["healthy_years"].to_numpy() == pytest.approx(expected["dfle"], abs=0.005)
    assert ours["se_from_prevalence"].to_numpy() == pytest.approx(
        expected["se_dfle_prevalence"], abs=0.0001
    )
    assert ours["se_healthy_years"].to_numpy() == pytest.approx(
        np.sqrt(expected["var_dfle_total"]), abs=0.001
    )


def test_every_acs_file_gives_healthy_years_for_its_areas(built):
    rows = built("healthy_life_expectancy").query("area_type != 'custom' and is_preferred")
    assert rows.groupby("year").size().to_dict() == dict.fromkeys(range(2012, 2019), 52 * 3 * 2)
    assert rows["caution"].str.contains("institutions").all()
    assert rows["se_healthy_years"].between(0.01, 1).all()


def test_a_state_worked_by_hand_from_the_file_with_no_names(built, real_data):
    path = real_data / "measures/healthy_life/acs_b18101_state_2016.csv"
    acs = pd.read_csv(path).query("state == 54").iloc[0]

    def both_sexes(first, kind):
        return np.array(
            [[acs[f"B18101_{first + sex + 3 * i:03}{kind}"] for i in range(6)] for sex in (0, 19)]
        )

    people, disabled = both_sexes(3, "E").sum(axis=0), both_sexes(4, "E").sum(axis=0)
    of_people, of_disabled = ((both_sexes(first, "M") ** 2).sum(axis=0) for first in (3, 4))
    share = disabled / people
    se = np.sqrt(of_disabled - share**2 * of_people) / people / 1.645
    where = [("table_id", "==", "2016_54_total_all_complete")]
    lived = built("life_tables", filters=where).sort_values("age")["person_years"].to_numpy()
    years = np.add.reduceat(lived, [0, 5, 18, 35, 65, 75]) / 100_000
    ours = built("healthy_life_expectancy", filters=where).query("age == 0").iloc[0]
    assert ours["healthy_years"] == pytest.approx(years @ (1 - share))
    assert ours["se_from_prevalence"] == pytest.approx(np.linalg.norm(years * se))
