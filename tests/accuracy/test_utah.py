"""Utah's real county populations, with simulated deaths hidden as WONDER hides them."""

import numpy as np
import pandas as pd
import pytest

from benchmarks import synthetic
from lifetab import scratch
from tests.support import gather

CENSUS_FILE = "census/county/cc-est2024-syasex-49.csv"
YEAR, CENSUS_YEAR_CODE = 2023, 5
LAST_ROWS = {"85-89": 0.45, "90-94": 0.35, "95-99": 0.16, "100+": 0.04, "NS": 0}
"""How the deaths at 85+ are shared among the export's last rows."""
SCHEDULE = synthetic.areas(1, np.random.default_rng(0))


def write_export(path, rows, groupings):
    """A tab-delimited WONDER export; `groupings` maps each title to its label and code columns."""
    cells = {"Notes": ""}
    for title, (label, code) in groupings.items():
        cells |= {title: rows[label], f"{title} Code": rows[code]}
    cells["Deaths"] = rows.deaths.astype(str).mask(rows.deaths.between(1, 9), "Suppressed")
    footer = [
        "---",
        "Dataset: Synthetic Underlying Cause of Death, Single Race",
        "Query Parameters:",
        "States: Utah (49)",
        f"Year/Month: {YEAR}",
        f"Group By: {'; '.join(groupings)}",
        "Show Totals: Disabled",
        "Show Zero Values: True",
        "Show Suppressed: True",
        "---",
    ]
    text = pd.DataFrame(cells).to_csv(sep="\t", index=False, lineterminator="\n")
    path.write_text(text + "".join(f'"{line}"\n' for line in footer))


@pytest.fixture(scope="module")
def counties(real_data):
    census = pd.read_csv(real_data / CENSUS_FILE).query("YEAR == @CENSUS_YEAR_CODE")
    census["group"] = np.searchsorted(synthetic.GROUP_STARTS, census.AGE, side="right") - 1
    cells = census.groupby(["COUNTY", "CTYNAME", "group"], as_index=False).TOT_POP.sum()
    cells["code"] = synthetic.GROUP_LABELS[cells.group]
    cells["expected"] = cells.TOT_POP * SCHEDULE.rates[0, cells.group]
    oldest = cells[cells.code == "85+"]
    parts = [
        oldest.assign(code=code, expected=share * oldest.expected, TOT_POP=share * oldest.TOT_POP)
        for code, share in LAST_ROWS.items()
    ]
    cells = pd.concat([cells.drop(oldest.index), *parts], ignore_index=True)
    return cells.assign(
        fips=cells.COUNTY.map("49{:03}".format),
        county=cells.CTYNAME + ", UT",
        age=(cells.code + " years").replace({"0 years": "< 1 year", "NS years": "Not Stated"}),
        age_code=cells.code.replace("0", "1"),
        deaths=np.random.default_rng(49).poisson(cells.expected),
    )


def test_every_county_gets_a_table_near_the_truth_or_a_reason(real_data, counties, tmp_path):
    gather(real_data, tmp_path, CENSUS_FILE)
    county = {"County": ("county", "fips")}
    by_age = county | {"Five-Year Age Groups": ("age", "age_code")}
    write_export(tmp_path / "by_age.txt", counties, by_age)
    totals = counties.groupby(["county", "fips"], as_index=False).deaths.sum()
    write_export(tmp_path / "totals.txt", totals, county)
    connection = scratch.build(tmp_path, select=["coverage", "life_expectancy"])

    assert counties.deaths.between(1, 9).mean() > 0.3
    query = """
        select coverage.*, ex, se_ex
        from coverage
        left join (select * from life_expectancy where age = 0) using (table_id)
        where coverage.area_type = 'county' and coverage.table_type = 'abridged'"""
    tables = connection.execute(query).df().set_index("area_code")
    assert sorted(tables.index) == sorted(set(counties.fips))
    assert len(tables) == 29
    assert (tables.is_built == tables.ex.notna()).all()
    assert (tables.is_built == tables.reason.isna()).all()

    sizes = counties.groupby("fips").TOT_POP.sum()[tables.index]
    assert tables.reason[sizes <= 5000].str.contains("person-years").all()
    assert tables.is_built[sizes > 60_000].all()
    built = tables[tables.is_built]
    assert ((built.ex - SCHEDULE.life_expectancy[0]).abs() < 3.5 * built.se_ex).all()
