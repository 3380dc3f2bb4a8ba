"""`lifetab compare`: the ages and causes behind the difference between any two tables.

It reads only the published database, and runs the same macros as the marts.
"""

import argparse
from dataclasses import dataclass
from itertools import pairwise

from duckdb import DuckDBPyConnection

from lifetab.database import Row, fetch
from lifetab.engine.project import project
from lifetab.errors import LifetabError
from lifetab.export.marts import open_marts
from lifetab.published import EXACT, disclosure_line

CAUSES_SHOWN = 12

_SUMMARY = """
with tables as ({{ published_at_birth() }})
select from_ex, to_ex, se_difference, margin, is_significant, incomparable_reason
from ({{ judged_differences('pair', 'tables') }})
"""

# The marts were computed before small shares were masked, so their rows are used where they exist.
_BY_CAUSE = """
with published as (
    select * from decomposition_by_cause semi join pair using (from_table_id, to_table_id)
),
contributions as (
    select cause_list, cause, is_residual, contribution from published
    union all
    select cause_list, cause, is_residual, contribution
    from ({{ arriaga_by_cause('by_age', 'cause_shares', 'life_tables') }})
    where not exists (from published)
),
masked as (
    select distinct cause_list, cause from cause_shares
    where is_masked and not is_residual and not exists (from published)
        and table_id in (select unnest([from_table_id, to_table_id]) from pair)
)
select
    cause_list, cause, coalesce(sum(contribution), 0) as years,
    coalesce(bool_or(is_residual), false) as is_rest, bool_or(masked.cause is not null)
from contributions full join masked using (cause_list, cause)
where cause_list in (select cause_list from contributions)
group by cause_list, cause
order by cause_list, is_rest, abs(years) desc, cause
"""


@dataclass(frozen=True)
class CauseContribution:
    cause_list: str
    cause: str
    years: float
    is_residual: bool
    is_partial: bool
    """At some age the cause's share is masked, and its years there are in the residual."""


@dataclass(frozen=True)
class Comparison:
    """Life expectancy at birth, to minus from."""

    from_label: str
    to_label: str
    from_ex: float
    to_ex: float
    se_difference: float
    margin: float
    """Half the 95% interval, with the error of each table's method."""
    is_significant: bool | None
    incomparable_reason: str | None
    by_age: list[tuple[int, int | None, float]]
    """Age, width (None if open) and years."""
    by_cause: list[CauseContribution]
    cautions: list[str]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "from_table",
        help="a table_id, such as 2019_39_total_all_complete; with no type, the preferred table",
    )
    parser.add_argument("to_table", help="the table_id to set against it")
    parser.add_argument(
        "--output", default="output", help="folder of the build (default: %(default)s)"
    )
    parser.add_argument(
        "--detail", action="store_true", help="list every age and every cause on its own"
    )


def run(args: argparse.Namespace) -> int:
    with open_marts(args.output) as connection:
        print(describe(compare(connection, args.from_table, args.to_table), args.detail))
        if (line := disclosure_line(connection)) not in ("", EXACT):
            print(f"\n{line}")
    return 0


def compare(connection: DuckDBPyConnection, from_table: str, to_table: str) -> Comparison:
    """Decompose the difference between two tables of a published build."""
    tables = _find(connection, from_table), _find(connection, to_table)
    connection.execute(
        "create or replace temp table pair as select ? as from_table_id, ? as to_table_id",
        [table["table_id"] for table in tables],
    )
    by_age = project().render("{{ arriaga_by_age('pair', 'life_tables') }}").sql
    connection.execute(f"create or replace temp table by_age as {by_age}")
    ages = connection.sql("select age, age_width, contribution from by_age order by age").fetchall()
    causes = connection.sql(project().render(_BY_CAUSE).sql).fetchall()
    [summary] = fetch(connection, project().render(_SUMMARY).sql)
    return Comparison(
        _label(tables[0]),
        _label(tables[1]),
        **summary,
        by_age=ages,
        by_cause=[CauseContribution(*row) for row in causes],
        cautions=[f"{each['table_id']}: {each['caution']}" for each in tables if each["caution"]],
    )


