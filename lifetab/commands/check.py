"""`lifetab check`: what each input file is, what can be built from them, and what to add.

It runs the build's own loader and table plan in memory, and writes nothing.
"""

import argparse
import tempfile
import textwrap
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from duckdb import DuckDBPyConnection

from lifetab import scratch
from lifetab.commands import check_months, recipes
from lifetab.commands.recipes import Need
from lifetab.engine import settings
from lifetab.engine.summary import accounts
from lifetab.errors import InputError
from lifetab.readers.causes import UNKNOWN
from lifetab.readers.folder import Unpacker, list_files
from lifetab.readers.records.draft import draft
from lifetab.readers.records.mapping import is_mapping, read_mapping
from lifetab.readers.spellings import period_text
from lifetab.temporary import private_folder

Recipe = Callable[[Need], list[str]]

# The files that would help, by the code of a problem. Other problems say their own cure.
_RECIPES: dict[str, Recipe] = {
    "partial_year": recipes.whole_year,
    "no_oldest_population": recipes.oldest_population,
    "no_population": recipes.population,
    "no_births": recipes.births,
    "no_route": recipes.reference,
    "no_deaths": recipes.deaths,
    "no_infant_deaths": recipes.infant_deaths,
    "coarse_ages": recipes.deaths,
}

# The last search for faults, and all the models that the queries here and in check_months read.
_MODELS = (
    "int_cause_faults",
    "int_carried_populations",
    "int_counts",
    "int_infant_mortality",
    "int_protected_files",
    "int_series",
    "int_series_cautions",
    "int_series_keys",
    "int_table_plan",
    "record_accounts",
)

_BUILT = """
select period, area_type, table_type, old_age_method, reference_year, count(*)
from int_table_plan inner join int_series using (series_id)
where int_table_plan.skip_reason is null and replaced_by is null
group by all
order by all
"""

# Consecutive years in which the same areas have the same problem make one entry.
_GROUPED = """
with periods as (
    select problem, code, area_type, year_from, year_to, year_from < year_to as is_pooled,
        count(*) as series, min(area_name) as example, count(distinct area_key) as area_count,
        list_sort(list(distinct left(area_key, 2))) as states,
        bool_or(population_group != 'all') as has_groups, bool_or(is_provisional) as is_provisional
    from ({problems}) inner join int_series using (series_id)
    group by all
),
runs as (
    select *, if(is_pooled, year_from * 10000 + year_to, year_to - row_number() over (
        partition by problem, area_type, is_pooled, example, area_count, has_groups, is_provisional
        order by year_to
    )) as run
    from periods
)
select problem, min(code), sum(series), example, area_count, min(year_from) as first, max(year_to),
    area_type, list_sort(list_distinct(flatten(list(states)))), has_groups, is_provisional,
    is_pooled
from runs
group by problem, area_type, is_pooled, example, area_count, has_groups, is_provisional, run
order by first, area_type, problem
"""

# A series that has no table at all is listed once, not once for each type of table. What a
# region lacks is advised for its members.
_SKIPPED = """
select distinct series_id, if(grouping is null, int_table_plan.skip_code, 'of_members') as code,
    case
        when int_series.skip_reason is null then 'no ' || table_type || ' table'
        when can_borrow and has_enough_ages then 'only a modelled table'
        else 'no table'
    end || ': ' || int_table_plan.skip_reason as problem
from int_table_plan inner join int_series using (series_id)
where int_table_plan.skip_reason is not null
"""

_DOUBTFUL = (
    "select series_id, kind as code, finding as problem from int_findings where not is_wrong"
)

_IMPROVABLE = """
with complete as (
    from int_table_plan where skip_reason is null and is_graduated
)
select series_id, 'no_route' as code, 'the oldest ages take the vital route' as problem
from complete where old_age_method = 'vital'
union all
select series_id, 'no_population', 'the old-age ratios come from another Census vintage'
from complete where old_age_method in ('prior_ratio', 'calibrated') and not is_vintage_corrected
union all
select series_id, 'no_population', 'the population repeats an older year''s'
from int_series where skip_reason is null and is_population_stale
union all
select series_id, 'partial_year', 'late deaths were still to come'
from int_series_cautions where kind = 'early_export'
union all
select distinct series_id, 'no_population',
    'the population of ' || carried_year || ' is missing, so the nearest year''s stands in'
from int_carried_populations where not is_summed
union all
select series_id, 'no_births',
    'there are no births, so infant mortality rests on the population under 1'
from complete anti join (from int_infant_mortality where has_births) using (series_id)
"""

# Each death is under one sex or both, and under one area or also its state.
_UNKNOWN_CAUSES = """
select year_to, max(deaths)::bigint from (
    select year_to, sum(value) as deaths from raw.cause_deaths
    semi join (from raw.files where format = 'death records') using (file_id)
    where cause = ? and population_group = 'all'
    group by year_to, sex = 'total', len(area_key) = 2
) group by year_to having max(deaths) >= (select min_count from raw.settings) order by year_to
"""

