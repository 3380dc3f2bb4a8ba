"""The shipped calibration seeds are what `lifetab calibrate` computes from the public files."""

import pandas as pd
import pytest

from lifetab.cli import main
from lifetab.engine.project import project
from tests.support import STATE_FILES, gather

CALIBRATION_FILES = (
    *STATE_FILES,
    "wonder/state/final_2023_*",
    "wonder/state/bridged_1999_2020_sex_age10.txt",
    "wonder/national/deaths_2018_2022_age1_*",
    "wonder/national/deaths_2018_2020_age5_sex_hispanic_race6.txt",
    "census/national/*.csv",
    "census/state_syasex/*2021*",
    "census/state_civilian/*202[234]*",
    "published/state_2018_2020_qx.csv",
    "published/national_2018_2023.csv",
)


@pytest.mark.slow
def test_calibrate_regenerates_the_seeds(real_data, tmp_path):
    folder = gather(real_data, tmp_path / "in", *CALIBRATION_FILES)
    assert main(["calibrate", str(folder), "--seeds", str(tmp_path)]) == 0
    # One unit of the last digit kept, for values that round either way.
    digits = {"calibration_ratios": 1e-5, "vintage_levels": 1e-5, "error_bands": 1e-4}
    digits |= {"standard_schedule": 1, "usual_life_expectancy": 0.01}
    for name, digit in digits.items():
        fresh, shipped = pd.read_csv(tmp_path / f"{name}.csv"), pd.read_csv(project().seeds[name])
        pd.testing.assert_frame_equal(fresh, shipped, rtol=0, atol=1.1 * digit, obj=name)
