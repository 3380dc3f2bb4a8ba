"""Decompositions of real deaths, against other people's results."""

import pandas as pd
import pytest

from lifetab import scratch
from lifetab.commands.compare import compare
from lifetab.demo.plain import age_labels
from tests.support import gather
from tests.support.schedules import TEN_YEAR, build, query

pytestmark = pytest.mark.slow

ABURTO_GROUPS = {"LatinX": "hispanic", "NHB": "nh_black", "NHW": "nh_white", "AI/AN": "nh_aian"}
ABURTO_CAUSES = ["CVD", "Respiratory", "Infectious", "Despair", "Cancer", "Accidents", "COVID-19"]
HARPER_GROUPS = {2: "nh_black", 3: "nh_white", 4: "hispanic"}


def test_covid_leads_the_fall_from_2019_to_2020_in_every_group(real_data, tmp_path):
    source = pd.read_csv(real_data / "other/aburto2022/analytic_le_CONVERTED.csv").fillna(0)
    source = source[(source.year >= 2019) & source.reth.isin(ABURTO_GROUPS)]
    keys = pd.DataFrame(
        {
            "year": source.year,
            "area": "US",
            "sex": source.male.map({0: "female", 1: "male"}),
            "population_group": source.reth.map(ABURTO_GROUPS),
            "age": source.age.astype(str).replace("100", "100+"),
        }
    )
    built = build(
        tmp_path,
        select="leading_contributions",
        deaths=[keys.assign(deaths=source.mort, population=source["pop"])],
        causes=[
            keys.assign(cause=name, deaths=source[f"cc{number}"])
            for number, name in enumerate(ABURTO_CAUSES, 1)
        ],
    )
    leaders = query(
        built,
        "from leading_contributions "
        "where comparison = 'period' and direction = 'negative' and rank = 1",
    )
    assert set(leaders.cause) == {"COVID-19"}
    assert leaders.groupby("table_type").size().to_dict() == {"abridged": 12, "complete": 12}


@pytest.fixture(scope="module")
def harper(real_data, tmp_path_factory):
    folder = gather(
        real_data / "wonder/national",
        tmp_path_factory.mktemp("harper"),
        "cause113_2010_and_2018_*",
        "deaths_1999_2020_*",
    )
    return scratch.build(folder, {"classification_ratios": False}, "decomposition_by_cause")


@pytest.fixture(scope="module")
def theirs(real_data):
    """Harper's years by age below 85, for 2010 minus 2018."""
    rows = pd.read_csv(real_data / "other/harper_arriaga/le-age-decomp-2010-2018.csv")
    rows = rows[rows.race.isin(HARPER_GROUPS) & (rows.age <= 10)]
    return (
        rows.assign(
            population_group=rows.race.map(HARPER_GROUPS),
            sex=rows.sex.map({1: "female", 2: "male"}),
            age=[TEN_YEAR[code - 1] for code in rows.age],
        )
        .set_index(["population_group", "sex", "age"])
        .te
    )


def test_years_by_age_as_built_are_near_harpers(harper, theirs):
    """Ours rest on five-year groups and start from 2010; his on ten-year groups, from 2018."""
    ours = query(
        harper,
        "select population_group, sex, age, sum(contribution) as years "
        "from decomposition_by_cause "
        "where cause_list = 'rankable' and from_year = 2010 and year = 2018 "
        "and table_type = 'abridged' group by all",
    ).set_index(theirs.index.names)
    errors = (ours.years[theirs.index] + theirs).abs()
    assert len(errors) == 60
    assert (errors < 0.02).sum() >= 54
    assert errors.max() < 0.09


def test_years_by_age_agree_with_harper_on_his_age_groups_and_base_year(harper, theirs, tmp_path):
    rows = query(
        harper,
        "select year_to as year, 'US' as area, sex, population_group, age, "
        "int_abridged_counts.deaths, population "
        "from int_abridged_counts inner join int_series using (series_id) "
        "where year_to in (2010, 2018) and sex != 'total'",
    )
    rows["age"] = pd.cut(rows.age, [*TEN_YEAR, 200], right=False, labels=age_labels(TEN_YEAR))
    rows = rows.groupby(["year", "area", "sex", "population_group", "age"], as_index=False).sum()
    built = build(tmp_path, {"classification_ratios": False}, deaths=[rows])
    for (group, sex), expected in theirs.groupby(["population_group", "sex"]):
        found = compare(built, *(f"{year}_00_{sex}_{group}_abridged" for year in (2018, 2010)))
        years = [years for age, _, years in found.by_age if age < 85]
        assert years == pytest.approx(expected.tolist(), abs=0.01)
