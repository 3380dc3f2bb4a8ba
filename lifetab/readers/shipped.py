"""The public counts that come with lifetab: plain files that give way to the user's own."""

from collections import defaultdict

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from lifetab.readers.columns import Columns
from lifetab.readers.numbers import read_numbers
from lifetab.seeds import read_seed

FORMAT = "shipped counts"

# Counts by age from the user's own files or the Census Bureau's, and the states that their counties
# add up to.
_OWN = """
create temp table lifetab_own as
with own as (
    select distinct measure, year_from, year_to, area_key, sex, population_group, is_provisional,
        format = 'Census estimates' as is_census
    from (from raw.deaths union all by name from raw.population union all by name from raw.births)
    inner join raw.files using (file_id)
    where format in ('plain layout', 'death records', 'Census estimates') and not is_partial
        and (age >= 0 or measure = 'births') and universe != 'civilian'
)
from own
union all
select own.* replace (state as area_key) from own
inner join (select unnest($states) as state, unnest($counties) as counties) on area_key[:2] = state
where len(area_key) = 5 and area_key not like '%999'
group by all having count(*) >= any_value(counties)
"""
_SHIPPED = "file_id in (select file_id from raw.files where format = $format)"
_IS_REPLACED = """exists (
    from lifetab_own as own
    where (own.measure, own.year_from, own.year_to, own.area_key, own.population_group)
        = (old.measure, old.year_from, old.year_to, old.area_key, old.population_group)
        and (own.sex = old.sex or 'total' in (own.sex, old.sex))
        and own.is_provisional <= old.is_provisional
        and (not own.is_census or old.universe = 'civilian' or old.vintage < old.year_to)
)"""

# The nation stays the sum of the agencies' counts, whatever a state has of its own.
_NATION = f"""
insert into raw.{{table}} by name
select
    measure, year_from, year_to, sex, population_group, race_basis, age, age_end, vintage, universe,
    is_provisional, data_as_of, '00' as area_key, min(file_id) as file_id, min(line) as line,
    max(status) as status, sum(lower) as lower, sum(upper) as upper,
    if(count(value) = count(*), sum(value), null) as value
from raw.{{table}} as states
where {_SHIPPED} and area_key != '00'
    and year_to in (
        select year_to from lifetab_own where len(area_key) = 2 and not is_census
        union select year_to from raw.deaths inner join raw.files using (file_id)
        where format in ('plain layout', 'death records')
    )
group by all having count(*) = 51
"""


def with_own_columns(columns: Columns, frame: pd.DataFrame) -> pd.DataFrame:
    """What the agencies' files say beyond the plain layout: the bounds of a sum that holds a
    suppressed count, and whether a population is of civilians."""
    for name, role in (("lower", "at_least"), ("upper", "at_most")):
        if (column := columns[role]) is not None:
            bounds = read_numbers(columns.table, column, "count").values
            frame[name] = np.where(np.isnan(bounds), frame[name], bounds)
    universes = columns.table.parse(lambda text: text or "resident", columns["universe"])
    return frame.assign(universe=universes.labels())


def give_way(connection: DuckDBPyConnection) -> list[str]:
    """Drop the shipped counts of each area and year that the user has too. Returns notices."""
    shipped = {"format": FORMAT}
    if not connection.execute("from raw.files where format = $format", shipped).fetchall():
        return []
    states = {row["area_code"]: row for row in read_seed("states")}
    counties = [int(state["county_count"] or 0) for state in states.values()]
    connection.execute(_OWN, {"states": [*states], "counties": counties})
    replaced = defaultdict(set)
    for table in ("deaths", "population", "births", "cause_deaths"):
        if table != "cause_deaths":
            connection.execute(_NATION.format(table=table), shipped)
        drop = f"delete from raw.{table} as old where {_SHIPPED} and {_IS_REPLACED}"
        rows = connection.execute(f"{drop} returning measure, area_key, year_to", shipped)
        for measure, area, year in rows.fetchall():
            replaced[measure, states[area]["area_name"]].add(year)
    connection.execute("drop table lifetab_own")
    return [
        f"Your files replace the shipped {measure} of {area} in "
        f"{', '.join(map(str, sorted(years)))}."
        for (measure, area), years in sorted(replaced.items())
    ]
