"""Ordinary slips in rates, causes, months and surveys. Each area stands for one."""

import numpy as np
import pandas as pd
import pytest

from tests.models.test_mortality_rates import DEATHS, PEOPLE, STANDARD, one, series
from tests.readers.support import TEN_YEAR, wonder
from tests.support.months import by_month, year_of
from tests.support.schedules import build, cause, counts, query

MARTS = ["mortality_rates", "leading_causes", "nowcasts", "healthy_life_expectancy", "rankings"]
NAMED = {"Cancer": 900, "Alzheimer's disease": 700, "Stroke": 500, "Suicide": 300, "Diabetes": 100}
OPEN = {"all": 1000, "Drug overdose": 40, "Pending investigation": 50}
CODES = np.array(["I251"] * 46 + ["U071"] * 2 + ["X42", "V892"])


def records(area, recode=lambda codes: codes, share=1.0, year=2022):
    """Deaths of which one in 50 is an overdose, with their population."""
    rows = counts(area, year, size=3000)
    ages = np.repeat([0, 1, *range(5, 90, 5)], (share * rows.deaths).astype(int))
    codes = recode(pd.Series(np.resize(CODES, len(ages))))
    return pd.DataFrame({"year": year, "area": area, "sex": "U", "age": ages, "icd10": codes})


def survey(area, **shares):
    return pd.DataFrame(
        {"year": 2020, "area": area, "age": [*shares], "prevalence": shares.values()}
    )


