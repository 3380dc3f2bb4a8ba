"""Decompositions, deaths by cause and `lifetab compare`, on counts that the tests know."""

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from lifetab import cli
from lifetab.commands.compare import compare, describe
from lifetab.errors import InputError, LifetabError
from lifetab.published import open_published
from tests.support.schedules import FIVE_YEAR, TEN_YEAR, build, cause, counts, query, regroup

AT_50 = FIVE_YEAR.index(50)
SWAPPED = 400


def with_causes(rows, heart, injury):
    return [
        cause(rows, "Heart", (rows.deaths * heart).round()),
        cause(rows, "Injury", (rows.deaths * injury).round()),
    ]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    ohio = {year: counts("OH", year, level=level) for year, level in [(2019, 1), (2020, 1.2)]}
    heart_share = np.linspace(0.1, 0.4, len(FIVE_YEAR))
    causes = [*with_causes(ohio[2019], heart_share, 0.2), *with_causes(ohio[2020], 0.3, 0.1)]
    causes.append(cause(ohio[2020], "Virus", (ohio[2020].deaths * 0.15).round()))

    # Iowa's deaths never change; some at 50-54 only move from one cause to another.
    iowa = [counts("IA", year) for year in (2010, 2014, 2018)]
    before, after = with_causes(iowa[0], 0.3, 0.2), with_causes(iowa[2], 0.3, 0.2)
    after[0].loc[AT_50, "deaths"] -= SWAPPED
    after[1].loc[AT_50, "deaths"] += SWAPPED

    # Utah is Ohio in 2019 without its deaths from heart disease.
    utah = counts("UT", 2019).assign(deaths=ohio[2019].deaths - causes[0].deaths)

    # Kansas is Iowa with one more death at 50-54.
    kansas = counts("KS", 2018)
    kansas.loc[AT_50, "deaths"] += 1

    nation = counts("US", 2020, size=5e6, ages=TEN_YEAR)
    sexes = [counts("TX", sex="male", level=1.3), counts("TX", sex="female")]
    coarse = [regroup(rows, TEN_YEAR) for sex in sexes for rows in with_causes(sex, 0.3, 0.2)]
    coarse[1] = coarse[1].astype({"deaths": object})
    coarse[1].iloc[2, coarse[1].columns.get_loc("deaths")] = "Suppressed"

    return build(
        tmp_path_factory.mktemp("decomposition"),
        deaths=[*ohio.values(), *iowa, kansas, utah, nation, *sexes, counts("VT")],
        by_sex=[with_causes(counts("VT", sex=sex), 0.1, 0)[0] for sex in ("male", "female")],
        causes=[*causes, *before, *after, *with_causes(nation, 0.25, 0.1), *coarse],
        stray=with_causes(counts("ME"), 0.3, 0.2),
    )


def table(built, table_id):
    return query(built, "select * from life_tables where table_id = ? order by age", table_id)


def rows_of(built, mart, from_table, to_table):
    sql = f"select * from {mart} where from_table_id = ? and to_table_id = ? order by age"
    rows = query(built, sql, from_table, to_table)
    assert len(rows)
    return rows


def textbook_arriaga(one, two):
    """Preston, Heuveline and Guillot's form, in the l, L and T columns."""
    l1, l2 = one.lx.to_numpy(), two.lx.to_numpy()
    t1, t2 = one.person_years_above.to_numpy(), two.person_years_above.to_numpy()
    lived1, lived2 = -np.diff(t1, append=0), -np.diff(t2, append=0)
    direct = l1 * (lived2 / l2 - lived1 / l1)
    indirect = t2[1:] * (l1[:-1] / l2[:-1] - l1[1:] / l2[1:])
    return (direct + np.append(indirect, 0)) / l1[0]


@pytest.mark.parametrize(
    ("one", "two"),
    [
        ("2019_39_total_all_complete", "2020_39_total_all_complete"),
        ("2019_39_total_all_abridged", "2020_39_total_all_abridged"),
        ("2020_00_total_all_abridged", "2020_39_total_all_abridged"),
    ],
)
def test_years_by_age_are_those_of_the_textbook_formula_on_the_common_ages(built, one, two):
    first, second = table(built, one), table(built, two)
    expected = textbook_arriaga(first, second[second.age.isin(first.age)])
    found = rows_of(built, "decomposition_by_age", one, two)
    np.testing.assert_allclose(found.contribution, expected, atol=1e-11, rtol=0)


def test_causes_share_an_age_in_proportion_to_the_change_in_their_rates(built):
    pair = "2019_39_total_all_abridged", "2020_39_total_all_abridged"
    by_age = textbook_arriaga(*(table(built, table_id) for table_id in pair))
    before, after = counts("OH").deaths, counts("OH", level=1.2).deaths
    by_cause = rows_of(built, "decomposition_by_cause", *pair).groupby("cause").contribution
    for name, change in [
        ("Virus", (after * 0.15).round()),
        ("Injury", (after * 0.1).round() - (before * 0.2).round()),
    ]:
        expected = by_age * change / (after - before)
        np.testing.assert_allclose(by_cause.get_group(name), expected, atol=1e-9, rtol=0)


