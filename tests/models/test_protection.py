"""Protected counts, on a synthetic registry whose true rates are known."""

import hashlib
import re
from itertools import product

import numpy as np
import pandas as pd
import pytest

from lifetab import cli, scratch
from lifetab.commands.compare import compare
from lifetab.engine.project import MARTS
from lifetab.engine.summary import summarise
from lifetab.errors import LifetabError
from lifetab.published import PROTECTED, UNSAFE, open_published
from tests.report.reader import embedded
from tests.support.attack import Attack, weights_of
from tests.support.outputs import publish, run, sheet_of
from tests.support.schedules import FIVE_YEAR, cause, counts, query, write

YEARS = (2017, 2018, 2019, 2020)
# People at each year of age, of each sex.
SIZES = {"44007": 9000, "44003": 1200, "44009": 400, "44005": 120, "44001": 50}
AREAS = {**{code: [code] for code in SIZES}, "44": [*SIZES], "South": ["44009", "44005", "44001"]}
# Each cause's code, and its weight in the young and in the old.
CAUSES = {
    "Diseases of heart": ("I219", 5, 40),
    "Malignant neoplasms": ("C349", 8, 25),
    "Accidents (unintentional injuries)": ("V892", 50, 3),
    "Intentional self-harm (suicide)": ("X70", 15, 0.3),
    "Diabetes mellitus": ("E149", 2, 4),
    "Human immunodeficiency virus (HIV) disease": ("B20", 1, 0.02),
    "other": ("R99", 19, 28),
}
YEAR = pd.DateOffset(years=1)
AUTO = {"disclosure": "auto", "excess_baseline": "2017-2019"}
KEYS = ["period", "area_code", "sex", "population_group"]
RATES = "from mortality_rates where cause_list in ('all', 'rankable')"


@pytest.fixture(scope="module")
def people():
    return pd.concat(
        counts(area, year, sex, size).assign(start=FIVE_YEAR, population_group="all")
        for year, (area, size), sex in product(YEARS, SIZES.items(), ("male", "female"))
    )


@pytest.fixture(scope="module")
def cells(people):
    rates = counts("x", size=1e9).eval("deaths / population").to_numpy()
    young, old = np.array([weights for _, *weights in CAUSES.values()]).T
    mix = young + np.outer(np.clip((np.array(FIVE_YEAR) - 30) / 40, 0, 1), old - young)
    rates = pd.DataFrame(rates[:, None] * mix / mix.sum(axis=1)[:, None], FIVE_YEAR, [*CAUSES])
    rates = rates.stack().rename_axis(["age", "cause"]).rename("rate").reset_index()
    cells = people.drop(columns=["deaths", "age"]).rename(columns={"start": "age"}).merge(rates)
    cells["expected"] = cells.population * cells.rate
    return cells.assign(deaths=np.random.default_rng(1).poisson(cells.expected))


@pytest.fixture(scope="module")
def records(cells):
    rows = cells.loc[cells.index.repeat(cells.deaths)].reset_index(drop=True)
    random = np.random.default_rng(2)
    days = pd.to_timedelta(random.integers(0, 365, len(rows)), "D")
    rows["age"] += random.integers(rows.age.map({0: 1, 1: 4}).fillna(5))
    return rows[["year", "area", "sex", "age"]].assign(
        icd10=rows.cause.map({name: code for name, (code, *_) in CAUSES.items()}),
        date_of_death=pd.to_datetime(rows.year.astype(str), format="%Y") + days,
        is_synthetic=True,
    )


def write_registry(folder, people, **files):
    regions = [("South", area) for area in AREAS["South"]] + [("Alone", "44003")]
    return write(
        folder,
        people=[people.drop(columns=["deaths", "start"])],
        regions=[pd.DataFrame(regions, columns=["region", "area"])],
        **{name: [rows] for name, rows in files.items()},
    )


@pytest.fixture(scope="module")
def outputs(people, records, tmp_path_factory):
    folder = tmp_path_factory.mktemp("protection")
    write_registry(folder / "in", people, deaths=records)
    for mode in ("standard", "auto"):
        publish(folder / "in", folder / mode, AUTO | {"disclosure": mode})
    return folder


@pytest.fixture(scope="module")
def exact(outputs):
    return open_published(outputs / "standard")


@pytest.fixture(scope="module")
def protected(outputs):
    return open_published(outputs / "auto")


def attacked(marts, cells, people, years=YEARS):
    people = people.assign(age=people.start)
    return pd.concat(
        Attack(marts, year, cells[cells.year == year], people[people.year == year], AREAS).solve()
        for year in years
    )


