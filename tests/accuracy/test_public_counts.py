"""The counts that come with lifetab, and their tables against figures that NCHS has published."""

import gzip
import re

import pandas as pd
import pytest

from lifetab import PUBLIC_COUNTS, cli, scratch
from lifetab.published import open_published
from tests.support.figures import assert_one_figure
from tests.support.outputs import query
from tests.support.schedules import counts, write

# Life expectancy at birth, from U.S. State Life Tables and United States Life Tables.
STATES_2021 = """
AK=74.5 AL=72.0 AR=72.5 AZ=75.0 CA=78.3 CO=77.7 CT=79.2 DC=75.3 DE=76.3 FL=76.1 GA=74.3 HI=79.9
IA=77.7 ID=77.2 IL=77.1 IN=74.6 KS=76.0 KY=72.3 LA=72.2 MA=79.6 MD=77.2 ME=76.7 MI=75.7 MN=78.8
MO=74.6 MS=70.9 MT=75.8 NC=74.9 ND=77.6 NE=77.8 NH=78.5 NJ=79.0 NM=73.0 NV=75.1 NY=79.0 OH=74.5
OK=72.7 OR=77.4 PA=76.4 RI=78.5 SC=73.5 SD=76.6 TN=72.4 TX=75.4 UT=78.2 VA=76.8 VT=78.4 WA=78.2
WI=77.8 WV=71.0 WY=75.0
"""
STATES_2022 = "CA=79.3 FL=77.9 HI=80.0 MA=79.8 MS=72.6 WV=72.2"
NATION_FROM_2010 = [
    78.7,
    78.7,
    78.8,
    78.8,
    78.9,
    78.7,
    78.7,
    78.6,
    78.7,
    78.8,
    77,
    76.4,
    77.5,
    78.4,
]


@pytest.fixture(scope="module")
def at_birth(real_output):
    rows = query(
        real_output,
        "select coalesce(postal_code, 'US'), year, ex from life_expectancy natural join areas "
        "where is_preferred and age = 0 and sex = 'total' and population_group = 'all'",
    )
    return pd.DataFrame(rows).set_index([1, 0])[2].sort_index()


def test_every_state_has_a_real_table_in_every_year(real_output):
    with open_published(real_output) as marts:
        found = marts.sql(
            "select year, count(*), bool_or(is_provisional) from coverage where is_preferred "
            "and area_type = 'state' and table_type = 'complete' and not is_synthetic "
            "group by year order by year"
        ).fetchall()
        assert found == [(year, 153, year == 2022) for year in range(1999, 2024)]
        assert marts.sql("from coverage where not is_built").fetchall() == []
        assert marts.sql("select distinct disclosure from build_info").fetchall() == [("exact",)]
        assert_one_figure(marts)


@pytest.mark.parametrize(
    ("year", "text", "most"),
    [(2021, STATES_2021, 0.05), (2022, STATES_2022, 0.1)],
    ids=["2021", "2022"],
)
def test_the_states_are_near_their_official_figures(at_birth, year, text, most):
    official = pd.Series(dict(pair.split("=") for pair in text.split())).astype(float)
    errors = (at_birth[year][official.index] - official).abs()
    print(f"{year}: mean error {errors.mean():.3f}, worst {errors.max():.3f}")
    assert errors.mean() < most


def test_the_nation_is_near_its_official_figures(at_birth):
    assert at_birth.unstack()["US"].loc[2010:].tolist() == pytest.approx(NATION_FROM_2010, abs=0.1)


def test_the_shipped_files_are_small_and_hold_no_count_of_one_to_nine():
    assert sum(path.stat().st_size for path in PUBLIC_COUNTS.iterdir()) < 3e6
    for name in ("deaths", "causes"):
        deaths = pd.read_csv(PUBLIC_COUNTS / f"{name}.csv.gz", dtype=str)["deaths"]
        assert (deaths == "Suppressed").any() and not deaths.str.fullmatch("[1-9]").any()


@pytest.mark.slow
def test_pack_writes_them_from_the_files_that_they_name(real_data, tmp_path):
    (tmp_path / "in").mkdir()
    for name in re.findall(
        r"(?m)^\| (\S+\.\w+) ", (PUBLIC_COUNTS / "README.md").read_text("utf-8")
    ):
        [path] = real_data.rglob(name)
        (tmp_path / "in" / name).write_bytes(path.read_bytes())
    assert cli.main(["pack", str(tmp_path / "in"), "--into", str(tmp_path)]) == 0
    for path in PUBLIC_COUNTS.glob("*.gz"):
        fresh = gzip.decompress((tmp_path / path.name).read_bytes())
        assert fresh == gzip.decompress(path.read_bytes())


def test_a_departments_own_counts_replace_its_states_and_leave_the_nation(tmp_path):
    """Delaware has three counties. One county of Vermont does not make the state."""
    own = [
        counts(area, 2021, size=4000, is_synthetic=True)
        for area in ("10001", "10003", "10005", "50001")
    ]
    assert cli.main(["init", str(write(tmp_path, own=own))]) == 0
    (tmp_path / "own.csv\uf03aZone.Identifier").write_text("[ZoneTransfer]")  # as Windows sees it
    built = scratch.load(tmp_path)
    scratch.complete(built, "int_counts")
    found = dict(
        built.sql(
            "select series_id[:7], sum(value) from int_counts where measure = 'deaths' "
            "and series_id similar to '202[01]_.._total_all' group by 1"
        ).fetchall()
    )
    assert found["2021_10"] == 3 * own[0].deaths.sum()
    # NCHS, Deaths: Final Data for 2020 and 2021.
    official = {"2021_00": 3_464_231, "2020_00": 3_383_729}
    assert {key: found[key] for key in official} == pytest.approx(official, abs=2)
    marked = built.sql("select distinct series_id[6:7] from int_marked_series").fetchall()
    assert sorted(marked) == [("10",), ("50",)]
    assert found["2021_50"] > 1.5 * own[0].deaths.sum()


def test_the_demo_is_never_written_among_other_files(tmp_path, capsys):
    (tmp_path / "mine.csv").touch()
    assert cli.main(["init", str(tmp_path), "--demo"]) == 1
    assert "must not mix" in capsys.readouterr().err