def test_causes_that_offset_each_other_take_the_limit_of_years_per_death(built):
    pair = "2010_19_total_all_abridged", "2018_19_total_all_abridged"
    found = rows_of(built, "decomposition_by_cause", *pair)
    years = found[found.age == 50].set_index("cause").contribution

    per_death = table(built, "2018_20_total_all_abridged").ex[0] - table(built, pair[1]).ex[0]
    assert years.Injury == pytest.approx(SWAPPED * per_death, rel=1e-5)
    assert years.Heart == pytest.approx(-years.Injury, abs=1e-12)
    assert found[found.age != 50].contribution.abs().max() < 1e-12


@pytest.mark.parametrize("mart", ["decomposition_by_age", "decomposition_by_cause"])
def test_every_decomposition_sums_to_its_difference(built, mart):
    sums = query(built, f"select * from {mart}").groupby(["from_table_id", "to_table_id"])
    ex = query(built, "select * from life_expectancy where age = 0").set_index("table_id").ex
    assert set(sums.comparison.first()) == {"period", "sex", "area"}
    for (one, two), years in sums.contribution.sum().items():
        assert abs(years - (ex[two] - ex[one])) < 1e-9


def test_finer_causes_merge_in_proportion_to_the_deaths_of_the_life_table(built):
    pair = "2019_39_total_all_abridged", "2020_00_total_all_abridged"
    found = compare(built, *pair).by_cause

    shares = query(built, "from cause_shares where table_id = ? order by age", pair[0])
    shares = shares.merge(table(built, pair[0])[["age", "dx"]])
    shares["group"] = np.searchsorted(TEN_YEAR, shares.age, side="right")
    sums = shares.assign(share=shares.share * shares.dx).groupby(["cause", "group"])
    merged = sums.first().assign(share=sums.share.sum() / sums.dx.sum()).reset_index()
    built.begin()
    built.execute("delete from cause_shares where table_id = ?", pair[:1])
    built.register("merged", merged.drop(columns=["dx", "group"]))
    built.execute("insert into cause_shares by name from merged")
    expected = compare(built, *pair).by_cause
    built.rollback()
    assert len(found) == 3
    assert [row.years for row in found] == pytest.approx([row.years for row in expected], abs=1e-12)


def test_leading_contributions_are_percentages_of_their_own_side(built):
    pair = "2019_39_total_all_abridged", "2020_39_total_all_abridged"
    years = rows_of(built, "decomposition_by_cause", *pair).groupby("cause").contribution.sum()
    leading = query(
        built, "from leading_contributions where from_table_id = ? and to_table_id = ?", *pair
    ).set_index("cause")
    assert leading.direction.Injury == "positive"
    assert leading["rank"][["Virus", "Heart", "Injury"]].tolist() == [1, 2, 1]
    assert leading.percent.Virus == pytest.approx(100 * years.Virus / years[years < 0].sum())


def test_deleting_a_cause_removes_its_deaths_and_lets_the_rate_rise_beyond_85(built):
    [(found,)] = built.sql(
        "select ex_without_cause from cause_deleted_life_expectancy "
        "where table_id = '2019_39_total_all_abridged' and cause = 'Heart'"
    ).fetchall()

    def gompertz(rate):
        return quad(lambda years: np.exp(-rate * np.expm1(0.11 * years) / 0.11), 0, 200)[0]

    with_cause, without = (table(built, f"2019_{area}_total_all_abridged") for area in (39, 49))
    rate = brentq(lambda rate: gompertz(rate) - with_cause.ex.iloc[-1], 0.01, 1)
    gain = gompertz(0.6 * rate) - without.ex.iloc[-1]
    assert gain < -1
    assert found == pytest.approx(without.ex[0] + gain * without.lx.iloc[-1] / 1e5, abs=1e-4)


def test_causes_by_sex_are_summed_for_deaths_of_both_sexes(built):
    deaths = built.sql(
        "select sum(deaths) from int_cause_deaths "
        "where cause = 'Heart' and series_id = '2020_50_total_all'"
    ).fetchall()
    assert deaths == [(2 * (counts("VT").deaths * 0.1).round().sum(),)]


def test_both_sexes_sum_their_causes_and_a_hidden_count_stays_within_its_bounds(built):
    deaths = dict(
        built.sql(
            "select series_id, deaths from int_cause_deaths where cause = 'Injury' and age = 5 "
            "and series_id like '2020_48_%'"
        ).fetchall()
    )
    assert 1 <= deaths["2020_48_male_all"] <= 9
    assert deaths["2020_48_total_all"] == deaths["2020_48_male_all"] + deaths["2020_48_female_all"]


def test_a_file_that_reaches_no_table_and_a_cause_of_one_year_are_warned_of(built):
    [(missing,), (unused,)] = built.sql(
        "select message from warnings where kind like 'causes%' order by kind"
    ).fetchall()
    assert missing.startswith('The cause "Virus" has no row in 2010, 2018, 2019,')
    assert unused.startswith("stray.csv: its deaths by cause were not used")


