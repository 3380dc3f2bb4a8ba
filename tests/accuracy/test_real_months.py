"""The real exports by month. docs/recent-months.md gives the replay of every year."""

import pandas as pd
import pytest

from lifetab import scratch
from lifetab.commands import month_seeds, replay
from lifetab.engine.project import project
from tests.support import gather
from tests.support.figures import FIGURE_MARTS, assert_one_figure

CALIBRATION_FILES = (
    "monthly/national_age1/201?.txt",
    "monthly/national_age1/202[04].txt",
    "monthly/state_all_ages/202[34].txt",
    "monthly/snapshots/2024-06-02/*",
    "wonder/national/deaths_2023_age1_month.txt",
    "wonder/state/final_2023_*",
    "wonder/state/bridged_1999_2020_sex_age10.txt",
    "long_series/age1/us.txt",
)
STATE_FILES = (
    "monthly/state_age5/20*",
    "wonder/state/final_2018_2021_sex_age[15]*",
    "wonder/state/final_2023_*",
)


@pytest.mark.slow
def test_the_nations_excess_and_the_shipped_factors(real_data, tmp_path):
    for number, pattern in enumerate(CALIBRATION_FILES):  # some have the same names
        gather(real_data, tmp_path / str(number), pattern)
    connection = scratch.build(tmp_path, select="excess_deaths")
    [(observed, excess)] = connection.execute(
        "select observed, excess from excess_deaths "
        "where area_code = '00' and year = 2020 and month is null and age_band = 'all'"
    ).fetchall()
    assert observed == 3_383_729  # NCHS, Deaths: Final Data for 2020
    assert 440_000 < excess < 530_000

    seeds = month_seeds.compute(connection)
    assert seeds.keys() == {"reporting_delays", "state_delays", "seasonal_factors"}
    for name, fresh in seeds.items():
        shipped = pd.read_csv(project().seeds[name], dtype={"area_key": str})
        digit = 0.011 if name == "state_delays" else 1.1e-4
        pd.testing.assert_frame_equal(fresh, shipped, check_dtype=False, rtol=0, atol=digit)


@pytest.mark.slow
def test_the_export_of_october_2023_foretells_its_year(real_data, tmp_path):
    connection = scratch.build(gather(real_data, tmp_path, *STATE_FILES), select=FIGURE_MARTS)
    gaps = connection.sql(
        "select ex - ex_at_birth from rolling_life_expectancy inner join int_tables "
        "using (area_code, sex) where end_month = make_date(year, 12, 1) and year <= 2021 "
        "and is_preferred"
    ).fetchall()
    assert [gap for (gap,) in gaps] == pytest.approx([0] * 52 * 4, abs=1e-9)
    assert_one_figure(connection)

    errors = replay.errors(connection, {}, [2019, 2023])
    export = replay.summary("exports", errors["exports"], 2019).query("population == 'given'")
    export = export.set_index("areas")
    assert export["cases"].to_dict() == {"nation": 1, "state": 51}
    assert export["mean_error"]["state"] < 0.15
    assert export["mean_error"]["nation"] < 0.1
    states = replay.summary("nowcasts", errors["nowcasts"], 2019).query("areas == 'state'")
    assert len(states) == 6
    assert (states["coverage"] >= 0.92).all()
    assert (states.query("population == 'given'")["mean_error"] < [0.22, 0.16, 0.10]).all()
