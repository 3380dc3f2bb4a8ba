"""Write the published tables as workbooks in the NCHS layout, with summary tables."""

import argparse
import hashlib
import sys
from collections.abc import Sequence
from itertools import chain
from pathlib import Path

from duckdb import DuckDBPyConnection
from tqdm import tqdm

from lifetab.database import Row, fetch
from lifetab.errors import LifetabError
from lifetab.export.files import write_file
from lifetab.export.index import NAME as INDEX_NAME
from lifetab.export.index import update_index
from lifetab.export.labels import TABLE_TYPES
from lifetab.export.life_tables import family_of, workbooks
from lifetab.export.listings import listed_marts, listings
from lifetab.export.selection import add_filters, select
from lifetab.export.sheets import csv_bytes, workbook_bytes
from lifetab.export.summaries import summaries
from lifetab.published import disclosure_line, open_published

EXPORTED_SQL = """
    create or replace temp table exported_tables as
    select * from marked_tables
    where period in (select period from asked_periods)
        and table_type in (select unnest(?::varchar[]))
        and (
            not exists (select 1 from asked_areas)
            or (area_type, area_code) in (select (area_type, area_code) from asked_areas)
        )
"""
WITHOUT_TABLES_SQL = """
    select area_name from named_areas
    semi join asked_areas using (area_type, area_code)
    anti join (select * from exported_tables where is_built) using (area_type, area_code)
    order by all
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", type=Path, default=Path("output"), help="a build's folder")
    add_filters(parser, "only this area's life tables")
    parser.add_argument(
        "--table-type",
        action="append",
        default=[],
        choices=list(TABLE_TYPES),
        help="only this type of table (repeatable)",
    )


def run(args: argparse.Namespace) -> int:
    folder = args.output / "workbooks"
    with open_published(args.output) as connection:
        marts = listed_marts(connection)
        select(connection, args.year, args.area, marts)
        connection.execute(EXPORTED_SQL, [args.table_type or list(TABLE_TYPES)])
        tables = fetch(connection, "select * from exported_tables where is_built")
        # Rates need no life table, so only a filter on tables must find one.
        if not tables and (args.area or args.table_type or not marts):
            raise _no_table(connection)
        shown = [table for table in tables if not table["is_restricted"]]
        disclosure = disclosure_line(connection)
        titles = _write_life_tables(connection, shown, folder, disclosure)
        life_table_count = len(titles)
        titles |= _write_summaries(connection, folder, disclosure)
        removed = update_index(folder, titles, _build_digest(connection), disclosure)
        without_tables = fetch(connection, WITHOUT_TABLES_SQL)
    print(
        f"Wrote {life_table_count:,} life table workbooks and "
        f"{len(titles) - life_table_count:,} summary files to {folder}; {INDEX_NAME} lists them."
    )
    if disclosure:
        print(disclosure)
    for area in without_tables:
        print(f"{area['area_name']} has no table to export. The `coverage` mart says why.")
    if restricted := len(tables) - len(shown):
        print(
            f"To protect small counts, {restricted:,} tables have no workbook. "
            "Their life expectancy is in Tables A and B."
        )
    if removed:
        print(f"Removed {removed:,} files that were exported from an earlier build.")
    return 0


def _no_table(connection: DuckDBPyConnection) -> LifetabError:
    skipped = fetch(connection, "select * from exported_tables order by table_id limit 1")
    why = f" {skipped[0]['table_id']} was not built: {skipped[0]['reason']}" if skipped else ""
    return LifetabError(
        f"No table matches these filters. The `coverage` mart lists what was built.{why}"
    )


def _write_life_tables(
    connection: DuckDBPyConnection, tables: Sequence[Row], folder: Path, disclosure: str
) -> dict[str, str]:
    titles = {}
    progress = tqdm(
        workbooks(connection, tables),
        total=len(tables) + len(set(map(family_of, tables))),
        desc="Workbooks",
        unit="file",
        mininterval=0.1 if sys.stderr.isatty() else 10,
    )
    for path, sheet in progress:
        write_file(folder / path, workbook_bytes(sheet, disclosure))
        titles[str(path)] = sheet.title
    return titles


def _write_summaries(
    connection: DuckDBPyConnection, folder: Path, disclosure: str
) -> dict[str, str]:
    titles = {}
    for path, sheet in chain(summaries(connection), listings(connection)):
        for file, render in ((path, workbook_bytes), (path.with_suffix(".csv"), csv_bytes)):
            write_file(folder / file, render(sheet, disclosure))
            titles[str(file)] = sheet.title
    return titles


def _build_digest(connection: DuckDBPyConnection) -> str:
    """Stands for the inputs, settings and version that made the published tables."""
    rows = connection.execute(
        "select columns(lambda name: name != 'built_at')::varchar from build_info order by all"
    ).fetchall()
    return f"b{hashlib.sha256(repr(rows).encode()).hexdigest()[:12]}"
