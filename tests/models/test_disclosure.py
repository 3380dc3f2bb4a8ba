"""Try to work small counts back from what is published."""

import re

import numpy as np
import pandas as pd
import pytest

from lifetab import scratch
from lifetab.commands.compare import compare
from lifetab.engine.project import project
from lifetab.errors import LifetabError
from lifetab.published import open_published
from lifetab.readers.nchs_workbook import read_life_table_workbook
from tests.report.reader import embedded
from tests.support.outputs import publish, run, sheet_of
from tests.support.schedules import FIVE_YEAR, build, cause, counts, query, write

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
def outputs(inputs, tmp_path_factory):
    folder = tmp_path_factory.mktemp("disclosure")
    for mode in ("standard", "strict"):
        settings = {"disclosure": mode, "complete_min_person_years": 1e9}
        publish(write(folder / "input", **inputs), folder / mode, settings)
    return folder


@pytest.fixture(scope="module")
def standard(outputs):
    return open_published(outputs / "standard")


@pytest.fixture(scope="module")
def strict(outputs):
    return open_published(outputs / "strict")


def title_of(path):
    return sheet_of(path)["A1"].value.lower()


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


def test_the_attack_recovers_nothing_under_strict_disclosure(strict):
    tables, shares = query(strict, "from life_tables"), query(strict, "from cause_shares")
    assert {"Whole", "d", "39"} <= set(tables.area_code)
    assert len(shares)
    assert worked_back(tables, shares) == {}


@pytest.mark.parametrize(("mode", "expected"), [("standard", PLANTED), ("strict", {})])
def test_the_attack_on_the_workbooks(outputs, tmp_path, mode, expected):
    run("export", outputs / mode, tmp_path, "--table-type", "abridged")
    paths = [
        path for path in tmp_path.rglob("*.xlsx") if re.search("life table|errors", title_of(path))
    ]
    books = [read_life_table_workbook(path) for path in paths]
    rows = pd.concat(
        book.rows.assign(area_name=book.area_name, year=book.year_to) for book in books
    )
    rows = rows.groupby(["area_name", "year", "sex", "age"], as_index=False).first()
    assert {"Whole", "Ohio"} <= set(rows.area_name)
    tables = rows.assign(table_type="abridged", age_width=rows.age_end - rows.age)
    assert worked_back(tables) == expected


# Of a state, the report has only the complete table, whose counts are graduated.
@pytest.mark.parametrize(
    ("mode", "expected"), [("standard", {("a", 2020, "male", "all"): 7}), ("strict", {})]
)
def test_the_attack_on_the_report_by_a_reader_who_knows_the_populations(
    inputs, outputs, tmp_path, mode, expected
):
    page = run("report", outputs / mode, tmp_path) / "report.html"
    ages, tables, areas = (embedded(page, name) for name in ("ages", "tables", "areas"))
    rows = ages.join(tables, on="owner").join(areas["name"], on="area")
    assert not rows.is_restricted.any()

    people = pd.concat(inputs["districts"] + inputs["states"]).query("age == '10-14'")
    people = people.replace({"area": {"VT": "Vermont", "OH": "Ohio"}})
    people = pd.concat([people, people[people.area.isin(DISTRICTS)].assign(area="Whole")])
    people = pd.concat([people, people[people.sex != "total"].assign(sex="total")])
    population = people.groupby(["area", "year", "sex"]).population.sum()
    known = {
        (*key, "all"): row.qx / (5 - 2.5 * row.qx) * population[key]
        for row in rows.query("type == 'abridged' and age == 10 and group == 'all'").itertuples()
        for key in [(row.name, int(row.period), row.sex)]
    }
    assert ("Whole", 2020, "male", "all") in known
    assert subtracted(known) == expected


def test_a_restricted_table_shows_only_life_expectancy_at_birth_and_at_65(standard, strict):
    restricted = set(query(strict, "from coverage where is_restricted").table_id)
    assert set(query(standard, "from life_tables where is_low_count").table_id) <= restricted
    assert "2020_custom:a_male_all_smoothed" in restricted
    holding = set()
    for mart in MARTS:
        rows = query(strict, f"from {mart}")
        rows = rows[rows.filter(like="table_id").isin(restricted).any(axis=1)]
        if len(rows):
            holding.add(mart)
            assert set(rows.get("age", pd.Series()).dropna()) <= {0, 65}, mart
    assert holding == {
        "adjustments",
        "coverage",
        "life_expectancy",
        "life_expectancy_changes",
        "life_expectancy_gaps",
        "period_comparisons",
        "rankings",
        "trends",
    }
    sql = "select table_id, age, ex from life_expectancy order by all"
    rounded, exact = query(strict, sql), query(standard, sql)
    pd.testing.assert_frame_equal(rounded, exact, atol=0.05)
    is_restricted = rounded.table_id.isin(restricted)
    assert rounded.ex[is_restricted].equals(rounded.ex[is_restricted].round(2))
    pd.testing.assert_frame_equal(rounded[~is_restricted], exact[~is_restricted])


def test_a_small_count_of_one_cause_withholds_the_results_by_cause_alone(strict):
    def tables(mart, column):
        return set(query(strict, f"from {mart} where area_code = '39'")[column])

    assert "2020_39_total_all_abridged" in tables("decomposition_by_age", "to_table_id")
    assert not tables("decomposition_by_cause", "to_table_id")
    assert {name[:4] for name in tables("cause_deleted_life_expectancy", "table_id")} == {"2020"}
    assert len(query(strict, "from warnings where kind = 'causes_withheld'")) == 1


def test_compare_refuses_a_restricted_table(strict):
    with pytest.raises(LifetabError, match="disclosure: strict"):
        compare(strict, "2019_50_total_all_abridged", "2020_39_total_all_abridged")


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