def test_least_squares_gains_little_on_the_expected_rates(protected, cells, people):
    found = attacked(protected, cells, people)
    gains = found.groupby("kind").apply(lambda f: f.is_right.mean() - f.is_right_by_rates.mean())
    assert found.kind.value_counts().min() > 50
    assert gains.max() < 0.15
    # No count is fixed: each keeps a good part of the doubt that the rates alone leave.
    assert found.doubt.min() > 0.2


def test_the_same_attack_recovers_exact_counts(exact, cells, people):
    found = attacked(exact, cells, people, YEARS[-1:]).query("kind == 'age'")
    assert found.is_right.mean() > 0.9
    assert found.doubt.median() < 0.02


def test_counts_are_near_the_truth_and_their_errors_do_not_pile_up(exact, protected):
    sql = f"{RATES} and measure = 'crude_rate'"
    both = query(exact, sql).merge(query(protected, sql), "left", [*KEYS, "cause"])
    both = both[both.deaths_x >= 20]
    errors = (both.deaths_y - both.deaths_x).astype(float)
    assert (both.deaths_y % 5 == 0).all()
    assert not both.is_count_exact_y.any()
    # Normal noise of 1.5, and rounding to 5, which adds a variance of 2.
    assert errors.std() == pytest.approx((1.5**2 + 2) ** 0.5, rel=0.1)
    assert abs(errors.mean()) < 0.3
    assert errors[both.area_code == "44"].abs().mean() < 2.5


def test_the_same_deaths_have_the_same_count_everywhere(protected):
    rates = query(protected, "from mortality_rates where measure = 'crude_rate'")
    rates = rates.set_index(["area_code", "period", "sex", "cause"]).deaths.sort_index()
    assert rates["Alone"].equals(rates["44003"])
    by_cause = rates.unstack("cause")
    assert by_cause["Diseases of heart"].equals(by_cause["Ischemic heart diseases"])
    ranked = query(protected, "from leading_causes where age_band = 'all'")
    assert ranked.deaths.tolist() == rates[[*ranked[rates.index.names].itertuples(False)]].tolist()
    years = query(protected, "from excess_deaths where month is null and age_band = 'all'")
    assert len(years) > 50
    for row in years.query("through_month == 12").itertuples():
        assert row.observed == rates[row.area_code, str(row.year), row.sex, "all"]


@pytest.mark.parametrize("measure", ["crude_rate", "age_adjusted_rate", "ypll_75_rate"])
def test_intervals_cover_the_true_rate_as_exact_ones_do(exact, protected, cells, measure):
    truths = []
    for (area, members), (year, sex) in product(AREAS.items(), product(YEARS, ("male", "female"))):
        own = cells[cells.area.isin(members) & (cells.sex == sex) & (cells.year == year)]
        people = own.drop_duplicates(["area", "age"]).groupby("age").population.sum()
        weights = np.append(weights_of(people, measure), np.zeros(200))[own.age]
        rates = (own.expected * weights).groupby(own.cause).sum()
        truths += [(year, area, sex, *rate) for rate in [*rates.items(), ("all", rates.sum())]]
    truths = pd.DataFrame(truths, columns=["year", "area_code", "sex", "cause", "truth"])
    sql = f"{RATES} and measure = '{measure}' and value > 0"
    both = truths.merge(query(exact, sql)).merge(query(protected, sql), on=[*truths.columns[:-1]])
    before, now = (both.eval(f"lower_{end} <= truth <= upper_{end}").mean() for end in "xy")
    assert len(both) > 150
    assert now > max(before - 0.02, 0.9)
    assert (both.se_y / both.se_x).median() < 1.3


def test_large_places_keep_their_ages_and_all_keep_life_expectancy(exact, protected):
    with_ages = query(protected, "select distinct area_code, table_type from life_tables")
    assert set(with_ages.area_code) == {"44", "44007"}
    assert ("44", "complete") in set(with_ages.itertuples(False))
    assert set(query(protected, "from decomposition_by_cause").area_code) == {"44", "44007"}
    sql = "from life_expectancy where age = 0 and is_preferred and sex = 'total'"
    both = query(exact, sql).merge(query(protected, sql), "left", KEYS)
    assert (both.ex_y - both.ex_x).abs().mean(skipna=False) < 0.05
    small = both[~both.area_code.isin(with_ages.area_code)]
    assert small.ex_y.equals(small.ex_y.round(1))


