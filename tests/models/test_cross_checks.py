"""What the cross-checks withhold, doubt and let pass, on made-up counts."""

import numpy as np
import pandas as pd
import pytest

from tests.support.series import AGES, POPULATION, build, column, counts, row

YEARS = (2017, 2018, 2019)
RATES = 1e-4 + 3e-4 * (AGES >= 15) + 3e-5 * np.exp(0.093 * AGES) + 5e-3 * (AGES == 0)
DEATHS = RATES * POPULATION


def state(area, men=1.6, women=1.0, people=1.0, **options):
    """Three years of a state, with other multiples of the usual counts in the middle one."""
    return [
        counts(
            deaths=DEATHS * (level if year == 2018 else usual),
            population=POPULATION * (people if year == 2018 else 1),
            **{"area": area, "sex": sex, "year": year} | options,
        )
        for year in YEARS
        for sex, level, usual in [("male", men, 1.6), ("female", women, 1)]
    ]


def at(low, high, factor):
    return np.where((low <= AGES) & (high >= AGES), factor, 1)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    states = [
        *state("CA"),
        *state("TX", people=0.1),
        *state("FL", men=1.6 * 0.75, women=0.75),
        *state("NY", women=at(60, 64, 0)),
        *state("PA", men=1, women=1.6),
        *state("WY", people=at(70, 74, 0.1)),
    ]
    small = {"deaths": DEATHS / 20, "population": POPULATION / 20}
    men, women = ({"sex": sex, "area": "Prison"} for sex in ("male", "female"))
    real = [
        counts(area="College", **small | {"population": POPULATION / 20 * at(18, 23, 8)}),
        counts(
            area="Reservation", deaths=DEATHS / 200 * at(15, 64, 6), population=POPULATION / 200
        ),
        counts(**men, deaths=DEATHS / 14, population=POPULATION / 20 * at(20, 49, 2.5)),
        counts(**women, **small),
        *(counts(area="Epidemic", year=2019 + i, deaths=DEATHS * 1.2**i) for i in (0, 1)),
    ]
    swapped = [
        counts(
            area="MI", sex="male", deaths=1.6 * DEATHS, population=POPULATION * at(80, 100, 1.5)
        ),
        counts(area="MI", deaths=DEATHS),
    ]
    return build(
        tmp_path_factory.mktemp("cross_checks"),
        states + real + swapped,
        [counts(deaths=DEATHS), row(births=POPULATION[0] / 2)],
        counts(area="NC", deaths=DEATHS, year=2021, vintage=2023),
        [
            counts(area="Averaged", year="2018-2019", **small | {"deaths": DEATHS / 10}),
            counts(area="Zeros", **small).pipe(
                lambda t: t.assign(deaths=t.deaths * (t.deaths > 9))
            ),
            counts(area="49001", year=2015, **small),
            counts(area="49003", year=2015, **small),
            counts(area="Unknown", year=2015, deaths=DEATHS / 50, population=None),
            counts(area="IA", population_group="nh_white", deaths=0.8 * DEATHS),
            counts(area="IA", population_group="unknown", deaths=0.2 * DEATHS, population=None),
        ],
        state("OR", women=at(60, 64, 0), population_group="nh_white"),
        [counts(area=area, deaths=DEATHS) for area in ("GA", "VA")],
        [
            row(area=area, age="unknown", deaths=round(DEATHS.sum() * share / (1 - share)))
            for area, share in [("GA", 0.051), ("VA", 0.049)]
        ],
        pd.DataFrame({"region": ["South"] * 2 + ["West"] * 2, "area": ["CA", "TX", 49001, 49003]}),
        select=["life_expectancy", "coverage"],
    )


def cautions(built, where):
    found = column(built, f"select caution from life_expectancy where age = 0 and {where}")
    assert found, where
    return set(found)


@pytest.mark.parametrize(
    ("where", "reason"),
    [
        ("area_code = '48'", "its deaths and population may not be of the same people"),
        ("area_code = '36' and sex = 'female'", "there are no deaths at ages 60-64"),
        ("area_code = '36' and sex = 'total'", "it sums the counts of New York (2018, female)"),
        ("area_code = '42' and sex != 'total'", "so the sexes may be swapped"),
        ("area_code = '56'", "far more deaths at ages 70-74"),
        ("area_code = 'South'", "it sums the counts of Texas"),
    ],
)
def test_what_is_wrong_is_withheld_in_every_type_of_table(built, where, reason):
    tables = built.execute(f"from coverage where year = 2018 and {where}").df()
    assert set(tables["table_type"]) >= {"abridged", "complete"}
    assert not tables["is_built"].any()
    assert all(text.startswith("withheld: ") and reason in text for text in tables["reason"])


@pytest.mark.parametrize(
    ("where", "caution"),
    [
        ("area_code = '12' and year = 2018", "years higher than the neighbouring years suggest"),
        ("area_code = '26' and sex != 'total'", "Men outnumber women at the oldest ages"),
        ("area_code = '39'", "births are far fewer than its population under 1"),
        ("area_code = 'Averaged'", "or not summed over the years"),
        ("area_code = 'Zeros'", "seem to be given as zero"),
        ("area_code in ('49001', 'West')", "Over 10% of the deaths that may be its own"),
        ("area_code = 'West'", "given to no known area"),
        ("area_code = '19'", "given to no population group"),
        ("area_code = '13'", "Over 5% of its deaths have no stated age"),
    ],
)
def test_what_is_doubtful_is_published_with_a_caution(built, where, caution):
    assert all(caution in text for text in cautions(built, where))


@pytest.mark.parametrize(
    "where",
    [
        "area_code = '06'",
        "area_code = '37'",  # its population is from a later Census vintage
        "area_code in ('48', '12', '36', '42', '56') and year != 2018",
        *(f"area_code = '{area}'" for area in ("Epidemic", "College", "Prison", "Reservation")),
    ],
)
def test_clean_neighbours_an_epidemic_and_unusual_places_pass(built, where):
    assert cautions(built, where) == {None}


def test_just_under_5_percent_of_unstated_age_is_no_caution(built):
    assert not any("stated age" in (text or "") for text in cautions(built, "area_code = '51'"))


def test_an_inherited_finding_names_the_population_group(built):
    sql = "select finding from int_findings where series_id = '2018_41_total_nh_white'"
    [finding] = column(built, sql)
    assert finding.startswith(
        "it sums the counts of Oregon (2018, female, non-Hispanic White), where"
    )
