"""Counting death records in DuckDB, and writing the counts as observations."""

from dataclasses import dataclass
from typing import Any

import duckdb
import pyarrow as pa

from lifetab.readers import causes
from lifetab.readers.raw import AGE_NOT_STATED, OPEN_END

AGE_STARTS: list[int] = [AGE_NOT_STATED[0], 0, 1, 2, 3, 4, *range(5, 101, 5)]

Causes = tuple[tuple[str, str], ...]
"""Each list that has a death, and the cause that it is there."""

_SERIES = ["year", "area_key", "sex", "population_group", "race_basis", "is_provisional"]

# A record counts for its own sex and group, if they are known, and for the totals. Both sexes
# together are left to the models, except where some record's sex is unknown.
COUNTED_UNDER = """
    cross join (values (false), (true)) as sexes (is_both_sexes)
    cross join (values (false), (true)) as groups (is_all_groups)
    where (case when is_both_sexes then $has_unknown_sex else sex is not null end)
        and (is_all_groups or population_group is not null)
"""
CELL = """
    year, area_key, race_basis, is_provisional,
    case when is_both_sexes then 'total' else sex end as sex,
    case when is_all_groups then 'all' else population_group end as population_group
"""
_OBSERVATION = """
    file_id, 1 as line, 'deaths' as measure, year as year_from, year as year_to, area_key, sex,
    population_group, race_basis, is_provisional, age, age_end,
    deaths as value, deaths as lower, deaths as upper, cell_key
"""

# Each death has a number, by who died and of what, and a cell's key is their sum.
_KEYED = """
alter table lifetab_counts add column cell_key bigint;
update lifetab_counts set cell_key = deaths * (md5_number(concat_ws(
    '|', year, area_key, sex, population_group, age, ($causes::varchar[])[coalesce(code, 0) + 1]
)) >> 96)::bigint
"""

# A file has no row for a place where nobody died. One of under ten deaths a year is taken to be
# covered by every file that has half of the places of a file that it is in.
_ALL_CAUSES = f"""
insert into raw.deaths by name
with counts as (
    select {CELL}, age, sum(deaths) as deaths, sum(cell_key) as cell_key
    from lifetab_counts {COUNTED_UNDER} group by all
),
years as (
    select distinct file_id, year, race_basis, is_provisional from lifetab_counts
),
places as (
    select distinct file_id, is_repeat, area_key from lifetab_counts
),
people as (
    select distinct file_id, is_repeat, sex, population_group
    from (select distinct file_id, sex from lifetab_counts)
    inner join (select distinct file_id, is_repeat, population_group from lifetab_counts)
        using (file_id)
),
rare as (
    select area_key, min(file_id) as home from lifetab_counts
    where not is_repeat and len(area_key) > 2 and area_key not like '__999'
    group by area_key having sum(deaths) < 10 * count(distinct year)
),
alike as (
    select homes.file_id as home, others.file_id
    from (select *, count(*) over (partition by file_id) as size from places
        where file_id in (select home from rare)) as homes
    inner join places as others using (area_key, is_repeat)
    group by homes.file_id, others.file_id, size having 2 * count(*) >= size
),
covered as (
    from years inner join places using (file_id)
    union all by name
    select years.*, area_key, false as is_repeat
    from rare inner join alike using (home) inner join years using (file_id)
    anti join (from years inner join places using (file_id)) using (year, area_key)
),
series as (
    select {CELL}, min(file_id) as file_id
    from covered
    inner join people using (file_id, is_repeat)
    {COUNTED_UNDER}
    group by all
),
cells as (
    select series.*, ages.*, coalesce(counts.deaths, 0) as deaths, counts.cell_key
    from series
    cross join lifetab_ages as ages
    left join counts on counts.age = ages.age
        and {" and ".join(f"counts.{key} is not distinct from series.{key}" for key in _SERIES)}
)
select {_OBSERVATION} from cells
"""