def test_a_restricted_table_shows_only_life_expectancy(protected):
    restricted = set(query(protected, "from coverage where is_restricted").table_id)
    for mart in MARTS:
        rows = query(protected, f"from {mart}")
        rows = rows[rows.filter(like="table_id").isin(restricted).any(axis=1)]
        assert set(rows.get("age", pd.Series()).dropna()) <= {0, 65}, mart
        # Those with deaths_avoided turn protected counts into years by another area's table.
        hidden = {"qx", "share", "contribution", "years_gained"} & {*rows}
        assert rows.empty or not hidden or "deaths_avoided" in rows, mart
    with pytest.raises(LifetabError, match="to protect its small counts"):
        compare(protected, "2020_44_total_all", "2020_44001_total_all")
    assert compare(protected, "2018_44007_total_all", "2020_44_male_all").by_cause


def test_months_are_protected_and_still_join_the_years(protected):
    months = query(protected, "from excess_deaths")
    assert months.observed.notna().sum() > 1000
    assert (months[["observed", "expected"]].fillna(10) % 5 == 0).all(axis=None)
    assert months[["observed", "expected"]].min(axis=None) == 10
    both = query(
        protected,
        "select round(months.ex, 1) - round(years.ex, 1) as gap from rolling_life_expectancy "
        "as months inner join life_expectancy as years using (area_code, sex) "
        "where end_month = make_date(year, 12, 1) and age = 0 and is_preferred",
    )
    assert len(both) > 50
    assert (both.gap == 0).all()


def test_a_cause_that_one_table_hides_is_not_taken_for_a_change(exact, protected):
    sql = (
        "select from_table_id, to_table_id, cause, sum(contribution) as years from "
        "decomposition_by_cause where cause_list = 'rankable' and not is_residual group by all"
    )
    both = query(protected, sql).merge(
        query(exact, sql), on=["from_table_id", "to_table_id", "cause"]
    )
    assert len(both) > 100
    assert (both.years_x - both.years_y).abs().mean() < 0.04


@pytest.mark.parametrize("marts", ["protected", "exact"])
def test_lives_saved_give_back_no_count_but_the_published_ones(marts, people, request):
    marts = request.getfixturevalue(marts)
    sql = "from avoidable_deaths where benchmark = 'parent' and area_type = 'county' "
    saved = query(marts, sql + "and sex = 'male' and age_band in ('65-74', '75-84', '85+')")
    ranked = query(marts, "from leading_causes where sex = 'male'")
    ranked = ranked.set_index(["area_code", "year", "age_band", "cause"]).deaths
    state = pd.MultiIndex.from_frame(saved.assign(area_code="44")[ranked.index.names])
    share = saved.area_code.map(SIZES) / sum(SIZES.values())
    implied = saved.deaths_avoided + share * ranked.reindex(state).to_numpy(float)
    published = ranked.reindex(pd.MultiIndex.from_frame(saved[ranked.index.names])).to_numpy(float)
    assert np.isfinite(published).sum() > 50
    assert np.nanmax(abs(implied - published)) < 0.2
    if query(marts, "from build_info").disclosure[0] == "protected":
        assert implied.min() > 9.8
    cuts = query(marts, "from cause_reductions where reduction = 1")
    both = cuts.merge(query(marts, f"{RATES} and measure = 'crude_rate'"), on=[*KEYS, "cause"])
    assert len(both) > 100 and both.deaths.notna().all()
    assert (both.deaths_avoided - both.deaths).abs().mean() < 2


def test_rebuilds_give_the_same_counts(people, records, protected, tmp_path):
    marts = {
        "mortality_rates": "measure, cause, deaths",
        "leading_causes": "age_band, cause, deaths",
    }
    marts["excess_deaths"] = "month, age_band, observed"
    january = records.query("'2020-01-01' <= date_of_death < '2020-02-01'")
    january = january.assign(year=2021, date_of_death=january.date_of_death + YEAR)
    # One more death changes the cells that hold it, and no other.
    late = records.query("year == 2020 and area == '44007'").head(1)
    rows = pd.concat([records, january, late]).sample(frac=1, random_state=3)
    folder = write_registry(tmp_path, people, z=rows[:999], a=rows[999:])
    rebuilt = scratch.build(folder, AUTO, marts)
    for mart, columns in marts.items():
        sql = (
            f"select year, area_code, sex, {columns} from {mart} "
            "where year < 2020 or (year = 2020 and area_code not in ('44', '44007')) order by all"
        )
        pd.testing.assert_frame_equal(query(rebuilt, sql), query(protected, sql))


