"""`lifetab diff`: the revision note. It reads nothing but the two outputs."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from duckdb import DuckDBPyConnection

from lifetab.database import fetch
from lifetab.engine import revisions
from lifetab.engine.revisions import SERIES
from lifetab.export.files import write_file
from lifetab.export.labels import group_name
from lifetab.export.marts import open_marts
from lifetab.export.sheets import Cell, Column, Sheet, csv_bytes
from lifetab.published import CREDIT, UNSAFE, disclosure_line

SHOWN = 10

# A figure's reason is a change in its own counts, or in the whole build. Failing those it is one
# in the counts that it borrows from or is ranked among: those of its period, or else of any.
_REASONS = f"""
create table revised as
with changed as (
    select {SERIES}, if(measure like '%deaths', 'deaths', measure) as what
    from old_digests as old full join new_digests as new using ({SERIES}, measure)
    where old.digest is distinct from new.digest and $has_digests
),
own as (select {SERIES}, list(distinct what) as kinds from changed group by all),
periods as (select period, list(distinct what) as kinds from changed group by all),
found as (
    select moved.*, list_transform(
        [own.kinds, periods.kinds, (select list(distinct what) from changed)],
        lambda kinds: nullif(array_to_string(list_sort(list_distinct(list_transform(
            list_filter(kinds, lambda what: what != 'causes' or cause != 'all'),
            lambda what: replace(what, 'causes', 'deaths')
        ))), ' and '), '')
    ) as texts, ({SERIES}) in (select ({SERIES}) from new_digests) as is_listed
    from (  -- Months take their year's counts.
        select * replace (if(period like '____-__', period[:4], period) as period), period as given
        from moved
    ) as moved
    left join own using ({SERIES}) left join periods using (period)
)
select * exclude (texts, is_listed, given) replace (given as period), coalesce(
    nullif(concat_ws('; ', texts[1], $whole), ''),
    texts[2] || if(is_listed, ' of other places', ''), texts[3] || ' of other years', 'other input'
) as reason
from found
"""
_COLUMNS = f"""right(period, if(period like '____-____', 4, 7))[:4]::integer as year, period,
    area_code, area_name, area_type, sex, population_group, indicator, cause, {{values}}, reason,
    is_synthetic from revised order by {SERIES}, indicator, cause"""
_ROUNDED = """old_printed as old_value, new_printed as new_value,
    round(try(new_printed::double - old_printed::double), 1) as change"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("old", type=Path, help="the earlier output folder")
    parser.add_argument("new", type=Path, help="the later one, which gets the note")


def run(args: argparse.Namespace) -> int:
    with open_marts(args.old) as old, open_marts(args.new) as new:
        both, changes = revisions.compare(old, new), revisions.changes(old, new)
        digests = [marts.sql("from count_digests").to_arrow_table() for marts in (old, new)]
        disclosure = disclosure_line(new)
        is_unsafe = disclosure_line(old) == UNSAFE != disclosure
    both.register("old_digests", digests[0]).register("new_digests", digests[1])
    if is_unsafe:
        both.execute("delete from moved where indicator not like 'life_expectancy%'")
    whole = "; ".join(changes) or None
    both.execute(_REASONS, {"has_digests": all(map(len, digests)), "whole": whole})

    values = _ROUNDED if is_unsafe else "old_value, new_value, change"
    result = both.sql(f"select {_COLUMNS.format(values=values)}")
    rows = [(*row[:9], *map(_number, row[9:11]), *row[11:]) for row in result.fetchall()]
    sheet = Sheet("", "", [], [*map(Column, result.columns)], rows, "")
    lines = [*_note(both), *(f"Between the builds, {text}." for text in changes.values())]
    if is_unsafe:
        lines.append("The earlier output was not protected, so only life expectancy is listed.")
    if not all(map(len, digests)):
        lines.append("An output of an earlier release does not say whether its counts differ too.")
    note = "\n".join([*lines, f"{CREDIT} {disclosure}".strip(), ""])
    write_file(args.new / "revisions.csv", csv_bytes(sheet, disclosure))
    write_file(args.new / "revisions.txt", note.encode())
    print(f"{note}\nWrote {args.new / 'revisions.txt'} and, with every figure, revisions.csv.")
    return 0


def _number(text: str | None) -> Cell:
    """As text, a negative number would get an apostrophe."""
    return float(text) if text and text.startswith("-") else text


def _note(both: DuckDBPyConnection) -> Iterator[str]:
    count, moved, gone = revisions.tally(both)
    [(added, is_synthetic)] = both.execute(
        f"""select (select count(*) from new anti join old using ({SERIES}, indicator, cause)),
            bool_or(is_synthetic) from revised"""
    ).fetchall()
    yield f"Revisions{' (SYNTHETIC DATA, where marked in revisions.csv)' * bool(is_synthetic)}\n"
    yield (
        f"Of {count:,} published figures, {moved:,} moved by a printed digit or more and {gone:,} "
        f"are no longer published. {added:,} are new.\n"
    )
    for row in fetch(
        both,
        "select indicator, reason, count(*) as count, max(abs(change)) as most from revised "
        "group by 1, 2 order by indicator not like 'life%', indicator, count desc, reason",
    ):
        digits = 0 if "rank" in row["indicator"] else 1
        most = (
            f", by up to {row['most']:,.{digits}f}" if row["most"] and row["most"] >= 0.05 else ""
        )
        yield f"  {row['indicator']}: {row['count']:,}{most} ({row['reason']})"
    for heading, indicator in {
        "The largest moves in life expectancy at birth": "life_expectancy",
        "The largest moves in its rank": "life_expectancy_rank",
        "Changed verdicts against the parent area": "life_expectancy_verdict",
    }.items():
        rows = fetch(
            both,
            "from revised where indicator = $indicator and new_value is not null order by "
            f"population_group != 'all', sex != 'total', abs(change) desc, {SERIES} limit {SHOWN}",
            indicator=indicator,
        )
        yield from [f"\n{heading}:"] * bool(rows)
        for row in rows:
            who = [row["sex"]] * (row["sex"] != "total")
            who += [group_name(row["population_group"])] * (row["population_group"] != "all")
            yield (
                f"  {', '.join([row['area_name'], row['period'], *who])}: "
                f"{row['old_printed']} to {row['new_printed']} ({row['reason']})"
            )
    yield ""
