"""Unpublished builds of the real files."""

import pandas as pd
import pytest

from lifetab import scratch
from tests.support import gather

AT_BIRTH = """
    select
        series.* exclude (skip_reason, person_years), plan.* exclude (series_id, skip_reason),
        tables.ex, tables.se_ex, bands.expected_error
    from int_complete_tables as tables
    inner join int_expected_errors as bands using (table_id, age)
    inner join int_table_plan as plan using (table_id)
    inner join int_series as series using (series_id)
    where age = 0
"""
MODELS = ["int_complete_tables", "int_expected_errors", "int_input_warnings"]


def at_birth(connection):
    """Life expectancy at birth in each complete table."""
    return connection.execute(AT_BIRTH).df()


def against_rounded(tables, real_data, year):
    """The tables beside the official life expectancies, which are rounded to 0.1."""
    path = real_data / f"published/life_expectancy/state_life_expectancy_by_sex_{year}.csv"
    official = pd.read_csv(path).assign(sex=lambda rows: rows["Sex"].str.lower())
    ours = tables.query("year_to == @year and area_type == 'state'")
    both = ours.merge(official, left_on=["area_name", "sex"], right_on=["State", "sex"])
    assert len(both) == 153
    return both.assign(error=both["ex"] - both["LE"])


@pytest.fixture
def build_real(real_data, tmp_path):
    """Build from the real files that match the patterns, and any already in tmp_path."""

    def build(*patterns, **settings):
        return scratch.build(gather(real_data, tmp_path, *patterns), settings, MODELS)

    return build