def test_another_secret_gives_other_noise(outputs, protected, monkeypatch):
    monkeypatch.setenv("LIFETAB_SECRET", "what an outsider might try")
    sql = "from leading_causes where age_band = 'all' and cause = 'Diseases of heart' "
    sql += "and area_code != '44001' order by area_code, sex, year"
    theirs = query(scratch.build(outputs / "in", AUTO, "leading_causes"), sql)
    assert 0.2 < (theirs.deaths != query(protected, sql).deaths).mean() < 0.6


def test_no_row_or_message_tells_one_death_from_none(people, records, tmp_path):
    """In 2020 some people have no deaths, and then one each: a rare cause in a small and a large
    county, a group, a place with people and one without, an unstated age and a non-resident."""
    people = people[people.year == 2020]
    hamlet = people[people.area == "44001"].assign(area="Hamlet")
    people = pd.concat([people, hamlet, people.assign(population_group="nh_aian")])
    base = records[(records.year == 2020) & (records.icd10 != "B20")]
    spring = base[base.date_of_death < "2020-04-01"]
    base = pd.concat([base, spring.assign(year=2021, date_of_death=spring.date_of_death + YEAR)])
    base = base.assign(population_group="nh_white", is_resident=True)
    one = base[base.area == "44001"].head(1)
    changes = [{"icd10": "B20"}, {"icd10": "B20", "area": "44007"}, {"population_group": "nh_aian"}]
    changes += [{"population_group": "nh_nhopi"}, {"area": "Hamlet"}, {"area": "Elsewhere"}]
    changes += [{"area": "32003"}, {"age": 999}, {"sex": ""}, {"is_resident": False}]
    added = pd.concat(one.assign(**change) for change in changes)
    told = []
    for name, rows in (("none", base), ("one", pd.concat([base, added]))):
        built = scratch.build(write_registry(tmp_path / name, people, deaths=rows), AUTO)
        words = {re.sub(r"[\d,]+", "#", line) for line in summarise(built, tmp_path).split("\n")}
        for mart in MARTS:
            texts = query(built, f"from {mart}").select_dtypes(exclude=["number", "datetime"])
            for column in texts.columns.drop(["sha256", "digest", "verdict"], errors="ignore"):
                words |= {(mart, column, re.sub(r"\d[.,]\d+", "#", str(x))) for x in texts[column]}
        told.append(words)
    assert sorted(told[0] ^ told[1], key=str) == []


MALE, FEMALE, BOTH = (counts("OH", sex=sex) for sex in ("male", "female", "total"))
BOTH = BOTH.assign(deaths=2 * BOTH.deaths, population=2 * BOTH.population)
MORE = BOTH.assign(deaths=BOTH.deaths + 3 * (BOTH.age == "30-34"))
SMALL = counts("OH", size=1000)
TOTAL = BOTH.head(1).assign(age="all", deaths=BOTH.deaths.sum(), population=None)


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ([[MALE, FEMALE, BOTH, TOTAL], [cause(BOTH, "Heart", BOTH.deaths - 10)]], "exact"),
        ([[SMALL.assign(is_public=True)]], "exact"),
        ([[SMALL]], "protected"),
        ([[MALE, FEMALE, MORE]], "protected"),
        ([[MALE, FEMALE], [MORE.assign(is_public=True)]], "protected"),
        ([[MORE, TOTAL.assign(deaths=TOTAL.deaths + 4)]], "protected"),
        ([[MORE], [cause(BOTH, "Heart", BOTH.deaths)]], "protected"),
        ([[MORE], [BOTH.assign(population_group="nh_white")]], "protected"),
        ([[MORE], [BOTH.assign(area="39049")]], "protected"),
        ([[BOTH], [MORE.assign(year="2019-2020")]], "protected"),
        ([[BOTH.assign(year="2018-2020")], [MORE.assign(year="2018-2021")]], "protected"),
    ],
)
def test_counts_are_protected_if_they_hold_or_imply_a_small_one(tmp_path, files, expected):
    folder = write(tmp_path, **{f"file{i}": rows for i, rows in enumerate(files)})
    built = scratch.build(folder, {"disclosure": "auto"}, "build_info")
    assert {*query(built, "from build_info").disclosure} == {expected}


