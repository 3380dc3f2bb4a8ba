"""The account of a build that is printed at its end."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from duckdb import CatalogException, DuckDBPyConnection

from lifetab.engine import secret
from lifetab.engine.leftovers import unprotected_outputs
from lifetab.published import DATABASE, PARQUET, PROTECTED, UNSAFE, disclosure_line

SHOWN_OF_A_KIND = 3
SHOWN_REASONS = 8
SHOWN_CAUTIONS = 8
SHOWN_FILES = 30
DERIVED_OUTPUTS = {
    "report.html": "report",
    "briefs": "brief",
    "workbooks": "export",
    "docs": "docs",
    "revisions.csv": "diff",
}


def summarise(marts: DuckDBPyConnection, output: Path, warned: Sequence[str] = ()) -> str:
    """Tables built and skipped, routes, checks, warnings, and where the output is."""
    lines = [
        *_label(marts),
        *_tables(marts),
        *accounts(marts),
        *_skipped(marts),
        *_cautions(marts),
        *_warnings(marts),
    ]
    lines += [f"dbt tests that warned: {', '.join(sorted(warned))}"] if warned else []
    lines.append(f"Output: {output / DATABASE} and {output / PARQUET}")
    disclosure = disclosure_line(marts)
    removed, copies = unprotected_outputs(output) if disclosure == PROTECTED else ([], [])
    for name, command in DERIVED_OUTPUTS.items():
        if (output / name).exists():
            is_removed = any(path.is_relative_to(output / name) for path in removed)
            state = (
                "was not protected, so it is removed" if is_removed else "is from an earlier build"
            )
            lines.append(f"  {output / name} {state}: run `lifetab {command}` again.")
    lines += [f"  {path} is your copy of unprotected figures: do not share it." for path in copies]
    cure = {
        PROTECTED: f" Later builds must have the same secret, which is in {secret.place()}.",
        UNSAFE: " Leave out the setting disclosure to protect them.",
    }
    lines += [disclosure + cure.get(disclosure, "")] if disclosure else []
    return "\n".join(lines)


def explain_no_tables(work: DuckDBPyConnection) -> str | None:
    """If a build made no table at all: the reasons, and what each file was taken for."""
    if work.execute("select 1 from int_tables where is_built limit 1").fetchall():
        return None
    files = work.execute("select path, description from stg_files order by path").fetchall()
    lines = ["No life table can be made from this input."]
    few = ", or too few to publish" * bool(work.execute("from raw.secret").fetchall())
    lines += _reasons(work, "int_tables") or [_item(f"It holds no deaths from all causes{few}.")]
    lines += _warnings(work, "stg_notices")
    lines.append("The files were taken for:")
    lines += [_item(f"{path}: {description}") for path, description in files[:SHOWN_FILES]]
    if rest := len(files[SHOWN_FILES:]):
        lines.append(f"    ... and {rest:,} more.")
    lines.append("`lifetab check` on the input folder says which files to add.")
    return "\n".join(lines)


def has_rates(work: DuckDBPyConnection) -> bool:
    """Whether a build has rates or leading causes, which are worth publishing with no table."""
    return any(_rate_counts(work))


def _rate_counts(marts: DuckDBPyConnection) -> tuple[int, int]:
    """The rates and ranks that are shown; none if the build stopped short of them."""
    with suppress(CatalogException):
        query = "select count(value), (select count(*) from leading_causes) from mortality_rates"
        [(rates, ranks)] = marts.execute(query).fetchall()
        return rates, ranks
    return 0, 0


def _label(marts: DuckDBPyConnection) -> list[str]:
    [(is_synthetic, real)] = marts.execute(
        "select bool_or(is_synthetic), "
        "(select count(*) from coverage where is_built and not is_synthetic) from build_info"
    ).fetchall()
    which = "the tables marked is_synthetic" if real else "these tables"
    return [f"SYNTHETIC DATA: {which} describe no real population."] if is_synthetic else []


def _tables(marts: DuckDBPyConnection) -> list[str]:
    def tally(column: str, source: str = "coverage where is_built") -> str:
        counts = marts.execute(
            f"select {column}, count(*) from {source} and {column} is not null "
            "group by 1 order by 2 desc, 1"
        ).fetchall()
        return ", ".join(f"{count:,} {name}" for name, count in counts)

    [(count, first, last, provisional, restricted)] = marts.execute(
        "select count(*), min(year), max(year), count_if(is_provisional), "
        "count_if(is_restricted) from coverage where is_built"
    ).fetchall()
    [(checks, idle)] = marts.execute(
        "select count(*) filter (not is_empty), count(*) filter (is_empty) from data_quality"
    ).fetchall()
    rates, ranks = _rate_counts(marts)
    years = first if first == last else f"{first}-{last}"
    details: dict[str, Any] = {
        "Types": tally("table_type"),
        "Areas": tally("area_type"),
        "Oldest ages": tally("old_age_method", "life_expectancy where age = 0 and is_preferred"),
        "Provisional": provisional and f"{provisional:,}",
        "Life expectancy only (to protect small counts)": restricted and f"{restricted:,}",
        "Rates": rates and f"{rates:,}",
        "Leading causes": ranks and f"{ranks:,} ranks",
        "Months": _months(marts),
        "Checks": f"{checks:,} expectations passed, and {idle:,} had an empty table",
    }
    heading = f"Built {_tables_text(count)} for {years}."
    if not count:
        heading = "Built no life table; `lifetab check` on the input folder says what one needs."
    return [heading, *(f"  {name}: {text}" for name, text in details.items() if text)]


def _months(marts: DuckDBPyConnection) -> str:
    parts = marts.execute(
        "select 'rolling life expectancy to ' || strftime(max(end_month), '%B %Y') "
        "from rolling_life_expectancy union all "
        "select format('{:,} nowcasts of {}', count(*), year) from nowcasts group by year "
        "union all select 'excess deaths against ' || mode(baseline) from excess_deaths"
    ).fetchall()
    return "; ".join(text for (text,) in parts if text)


def accounts(marts: DuckDBPyConnection) -> list[str]:
    """Each file's death records: read, used, and dropped by reason."""
    files = marts.execute(
        "select file, "
        "list(records_text || case outcome when 'used' then ' used' when 'partial year' "
        "then ' in no yearly table (partial year)' else ' dropped (' || outcome || ')' end "
        "order by outcome != 'used', outcome), "
        "if(bool_and(records_text similar to '[0-9,]+'), "
        "format('{:,} read; ', sum(records)::bigint), '') "
        "from record_accounts group by file order by file"
    ).fetchall()
    lines = [_item(f"{file}: {read}{'; '.join(parts)}.") for file, parts, read in files]
    if rest := len(lines[SHOWN_FILES:]):
        lines[SHOWN_FILES:] = [f"    ... and {rest:,} more in the record_accounts mart."]
    if not all(read for *_, read in files):
        lines.append(_item("A reason that few records have is not listed."))
    return ["Death records:", *lines] if lines else []