def exported(as_of, levels):
    rows = by_month(counts("Outage", 2024, size=2e4), levels)
    return rows.assign(is_provisional=True, data_as_of=as_of)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slips")
    shown = [(age, d, p) for age, d, p in zip(TEN_YEAR, DEATHS, PEOPLE, strict=False) if d > 20]
    limits = ["ICD-10 Codes: C25 (Pancreas)", "States: Ohio (39)", "Year/Month: 2020"]
    options = {"measures": ("Deaths", "Population"), "suppressed": False}
    (folder / "ohio.txt").write_text(wonder(["Ten-Year Age Groups"], shown, limits, **options))
    years = [series("Years", year=year) for year in (2018, 2019, 2020)]
    monthly = ("Zeros", "Sums", "Outage")
    return build(
        folder,
        select=MARTS,
        totals=[one("Pooled", year="2016-2020", age="all", deaths=4500, population=100_000)],
        named=[one("Named", age="all", cause=n, deaths=d) for n, d in NAMED.items()]
        + [one("Named", age="all", cause="All causes (total)", deaths=5000)],
        open_cases=[
            one("Open", age="all", cause=n, deaths=d, population=10**5) for n, d in OPEN.items()
        ],
        causes=[cause(series("Adults"), "Gout", DEATHS // 10)[4:]]
        + [cause(rows, "Gout", DEATHS // n) for rows, n in zip(years, (5, 10, 5), strict=True)],
        people=[rows.drop(columns="deaths") for rows in [series("Adults")[4:], *years]]
        + [
            counts(area, 2022, size=3000).drop(columns="deaths")
            for area in ("Whole", "Pending", "Cut", "49001", "49003", "16041")
        ],
        whole=[records("Whole")],
        pending=[
            records(
                "Pending",
                lambda c: c.mask((c == "X42") & (c.index % 100 > 50), "R99").mask(c == "V892", ""),
            )
        ],
        cut=[records("Cut", lambda codes: codes.str[:3])],
        visitors=[records("49001"), records("49003"), records("16041", share=0.65)],
        tables=[
            counts("Mixed", size=2e4, population_group="nh_multiracial"),
            *(counts(area, size=2e4) for area in ("Adult survey", "Healthy", "Sound")),
            counts("Too few", size=2e4, level=0.3),
            *(counts(area, 2022, size=2e4) for area in monthly),
        ],
        surveys=[
            survey("Adult survey", **{"18+": 0.17}),
            survey("Healthy", **{"0-64": 0.9, "65+": 0.6}),
            survey("Sound", **{"0-64": 0.1, "65+": 0.4}),
        ],
        months=[
            *(year_of(area, 2023, size=2e4) for area in monthly),
            year_of("Zeros", 2024, (*[1] * 10, 0, 0), size=2e4),
            year_of("Sums", 2024, (1, 2, 3), size=2e4),
            counts("Outage", 2024, size=2e4).drop(columns="deaths"),
        ],
        june=[exported("2024-06-01", (1, 0.6, 0.6, 0.6))],
        november=[exported("2024-11-01", (1,) * 8)],
    )


def rate(built, area, name="all", measure="crude_rate", year="year"):
    sql = f"from mortality_rates where area_code = ? and short_name = ? and year = {year}"
    [row] = query(
        built, f"{sql} and measure = ? and sex = 'total'", area, name, measure
    ).itertuples()
    return row


def cautions(built, mart, area, where="true"):
    sql = f"select distinct concat(caution) as text from {mart} where area_code = ? and {where}"
    return query(built, sql, area)["text"].tolist()


@pytest.mark.parametrize(
    ("area", "name", "year", "words"),
    [
        ("39", "Pancreas", 2020, "population is guessed"),
        ("Pooled", "all", 2020, "any usual death rate"),
        ("Years", "Gout", 2019, "lower than the neighbouring years"),
        ("Pending", "Drug overdose", 2022, "blank, pending or ill-defined"),
        ("Open", "Drug overdose", 2020, "blank, pending or ill-defined"),
        ("Cut", "Motor vehicle accidents", 2022, "fourth character"),
    ],
)
def test_a_rate_that_may_be_far_off_says_why_and_is_not_reliable(built, area, name, year, words):
    found = rate(built, area, name, year=year)
    assert words in found.caution
    assert not found.is_reliable


def test_sound_causes_beside_those_have_no_caution(built):
    for area, name in [
        ("Whole", "Drug overdose"),
        ("Pending", "Heart disease"),
        ("Cut", "COVID-19"),
    ]:
        found, truth = rate(built, area, name), rate(built, "Whole", name)
        assert (found.deaths, found.is_reliable, found.is_count_exact) == (truth.deaths, True, True)
        assert pd.isna(found.caution)
    assert rate(built, "Whole", "COVID-19").deaths == (records("Whole").icd10 == "U071").sum()


def test_a_cause_of_adults_has_the_rates_of_its_ages(built):
    deaths, people, weights = DEATHS[4:] // 10, PEOPLE[4:], STANDARD[4:]
    crude, adjusted = (
        rate(built, "Adults", "Gout", m) for m in ("crude_rate", "age_adjusted_rate")
    )
    assert crude.value == pytest.approx(1e5 * deaths.sum() / people.sum())
    assert adjusted.value == pytest.approx(1e5 * np.average(deaths / people, weights=weights))
    assert (adjusted.ages, adjusted.caution) == ("25+", "It is of ages 25+ only.")


def test_causes_that_go_by_their_usual_names_are_ranked(built):
    found = query(built, "from leading_causes where area_code = 'Named' order by rank")
    assert found.percent.tolist() == [18, 14, 10, 6, 2]


@pytest.mark.parametrize(
    ("mart", "area", "where", "words"),
    [
        ("life_expectancy", "16041", "true", "records of another state"),
        ("life_expectancy", "Mixed", "true", "non-Hispanic multiracial people another race"),
        ("life_expectancy", "Zeros", "year = 2024", "far fewer deaths than the others"),
        ("nowcasts", "Sums", "true", "far more deaths than usual"),
        ("healthy_life_expectancy", "Adult survey", "true", "one prevalence for ages"),
        ("healthy_life_expectancy", "Healthy", "true", "may be the healthy share"),
    ],
)
def test_the_figure_itself_has_the_caution(built, mart, area, where, words):
    found = cautions(built, mart, area, where)
    assert found
    assert all(words in text for text in found)
    assert not any(words in text for text in cautions(built, mart, "Sound"))


def test_an_outage_in_an_earlier_export_is_no_delay(built):
    [nowcast] = query(built, "from nowcasts where area_code = 'Outage'").itertuples()
    assert nowcast.through_month == 8
    assert nowcast.change == pytest.approx(0, abs=0.1)


def test_a_figure_that_is_probably_wrong_takes_no_rank(built):
    assert cautions(built, "life_expectancy", "Too few") != []
    assert cautions(built, "rankings", "Too few") == []
    assert cautions(built, "rankings", "Sound") != []


def test_civilians_stand_in_for_the_population_of_a_row_that_is_left_out(tmp_path):
    rows = [(age, 50, 10_000 * (10 if age[1] != "1-4" else 4)) for age in TEN_YEAR[1:-1]]
    limits = ["ICD-10 Codes: C25 (Pancreas)", "States: Ohio (39)", "Year/Month: 2022"]
    options = {"measures": ("Deaths", "Population"), "suppressed": False}
    export = wonder(["Ten-Year Age Groups"], rows[:3] + rows[4:], limits, **options)
    (tmp_path / "ohio.txt").write_text(export)
    people = [100_000 if age == 85 else 30_000 if 25 <= age < 35 else 10_000 for age in range(86)]
    census = pd.DataFrame({"SUMLEV": 40, "STATE": 39, "NAME": "Ohio", "SEX": 0, "AGE": range(86)})
    census.assign(POPEST2022_CIV=people).to_csv(tmp_path / "sc-est2022-agesex-civ.csv", index=False)
    found = rate(build(tmp_path, select="mortality_rates"), "39", "Pancreas")
    assert found.value == pytest.approx(1e5 * found.deaths / sum(people), rel=1e-3)
    assert "guessed" not in str(found.caution)


def test_the_caution_for_unknown_causes_follows_the_protected_count(tmp_path):
    def with_open_cases(number):
        rows = records(
            f"Area {number}", share=0.1, recode=lambda c: c.mask(c.index % 9 == 0, "X42")
        )
        return rows.assign(icd10=rows.icd10.mask(rows.index < 8 + number % 3, "R99"))

    people = [counts(f"Area {n}", 2022, size=300).drop(columns="deaths") for n in range(24)]
    files = {"records": map(with_open_cases, range(24)), "people": people}
    built = build(tmp_path, {"disclosure": "auto"}, "mortality_rates", **files)
    sql = "select distinct area_code from mortality_rates where"
    shown = query(built, f"{sql} cause = 'Unknown cause' and deaths > 0").area_code
    marked = query(built, f"{sql} caution like '%pending%'").area_code
    assert 0 < len(marked) < 24 and {*marked} == {*shown}
