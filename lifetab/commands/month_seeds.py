"""The shipped factors for recent months: reporting delay, and the seasons."""

import pandas as pd
from duckdb import DuckDBPyConnection

from lifetab import scratch

SEASON_YEARS = "2010-2019"

# What the later release itself still lacked is read off the earlier one's curve at that delay.
# The curve is then made to fall, since a month can only gain deaths.
DELAYS = """
    with measured as (
        select
            band, days, min(later_as_of - as_of) + days as later_days,
            sum(early_deaths) / sum(later_deaths) as share
        from int_completeness
        where timeline_id = '00_total_all' and later_as_of is not null
        group by band, days
    )
    select
        early.band, early.days,
        round(min(greatest(
            1 - early.share * if(early.later_days > 365, 1, later.share), 0.0001
        )) over (partition by early.band order by early.days), 4) as shortfall
    from measured as early
    asof join measured as later on early.band = later.band and early.later_days >= later.days
    order by all
"""

STATES = """
    select distinct area_key, round(slowness, 2) as slowness
    from int_completeness inner join int_timelines using (timeline_id)
    where area_type = 'state' and is_measured
    order by all
"""

SEASONS = """
    select distinct band, month, round(measured_factor, 4) as factor
    from int_seasons
    where timeline_id = '00_total_all' and measured_factor is not null
    order by all
"""


def compute(connection: DuckDBPyConnection) -> dict[str, pd.DataFrame]:
    """The seeds that the loaded months allow: delays need the nation's exports of two dates."""
    scratch.configure(connection, {"excess_baseline": SEASON_YEARS})
    scratch.run(connection, "int_completeness")
    seeds = {}
    delays = connection.execute(DELAYS).df()
    if delays["band"].nunique() == 6:
        seeds["reporting_delays"] = delays
        connection.execute("create or replace table reporting_delays as from delays")
        connection.execute("delete from state_delays")
    scratch.run(connection, "int_seasons", given=scratch.build_order("int_monthly_age_groups"))
    if seeds and len(states := connection.execute(STATES).df()):
        seeds["state_delays"] = states
    if (factors := seasons(connection)) is not None:
        seeds["seasonal_factors"] = factors
    return seeds


def seasons(connection: DuckDBPyConnection) -> pd.DataFrame | None:
    """The nation's seasons in the baseline years, if its months are there at every age."""
    factors = connection.execute(SEASONS).df()
    return factors if factors["band"].nunique() == 7 else None