def _find(connection: DuckDBPyConnection, name: str) -> Row:
    """The table so named, or the preferred one of a series, unless it cannot be decomposed."""
    found = fetch(
        connection,
        "from coverage left join (select table_id, caution from life_expectancy where age = 0) "
        "using (table_id) "
        "where table_id = $name or (is_preferred and table_id = $name || '_' || table_type)",
        name=name,
    )
    if not found:
        nearest = connection.execute(
            "select table_id from coverage where is_built "
            "order by levenshtein(lower(table_id), lower(?)), table_id limit 3",
            [name],
        ).fetchall()
        raise LifetabError(
            f"This build has no table {name!r}. A table_id reads period_area_sex_group_type, "
            f"with the area as its FIPS code; the nearest are "
            f"{', '.join(each for (each,) in nearest)}. The coverage mart lists them all."
        )
    [table] = found
    if table["reason"]:
        raise LifetabError(f"The table {table['table_id']} was not built: {table['reason']}.")
    if table["is_restricted"]:
        raise LifetabError(
            f"The table {table['table_id']} cannot be decomposed: to protect its small counts, it "
            "is published only as its life expectancy. Choose a larger area, or pooled years."
        )
    return table


def _label(table: Row) -> str:
    keys = "{area_name}, {period}, sex {sex}, group {population_group}, {table_type} table"
    marks = [f" [{mark}]" for mark in ("provisional", "synthetic") if table[f"is_{mark}"]]
    return keys.format(**table) + "".join(marks)


def describe(comparison: Comparison, detail: bool = False) -> str:
    """The comparison as text for a terminal."""
    if comparison.incomparable_reason:
        verdict = f"NOT COMPARABLE: {comparison.incomparable_reason}"
    else:
        verdict = "significant at 5%" if comparison.is_significant else "not significant at 5%"
        verdict += f"; margin {comparison.margin:.3f}, for chance and the method's error"
    lines = [
        "Life expectancy at birth",
        f"{comparison.from_ex:9.3f}  from {comparison.from_label}",
        f"{comparison.to_ex:9.3f}  to {comparison.to_label}",
        f"{comparison.to_ex - comparison.from_ex:+9.3f}  years "
        f"(standard error {comparison.se_difference:.3f}; {verdict})",
        *(f"CAUTION, {caution}" for caution in comparison.cautions),
        "",
        "Years by age",
        *_age_lines(comparison.by_age, detail),
    ]
    for cause_list in dict.fromkeys(cause.cause_list for cause in comparison.by_cause):
        causes = [cause for cause in comparison.by_cause if cause.cause_list == cause_list]
        lines += ["", f"Years by cause ({cause_list})", *_cause_lines(causes, detail)]
    if not comparison.by_cause:
        lines += ["", "No years by cause: the two tables have no list of causes in common."]
    return "\n".join(lines)


def _age_lines(by_age: list[tuple[int, int | None, float]], detail: bool) -> list[str]:
    """Single ages are summed to 0, 1-4 and five-year groups, unless the detail is wanted."""
    starts: list[int] = []
    sums: list[float] = []
    for age, width, years in by_age:
        if detail or width != 1 or age == 1 or age % 5 == 0:
            starts.append(age)
            sums.append(0)
        sums[-1] += years
    ends = [f"-{end - 1}" * (end > age + 1) for age, end in pairwise(starts)]
    return [
        f"{years:+9.3f}  {age}{end}"
        for years, age, end in zip(sums, starts, [*ends, "+"], strict=True)
    ]


def _cause_lines(causes: list[CauseContribution], detail: bool) -> list[str]:
    """The largest causes by name, and the others with the residual, which comes last."""
    shown = causes[:-1] if detail else causes[:-1][:CAUSES_SHOWN]
    rest = sum(cause.years for cause in causes[len(shown) :])
    lines = [f"{cause.years:+9.3f}  {cause.cause}{' *' * cause.is_partial}" for cause in shown]
    lines.append(f"{rest:+9.3f}  {causes[-1].cause}")
    if any(cause.is_partial for cause in shown):
        lines.append(f"* At ages where its count is masked, this counts under {causes[-1].cause}.")
    return lines