# The years and vintages that Census files give for every one of some states.
_HELD = """
select year_to, vintage from raw.population
semi join (from raw.files where format like 'Census%') using (file_id)
semi join (from raw.areas where area_type = $area_type) using (area_key)
where universe != 'civilian' and list_contains($states, left(area_key, 2))
group by all
having count(distinct left(area_key, 2)) = len($states)
    and (bool_or(population_group != 'all') or not $has_groups)
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, help="folder of input files")
    parser.add_argument("--vars", default="{}", help="settings as YAML, as for `lifetab build`")


def run(args: argparse.Namespace) -> int:
    """Exits with 1 if a build would stop at a fault in the input, or could make no table."""
    with scratch.connect(settings.resolve(settings.parse_vars(args.vars))) as connection:
        faults = []
        try:
            scratch.read(connection, args.folder)
            scratch.complete(connection, _MODELS)
        except InputError as error:
            faults = error.faults
        _print("Files", _files(connection))
        notices = connection.execute("select message from raw.notices order by all").fetchall()
        _print("Warnings", (_wrap(message) for (message,) in notices))
        if faults:
            _print("Faults, which stop a build", map(_wrap, faults))
            _print_drafts(connection, args.folder, faults)
            return 1
        _print("Death records", (_wrap(line.lstrip(" -")) for line in accounts(connection)[1:]))
        _print("Causes that are blank or pending", _unknown_causes(connection))
        built = list(_built(connection))
        _print(
            "Tables that can be built",
            built or [_wrap("None. A build gives any rates that the counts allow.")],
        )
        _print("Deaths by month", map(_wrap, check_months.given(connection)))
        _print("Nowcasts and excess deaths", _prospects(connection))
        _print("Missing", _problems(connection, _SKIPPED))
        _print("Doubtful, so given a caution", _problems(connection, _DOUBTFUL))
        _print("Could be better", _problems(connection, _IMPROVABLE))
        if not connection.execute("select 1 from raw.deaths limit 1").fetchall():
            _print("Start with deaths from all causes", _first_steps(connection))
        if connection.execute("from int_protected_files where is_confidential").fetchall():
            print("NOT FOR PUBLICATION: this names the places and years of confidential deaths.")
    return 0 if built else 1


def _print_drafts(connection: DuckDBPyConnection, folder: Path, faults: list[str]) -> None:
    """A mapping for each line list that was refused, and that no mapping describes."""
    with tempfile.TemporaryDirectory(dir=private_folder()) as temporary:
        unpacker, sources = Unpacker(Path(temporary)), []
        with suppress(InputError, OSError):
            sources = [file for source in list_files(folder) for file in unpacker.unpack(source)]
        described = []
        with suppress(InputError):
            described = [d for file in filter(is_mapping, sources) for d in read_mapping(file)]
        refused = [
            source
            for source in sources
            if any(fault.startswith(source.name) for fault in faults)
            and not any(each.matches(source.name) for each in described)
        ]
        entries = draft(connection, refused, Path(temporary))
    heading = f"If those are line lists, save this as {folder / 'lifetab.yml'} and check each guess"
    _print(heading, ["", "extracts:", *entries] if entries else [])


def _print(heading: str, paragraphs: Iterator[str] | list[str]) -> None:
    if lines := list(paragraphs):
        print(heading, *lines, "", sep="\n")


def _wrap(text: str, depth: int = 1) -> str:
    indent = "  " * depth
    return textwrap.fill(
        text,
        100,
        initial_indent=indent,
        subsequent_indent=indent + "    ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def _files(connection: DuckDBPyConnection) -> Iterator[str]:
    query = "select path, format, is_synthetic, description from raw.files order by path"
    for path, kind, is_synthetic, description in connection.execute(query).fetchall():
        yield _wrap(f"{path} ({kind}{', synthetic' * is_synthetic}): {description}")


def _unknown_causes(connection: DuckDBPyConnection) -> Iterator[str]:
    for year, deaths in connection.execute(_UNKNOWN_CAUSES, [UNKNOWN]).fetchall():
        yield _wrap(f"{year}: {deaths:,} death records")


def _built(connection: DuckDBPyConnection) -> Iterator[str]:
    rows = connection.execute(_BUILT).fetchall()
    for period, area_type, table_type, route, reference_year, count in rows:
        how = f", {route} route" if route else ""
        how += f" from {reference_year}" if reference_year else ""
        yield _wrap(f"{period}, {area_type}: {count:,} {table_type}{how}")
    if rows:
        yield _wrap("A build withholds any that rest on too few people or too many hidden deaths.")


def _problems(connection: DuckDBPyConnection, problems: str) -> Iterator[str]:
    """Each problem by period and kind of area, with what its recipe adds to the files."""
    rows = connection.execute(_GROUPED.format(problems=problems)).fetchall()
    paths = connection.execute("select lower(path) from raw.files").fetchall()
    given = {path.rpartition("/")[2].removesuffix(".gz") for (path,) in paths}
    for problem, code, series, example, area_count, first, last, area_type, states, *flags in rows:
        where = example if area_count == 1 else f"{example} and {area_count - 1:,} more"
        need = Need(first, last, area_type, tuple(states), *flags)
        scope = {"area_type": area_type, "states": states, "has_groups": need.has_groups}
        held = frozenset(connection.execute(_HELD, scope).fetchall() if code in _RECIPES else ())
        need = replace(need, held=held)
        when = period_text(first, last) + " pooled" * need.is_pooled
        yield _wrap(f"{when}, {where} ({series:,} series): {problem}")
        for step in _RECIPES[code](need) if code in _RECIPES else []:
            if step.rpartition("/")[2].lower() not in given:
                yield _wrap(f"Get: {step}", 2)


def _prospects(connection: DuckDBPyConnection) -> Iterator[str]:
    for text, steps in check_months.prospects(connection):
        yield _wrap(text)
        yield from (_wrap(f"Get: {step}", 2) for step in steps)


def _first_steps(connection: DuckDBPyConnection) -> Iterator[str]:
    """The queries for state tables of the latest year that the input mentions."""
    years = " union all ".join(
        f"select year_to from raw.{table}" for table in ("population", "births", "cause_deaths")
    )
    [(year,)] = connection.execute(f"select coalesce(max(year_to), 2020) from ({years})").fetchall()
    need = Need(year, year, "state", (), has_groups=False, is_provisional=False)
    for step in [*recipes.deaths(need), *recipes.births(need)]:
        yield _wrap(f"Get: {step}")