def test_causes_that_exceed_all_deaths_are_an_error_that_names_them(tmp_path):
    rows = counts("OH")
    with pytest.raises(InputError) as error:
        build(tmp_path, select="int_cause_faults", deaths=[rows], mine=with_causes(rows, 0.7, 0.4))
    [fault] = error.value.faults
    assert fault.startswith('mine.csv, line 20: deaths from "Heart", "Injury" add up to')
    assert "Ohio, 2020" in fault


def test_causes_come_from_the_source_that_matches_the_deaths(tmp_path):
    def rows(share, **columns):
        everyone = counts("OH", population_group="nh_black", **columns)
        return [cause(everyone, "Heart", (everyone.deaths * share).round())]

    built = build(
        tmp_path,
        select="int_cause_shares",
        deaths=[counts("OH", population_group="nh_black", race_basis="bridged")],
        matching=rows(0.2, race_basis="bridged"),
        single=rows(0.3, race_basis="single"),
        provisional=rows(0.4, race_basis="bridged", is_provisional=True),
        subtotals=[regroup(*rows(0.2, race_basis="bridged"), TEN_YEAR)],
    )
    shares = query(
        built,
        "from int_cause_shares where cause = 'Heart' and table_id like '%corrected' order by age",
    )
    assert shares.age.tolist() == FIVE_YEAR
    np.testing.assert_allclose(shares.share, 0.2, atol=1e-3)


def test_an_area_with_no_record_of_a_cause_adds_none_to_its_region(tmp_path):
    def records(area, code):
        codes = ["I219"] * 30 + [code] * 10
        return pd.DataFrame({"year": 2020, "area": area, "sex": "male", "age": 90, "icd10": codes})

    built = build(
        tmp_path,
        select="int_cause_shares",
        records=[records("north", "X42"), records("south", "I219")],
        people=[
            counts(area, sex="male", size=100).drop(columns="deaths") for area in ("north", "south")
        ],
        regions=[pd.DataFrame({"region": "both", "area": ["north", "south"]})],
    )
    shares = built.sql(
        "select table_id, share from int_cause_shares "
        "where cause_list ilike '%overdose%' and is_residual and age = 85"
    ).fetchall()
    assert {name.split("_")[1]: share for name, share in shares} == {
        "custom:north": 0.75,
        "custom:south": 1,
        "custom:both": 0.875,
    }


def test_a_cause_s_hidden_counts_are_fitted_to_its_coarser_ones(tmp_path):
    rows = counts("OH", size=1e4)
    heart = cause(rows, "Heart", 12).astype({"deaths": object})
    heart.loc[heart.age.isin(["5-9", "40-44", "45-49"]), "deaths"] = "Suppressed"
    totals = heart[:2].assign(age=["5-14", "25-64"], deaths=[12 + 3, 6 * 12 + 16])
    built = build(tmp_path, select="int_cause_counts", deaths=[rows], causes=[heart, totals])
    cells = query(built, "from int_cause_counts where cause = 'Heart'").set_index("age")
    assert (cells.age_end[5], cells.deaths[5], cells.imputed[5]) == (10, 3, 0)
    assert cells.deaths[[40, 45]].sum() == pytest.approx(16)
    assert (cells.lower[40], cells.upper[40]) == (7, 9)


def test_compare_computes_from_the_published_shares_what_the_marts_hold(built):
    pair = "2019_39_total_all_complete", "2020_39_total_all_complete"
    expected = rows_of(built, "decomposition_by_cause", *pair).groupby("cause").contribution.sum()
    built.begin()
    built.execute("delete from decomposition_by_cause")
    found = compare(built, *pair)
    built.rollback()
    years = pd.Series({row.cause: row.years for row in found.by_cause})
    np.testing.assert_allclose(years[expected.index], expected, atol=1e-10)


def test_compare_takes_any_two_tables_and_says_what_it_cannot_attribute(built):
    found = compare(built, "2010_19_total_all_abridged", "2020_48_male_all_complete")
    difference = found.to_ex - found.from_ex
    assert sum(years for *_, years in found.by_age) == pytest.approx(difference, abs=1e-9)
    assert sum(row.years for row in found.by_cause) == pytest.approx(difference, abs=1e-9)
    text = describe(found)
    assert "NOT COMPARABLE: only one of the tables is on the official scale" in text
    assert "Injury *" in text


def test_compare_names_the_nearest_tables_for_an_unknown_one(built):
    with pytest.raises(LifetabError, match="nearest are 2020_39_total_all_complete"):
        compare(built, "2020_39_total_all_complet", "x'; --")


def test_the_command_needs_only_the_published_database(demo_output, capsys):
    with open_published(demo_output) as connection:
        tables = connection.sql(
            "select distinct table_id from cause_shares "
            "where area_type = 'state' and table_type = 'complete' order by 1"
        ).fetchall()
    assert cli.main(["compare", *tables[0], *tables[-1], "--output", str(demo_output)]) == 0
    printed = capsys.readouterr().out
    assert "[synthetic]" in printed
    assert "100+" in printed
    assert "All other causes" in printed