# Every death is kept under its code's class, so one pass a list gives the counts by cause.
_BY_CAUSE = f"""
insert into raw.cause_deaths by name
with counts as (
    select {CELL}, age, cause, sum(deaths) as deaths, sum(cell_key) as cell_key,
        min(file_id) as file_id
    from lifetab_counts
    inner join lifetab_causes using (code)
    {COUNTED_UNDER}
    group by all
)
select {_OBSERVATION}, $cause_list as cause_list, cause
from counts inner join lifetab_ages using (age)
where not list_contains($skipped::integer[], year)
"""

# A list must show in every age group, or the models would take the group for one it lacks.
_ZEROS = """
insert into raw.cause_deaths by name
with files as (
    select unnest($files) as file_id
),
listed as (
    from raw.cause_deaths semi join files using (file_id) where cause_list = $cause_list
)
select deaths.* exclude (is_of_months)
    replace (0 as value, 0 as lower, 0 as upper, 0 as cell_key),
    $cause_list as cause_list, $cause as cause
from raw.deaths
semi join files using (file_id)
anti join listed using (year_to, area_key, sex, population_group, age, is_provisional)
where not list_contains($skipped::integer[], year_to)
"""

_UNKNOWN_COUNTY = """
update lifetab_counts as counts set area_key = area_key || '999'
where not is_repeat and (year, area_key) in (
    select (year, coalesce(state, area_key))
    from lifetab_counts
    left join (select unnest($areas) as area_key, unnest($states) as state) using (area_key)
    where not is_repeat
    group by year, coalesce(state, area_key)
    having sum(deaths) filter (state is null) < sum(deaths) filter (state is not null)
)
returning area_key
"""


@dataclass
class Lookup:
    """The distinct values of some columns of a file, and what each means."""

    keys: pa.Table
    values: list[Any]

    @property
    def columns(self) -> list[str]:
        return list(self.keys.column_names)

    def match(self, alias: str) -> str:
        """The condition that joins `records` to the keys, registered under this alias."""
        return " and ".join(f"records.{c} is not distinct from {alias}.{c}" for c in self.columns)


def count_into(
    connection: duckdb.DuckDBPyConnection,
    statement: str,
    file_id: int,
    lookups: dict[str, Lookup],
    records: str = "lifetab_records",
    deaths: str = "count(*)",
) -> None:
    """Run a statement that reads `counts`: a file's deaths by the meanings in these lookups."""
    # The count groups by small integers, which keeps its hash table small.
    joins, keys, labels, parameters = [], [], [], {}
    for name, lookup in lookups.items():
        position = {value: i for i, value in enumerate(dict.fromkeys(lookup.values))}
        parameters[name] = list(position)
        if len(position) == 1:
            labels.append(f"${name}[1] as {name}")
            continue
        ids = pa.array([position[value] + 1 for value in lookup.values], pa.int32())
        connection.register(f"lifetab_{name}", lookup.keys.append_column("id", ids))
        joins.append(f"inner join lifetab_{name} as by_{name} on {lookup.match(f'by_{name}')}")
        width = "utinyint" if len(position) < 255 else "integer"
        keys.append(f"by_{name}.id::{width} as {name}, ")
        labels.append(f"${name}[{name}] as {name}")
    connection.execute(
        f"with counts as (select {file_id} as file_id, {', '.join(labels)}, deaths from ("
        f"select {''.join(keys)} {deaths} as deaths from {records} as records {' '.join(joins)} "
        f"group by all)) {statement}",
        parameters,
    )
    for name in lookups:
        connection.unregister(f"lifetab_{name}")


