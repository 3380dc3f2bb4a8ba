"""The published figures that differ between two builds, and why."""

import json
from contextlib import suppress
from pathlib import Path

import duckdb
import pyarrow as pa
from duckdb import DuckDBPyConnection

from lifetab import database
from lifetab.errors import LifetabError
from lifetab.published import open_published

SERIES = "period, area_type, area_code, sex, population_group"
_AT = "|| if(age = 0, '', '_' || age)"
# For each mart: its rows, and their indicator, cause, value and printed digits. Months have a
# period of their own.
_FIGURES = [
    ("life_expectancy where is_preferred", f"'life_expectancy' {_AT}", "'all'", "ex", 1),
    (
        "healthy_life_expectancy where is_preferred",
        f"'healthy_life_expectancy' {_AT}",
        *("'all'", "healthy_years", 1),
    ),
    (
        "rankings where is_preferred",
        f"'life_expectancy' {_AT} || '_rank' || if(rank_scope = 'nation', '', '_in_parent')",
        *("'all'", "rank", 0),
    ),
    (
        "area_comparisons where is_preferred",
        f"'life_expectancy' {_AT} || '_verdict'",
        *("'all'", "verdict", None),
    ),
    ("mortality_rates", "measure", "cause", "value", 1),
    ("leading_causes where age_band = 'all'", "'cause_rank'", "cause", "rank", 0),
    ("(select *, year::varchar as period from nowcasts)", "'nowcast'", "'all'", "ex", 1),
    (
        "(select *, strftime(end_month, '%Y-%m') as period from rolling_life_expectancy)",
        *("'rolling_life_expectancy'", "'all'", "ex", 1),
    ),
    (
        "(select *, year::varchar as period from excess_deaths) "
        "where month is null and age_band = 'all'",
        *("'excess_deaths'", "'all'", "excess", 0),
    ),
]
_MOVED = f"""
create table moved as
select {SERIES}, old.area_name, indicator, cause, old.value as old_value, new.value as new_value,
    old.printed as old_printed, new.printed as new_printed,
    try(new.value::double - old.value::double) as change,
    old.is_synthetic or new.is_synthetic is true as is_synthetic
from old left join new using ({SERIES}, indicator, cause)
where old.printed is distinct from new.printed
"""


def figures(marts: DuckDBPyConnection) -> pa.Table | None:
    """Each figure to quote, with the text that is printed for it."""
    parts = []
    for rows, indicator, cause, value, digits in _FIGURES:
        printed = value if digits is None else f"round({value}, {digits})::decimal(18, {digits})"
        sql = f"""
            select {SERIES}, area_name, is_synthetic, {indicator} as indicator, {cause} as cause,
                {value}::varchar as value, {printed}::varchar as printed
            from (from {rows}) where {value} is not null
            qualify row_number() over (
                partition by {SERIES}, indicator, {cause} order by {value}
            ) = 1"""
        # An earlier release lacks some of these marts.
        with suppress(duckdb.CatalogException, duckdb.BinderException):
            parts.append(marts.sql(sql).to_arrow_table())
    return pa.concat_tables(parts) if parts else None


def compare(old: DuckDBPyConnection, new: DuckDBPyConnection) -> DuckDBPyConnection:
    """A database with the `old` and `new` figures, and the old ones that `moved` or are gone."""
    both = duckdb.connect(config=database.options()).execute("set enable_progress_bar = false")
    for name, marts in (("old", old), ("new", new)):
        if (rows := figures(marts)) is None:
            raise LifetabError(f"The {name} output has no figures to compare.")
        both.register(name, rows)
    return both.execute(_MOVED)


def tally(both: DuckDBPyConnection) -> tuple[int, int, int]:
    """How many old figures there are, and how many of them moved or are gone."""
    [(count, moved, gone)] = both.execute(
        "select (select count(*) from old), count(new_value), count(*) - count(new_value) "
        "from moved"
    ).fetchall()
    return count, moved, gone


def line(marts: DuckDBPyConnection, folder: Path) -> str:
    """What a build does to the figures of the one that it replaces, if there is one."""
    with (
        suppress(LifetabError, duckdb.Error),
        open_published(folder) as old,
        compare(old, marts) as both,
    ):
        count, moved, gone = tally(both)
        advice = " `lifetab diff` lists them, from a copy of the earlier output." * (
            moved + gone > 0
        )
        return (
            f"\nOf the {count:,} figures published here before, {moved:,} moved"
            f"{f' and {gone:,} are gone' * (gone > 0)}.{advice}"
        )
    return ""


def changes(old: DuckDBPyConnection, new: DuckDBPyConnection) -> dict[str, str]:
    """What differs between two builds as wholes, by the word for it."""
    before, after = (database.fetch(marts, "from build_info") for marts in (old, new))
    found = {}
    if (first := before[0]["lifetab_version"]) != (second := after[0]["lifetab_version"]):
        found["version"] = f"lifetab {first} became {second}"
    was, now = (json.loads(files[0]["settings"]) for files in (before, after))
    if names := [k for k in was if k != "memory_limit" and now.get(k, was[k]) != was[k]]:
        found["settings"] = ", ".join(
            f"{name} went from {json.dumps(was[name])} to {json.dumps(now[name])}" for name in names
        )
    if len({before[0].get("secret_id"), after[0].get("secret_id")} - {None}) > 1:
        found["secret"] = "the noise of protected counts was drawn with another secret"
    return found