def _skipped(marts: DuckDBPyConnection) -> list[str]:
    [(count,)] = marts.execute("select count(*) from coverage where not is_built").fetchall()
    heading = f"Skipped {_tables_text(count)}; the coverage mart gives the reason for each."
    return [heading, *_reasons(marts, "coverage")] if count else []


def _reasons(connection: DuckDBPyConnection, tables: str) -> list[str]:
    reasons = connection.execute(
        f"select reason, count(*) from {tables} where not is_built group by 1 "
        "order by reason like 'withheld%' desc, 2 desc, 1"
    ).fetchall()
    lines = [_item(f"{_tables_text(count)}: {text}") for text, count in reasons[:SHOWN_REASONS]]
    if rest := sum(count for _, count in reasons[SHOWN_REASONS:]):
        lines.append(_item(f"{_tables_text(rest)}: other reasons."))
    return lines


def _cautions(marts: DuckDBPyConnection) -> list[str]:
    """Each caution with one of the tables that have it: the larger areas' and the rarer first."""
    cautions = marts.execute(
        "select caution, count(*), min([population_group, area_name, period, sex]) "
        "from life_expectancy where age = 0 and caution is not null group by 1 "
        "order by bool_or(area_type in ('nation', 'state')) desc, count(*) > 12, 2 desc, 1"
    ).fetchall()
    count = sum(tables for _, tables, _ in cautions)
    heading = f"Cautions on {_tables_text(count)}; quote a figure with its caution."
    lines = [heading] if count else []
    for caution, tables, (group, *example) in cautions[:SHOWN_CAUTIONS]:
        where = ", ".join(example + [group] * (group != "all")) + " and others" * (tables > 1)
        lines.append(_item(f"{_tables_text(tables)} ({where}): {caution}"))
    if rest := len(cautions[SHOWN_CAUTIONS:]):
        lines.append(f"    ... and {rest:,} more in the life_expectancy mart.")
    return lines


def _warnings(marts: DuckDBPyConnection, source: str = "warnings") -> list[str]:
    kinds = marts.execute(
        f"select list(message order by message) from {source} group by kind order by kind"
    ).fetchall()
    lines = ["Warnings:"] if kinds else []
    for (messages,) in kinds:
        lines += map(_item, messages[:SHOWN_OF_A_KIND])
        if rest := len(messages[SHOWN_OF_A_KIND:]):
            lines.append(f"    ... and {rest:,} more like it in the warnings mart.")
    return lines


def _tables_text(count: int) -> str:
    return f"{count:,} table{'' if count == 1 else 's'}"


def _item(text: str) -> str:
    return f"  - {text}"