class RecordCounts:
    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        self.with_causes: list[int] = []
        self._lack_contributing: list[int] = []
        self._classes: dict[Causes, int | None] = {(): None}
        self.cause_sets = dict(causes.shipped_sets())

    def _class_of(self, code: int | None, mentioned: frozenset[str]) -> int | None:
        """One number for all deaths that have the same cause in every list."""
        found = [(c.cause_list, c.name) for c in causes.listed_causes().values() if code in c.codes]
        found += [
            (name, name)
            for name, codes in self.cause_sets.items()
            if code in codes.underlying and (name in mentioned or not codes.contributing)
        ]
        found += [(causes.UNKNOWN, causes.UNKNOWN)] * (code is None)
        return self._classes.setdefault(tuple(found), len(self._classes))

    def unknown_codes(self) -> list[int]:
        """The classes of deaths whose cause is blank or pending."""
        return [c for found, c in self._classes.items() if c and causes.UNKNOWN in dict(found)]

    def add(self, file_id: int, lookups: dict[str, Lookup], has_contributing: bool) -> int:
        """Count the view `lifetab_records`, and return its deaths."""
        self.with_causes += [file_id] * any(code is not None for code, _ in lookups["code"].values)
        self._lack_contributing += [file_id] * (not has_contributing)
        lookups["code"].values = [self._class_of(*value) for value in lookups["code"].values]
        insert = "insert into lifetab_counts by name from counts"
        count_into(self._connection, insert, file_id, lookups)
        total = "select sum(deaths) from lifetab_counts where file_id = ?"
        return int(self._connection.execute(total, [file_id]).fetchall()[0][0])

    def add_states(self, file_id: int, keeps_groups: bool) -> None:
        """Count the deaths of a file's counties for their states too."""
        self._connection.execute(
            "insert into lifetab_counts by name select * exclude (deaths) "
            "replace (left(area_key, 2) as area_key, true as is_repeat), sum(deaths) as deaths "
            "from lifetab_counts where file_id = ? and len(area_key) = 5 group by all",
            [file_id],
        )
        if not keeps_groups:
            self._connection.execute(
                "update lifetab_counts set population_group = null "
                "where file_id = ? and len(area_key) = 5",
                [file_id],
            )

    def move_to_unknown_county(self, states: dict[str, str]) -> list[str]:
        """Take records that give only a state, among more that give an area of it, for deaths
        of an unknown county. `states` has each area's state. Returns the states that have some."""
        parameters = {"areas": [*states], "states": [*states.values()]}
        moved = self._connection.execute(_UNKNOWN_COUNTY, parameters).fetchall() if states else []
        return sorted({area_key[:2] for (area_key,) in moved})

    def finish(self) -> None:
        """Write the counts to the raw tables."""
        connection, ends = self._connection, [*AGE_STARTS[1:], OPEN_END]
        connection.register("lifetab_ages", pa.table({"age": AGE_STARTS, "age_end": ends}))
        years = "list(distinct year) filter (list_contains(?::integer[], file_id))"
        [(codes, has_unknown_sex, incomplete_years, coded_years, all_years)] = connection.execute(
            f"select list(distinct code), bool_or(sex is null), {years}, {years}, "
            "list(distinct year) from lifetab_counts",
            [self._lack_contributing, self.with_causes],
        ).fetchall()
        classes = {code: found for found, code in self._classes.items() if code in (codes or [])}
        # The user's cause sets are left out, so that a new one changes no key.
        names_of = [dict(found) for found in self._classes]
        listed = [f"{c.get(causes.RANKABLE)}|{c.get(causes.DETAILED)}" for c in names_of]
        connection.execute(_KEYED, {"causes": listed})
        connection.execute(_ALL_CAUSES, {"has_unknown_sex": has_unknown_sex})
        lists = [causes.RANKABLE, causes.DETAILED, *self.cause_sets]
        for cause_list in lists if self.with_causes else []:
            named = {
                c: name for c, found in classes.items() if (name := dict(found).get(cause_list))
            }
            if not named:
                continue
            table = pa.table({"code": list(named), "cause": list(named.values())})
            connection.register("lifetab_causes", table)
            # A set cannot be counted in a year in which some records do not say what it looks at.
            is_blind = cause_list in self.cause_sets and self.cause_sets[cause_list].contributing
            skipped = {*all_years} - {*(coded_years or [])}
            skipped |= {*(incomplete_years or [])} if is_blind else set()
            options = {"cause_list": cause_list, "skipped": [*skipped]}
            connection.execute(_BY_CAUSE, options | {"has_unknown_sex": has_unknown_sex})
            connection.execute(
                _ZEROS, options | {"cause": min(named.values()), "files": self.with_causes}
            )
        for name in ("lifetab_ages", "lifetab_causes"):
            connection.unregister(name)