@pytest.mark.parametrize(
    ("column", "public", "private"),
    [("month", range(1, 12), [12]), ("area", ["51019"], ["51515"])],
)
def test_a_sum_of_public_and_confidential_counts_is_protected(tmp_path, column, public, private):
    """A year's months, and the parts of Bedford County, are added while the files are read."""
    rows = SMALL.assign(year=2010, area="51019")
    folder = write(
        tmp_path,
        a=[rows.drop(columns="population").assign(**{column: v}, is_public=True) for v in public],
        b=[rows.drop(columns="population").assign(**{column: v}) for v in private],
        c=[rows.drop(columns="deaths").assign(vintage=2020)],
    )
    rates = query(scratch.build(folder, AUTO, "mortality_rates"), "from mortality_rates")
    assert len(shown := rates.query("area_code == '51019'").dropna(subset="deaths"))
    assert shown.is_rounded.all()


def test_public_figures_beside_confidential_ones_stay_exact(people, records, tmp_path):
    public = [counts(area, size=300, is_public=True) for area in ("OH", "39049", "39035")]
    public[1] = public[1].astype({"deaths": object})
    public[1].loc[public[1].deaths.between(1, 9), "deaths"] = "Suppressed"
    folder = write(tmp_path, public=public)
    sql = "from life_tables where area_code like '39%' order by table_id, age"
    alone = query(scratch.build(folder, AUTO, "life_tables"), sql)
    folder = write_registry(folder, people, deaths=records[records.year == 2020])
    beside = scratch.build(folder, AUTO, ["life_tables", "build_info"])
    assert {*query(beside, "from build_info").disclosure} == {"protected"}
    assert {"abridged", "smoothed", "modelled"} <= set(alone.table_type)
    pd.testing.assert_frame_equal(query(beside, sql), alone)


@pytest.mark.parametrize(("mode", "line"), [("auto", PROTECTED), ("standard", UNSAFE)])
def test_every_output_says_which_applies(outputs, tmp_path, mode, line):
    year = ["--year", "2020", "--area", "44001"]
    for command in ("report", "brief", "export"):
        run(command, outputs / mode, tmp_path, *year)
    files = [path for path in tmp_path.rglob("*.*") if path.suffix != ".duckdb"]
    assert {path.suffix for path in files} == {".html", ".xlsx", ".csv"}
    for path in files:
        if path.suffix == ".xlsx":
            sheet = sheet_of(path)
            assert line in sheet.cell(sheet.max_row, 1).value
        else:
            assert line in path.read_text("utf-8") or path.read_bytes().count(b"\n") == 1
    assert (outputs / mode / "NOT_FOR_PUBLICATION.txt").exists() == (line == UNSAFE)
    with open_published(outputs / mode) as marts:
        assert line in (summary := summarise(marts, tmp_path))
        assert (" read; " in summary) == (line == UNSAFE)
        [(digest,)] = marts.sql(
            "select sha256 from build_info where path = 'deaths.csv'"
        ).fetchall()
    plain = hashlib.sha256((outputs / "in/deaths.csv").read_bytes()).hexdigest()
    assert (digest == plain) == (line == UNSAFE)
    ages = embedded(tmp_path / "report.html", "ages").join(
        embedded(tmp_path / "report.html", "tables"), on="owner"
    )
    assert len(ages)
    assert not ages.is_restricted.any()
    counts = embedded(tmp_path / "report.html", "indicators").deaths.dropna()
    assert counts.min() >= 10 and (counts % 5 == 0).all() == (line == PROTECTED)


def test_a_protected_build_removes_what_lifetab_made_of_an_exact_one(tmp_path):
    settings = {"smoothing": False}
    rows = counts("44001", size=200)
    source, output = write(tmp_path / "in", counts=[rows]), tmp_path / "out"

    def write_all():
        for command in ("report", "brief", "export"):
            assert cli.main([command, "--output", str(output), "--area", "44001"]) == 0

    def files():
        return {
            p.relative_to(output).as_posix() for p in output.rglob("*.*") if p.suffix != ".parquet"
        }

    publish(source, output, settings)
    write_all()
    own = {"mine.html", "briefs/mine.html", "workbooks/mine.csv"}
    for name in own:
        (output / name).write_text("mine")
    own.add("briefs/with my notes.html")
    (output / "briefs/with my notes.html").write_bytes((output / "briefs/44001.html").read_bytes())
    publish(source, output, settings | AUTO)
    assert files() == own | {"lifetab.duckdb", ".lifetab"}
    with open_published(output) as marts:
        assert "with my notes.html is your copy" in summarise(marts, output)
    write_all()
    kept = files()
    publish(source, output, settings | AUTO)
    assert files() == kept
