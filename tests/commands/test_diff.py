"""The revision note, between small builds that differ in one thing."""

import shutil

import pytest

from lifetab import cli
from lifetab.engine import revisions
from lifetab.published import open_published
from tests.support.outputs import altered, csv_rows, link, publish, query
from tests.support.schedules import counts, write

AREAS = {"North": 1.0, "South": 1.02, "East": 1.04}
QUOTED = "select area_code, period, ex from life_expectancy where is_preferred and age = 0"


def build(folder, late=1.0, people=1.0, is_public=True, **settings):
    """North's deaths and East's population of 2021 can be changed."""
    rows = {
        (area, year): counts(area, year, size=3000, level=level, parent_area="Whole")
        for area, level in AREAS.items()
        for year in (2020, 2021)
    }
    rows["North", 2021]["deaths"] = (rows["North", 2021].deaths * late).round()
    rows["East", 2021]["population"] = (rows["East", 2021].population * people).round()
    source = write(folder / "in", counts=[r.assign(is_public=is_public) for r in rows.values()])
    publish(source, folder / "out", {"smoothing": False, **settings})
    return folder / "out"


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    return build(tmp_path_factory.mktemp("old"))


def diff(old, new):
    assert cli.main(["diff", str(old), str(new)]) == 0
    return csv_rows(new / "revisions.csv")


def test_a_copy_made_in_any_way_has_no_revisions(old, tmp_path):
    shutil.unpack_archive(shutil.make_archive(tmp_path / "kept", "zip", old), tmp_path / "copy")
    assert diff(old, tmp_path / "copy") == []
    assert " 0 moved" in (tmp_path / "copy/revisions.txt").read_text("utf-8")


@pytest.mark.parametrize(
    ("change", "area", "reason"),
    [
        ({"late": 1.2}, "North", "deaths"),
        ({"people": 1.2}, "East", "population"),
        ({"abridged_open_age": 65, "complete_min_person_years": 10**7}, "South", "settings"),
    ],
)
def test_each_figure_that_moved_is_listed_with_its_cause(old, tmp_path, change, area, reason):
    new = build(tmp_path, **change)
    rows = diff(old, new)
    before, after = ({row[:2]: row[2] for row in query(each, QUOTED)} for each in (old, new))
    listed = {
        (row["area_code"], row["period"]): (float(row["old_value"]), float(row["new_value"]))
        for row in rows
        if row["indicator"] == "life_expectancy"
    }
    moved = {key for key in before if round(before[key], 1) != round(after[key], 1)}
    assert listed == {key: (before[key], after[key]) for key in moved}
    assert {row["reason"] for row in rows if row["area_code"] == area} == {reason}
    assert {row["reason"] for row in rows} <= {reason, f"{reason} of other places"}
    assert reason == "settings" or "life_expectancy_rank" in {row["indicator"] for row in rows}
    with open_published(new) as marts:
        count = sum(bool(row["new_value"]) for row in rows)
        assert f" {count} moved" in revisions.line(marts, old)


def test_an_earlier_release_is_named_as_the_cause(old, tmp_path):
    earlier = altered(
        old,
        tmp_path,
        "update build_info set lifetab_version = '0.0.1'; update life_expectancy set ex = ex + 1; "
        "drop table count_digests; drop table mortality_rates",
    )
    assert {row["reason"] for row in diff(earlier, link(old, tmp_path / "new"))} == {"version"}


def test_protected_series_share_a_digest_and_exact_figures_stay_out(tmp_path):
    exact = build(tmp_path / "exact", is_public=False, disclosure="standard", late=0.9)
    protected = build(tmp_path / "protected", is_public=False, disclosure="strict")
    sql = "select count(distinct digest), count(*) from count_digests where measure = 'deaths'"
    assert query(protected, sql) == [(2, 6)]
    rows = diff(
        altered(exact, tmp_path, "update build_info set disclosure = 'not for publication'"),
        protected,
    )
    assert {row["indicator"][:15] for row in rows} == {"life_expectancy"}
    assert all(len(row["old_value"]) <= 4 for row in rows)
