"""Write the published tables as workbooks in the NCHS layout, with summary tables."""

import argparse
import hashlib
import sys
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

from duckdb import DuckDBPyConnection
from tqdm import tqdm

from lifetab.database import fetch
from lifetab.errors import LifetabError
from lifetab.export.files import place_name, write_file
from lifetab.export.index import NAME as INDEX_NAME
from lifetab.export.index import update_index
from lifetab.export.life_tables import Workbook, family_of, workbooks
from lifetab.export.listings import LISTINGS, listings, sheets_of
from lifetab.export.marts import open_marts
from lifetab.export.selection import add_filters, select
from lifetab.export.sheets import csv_bytes, workbook_bytes
from lifetab.export.summaries import summaries
from lifetab.published import disclosure_line
from lifetab.seeds import read_seed

TABLE_TYPES = [row["table_type"] for row in read_seed("table_types")]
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
ASKED_SQL = "from named_areas semi join asked_areas using (area_type, area_code) order by all"
WITHOUT_TABLES_SQL = """
    select area_name from named_areas
    semi join asked_areas using (area_type, area_code)
    anti join (select * from exported_tables where is_built) using (area_type, area_code)
    order by all
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", type=Path, default=Path("output"), help="a build's folder")
    add_filters(parser, "one workbook for this area")
    parser.add_argument(
        "--separate",
        action="store_true",
        help="also write the files of each table and summary for an area below the state",
    )
    parser.add_argument(
        "--table-type",
        action="append",
        default=[],
        choices=TABLE_TYPES,
        help="only this type of table (repeatable)",
    )


def run(args: argparse.Namespace) -> int:
    folder = args.output / "workbooks"
    with open_marts(args.output) as connection:
        select(connection, args.year, args.area)
        connection.execute(EXPORTED_SQL, [args.table_type or TABLE_TYPES])
        # Rates need no life table, so only a filter on tables must find one.
        has_listings = any(fetch(connection, f"from {each.mart} limit 1") for each in LISTINGS)
        has_tables = fetch(connection, "from exported_tables where is_built limit 1")
        if not has_tables and (args.area or args.table_type or not has_listings):
            raise _no_table(connection)
        without_tables = fetch(connection, WITHOUT_TABLES_SQL)
        disclosure, titles = disclosure_line(connection), {}
        for area in fetch(connection, ASKED_SQL):
            if sheets := sheets_of(connection, area, args.table_type):
                name = f"{place_name(area, args.year)}.xlsx"
                write_file(folder / name, workbook_bytes(sheets[0], disclosure, *sheets[1:]))
                titles[name] = sheets[0].title
                print(f"Wrote {folder / name}, with all on {area['area_name']}.")
        if args.area and not args.separate:
            # NCHS publishes files for the states and the nation, which scripts may look for.
            for table in ("asked_areas", "exported_tables"):
                connection.execute(f"delete from {table} where area_type in ('county', 'custom')")
        if not args.area or fetch(connection, "from asked_areas"):
            titles |= _separate_files(connection, folder, disclosure)
        removed = update_index(folder, titles, _build_digest(connection), disclosure)
    if disclosure:
        print(disclosure)
    for area in without_tables:
        print(f"{area['area_name']} has no table to export. The `coverage` mart says why.")
    if removed:
        print(f"Removed {removed:,} files that were exported from an earlier build.")
    return 0


def _separate_files(
    connection: DuckDBPyConnection, folder: Path, disclosure: str
) -> dict[str, str]:
    """Writes a file for each life table and summary, and returns their titles."""
    tables = fetch(connection, "select * from exported_tables where is_built")
    shown = [table for table in tables if not table["is_restricted"]]
    progress = tqdm(
        workbooks(connection, shown),
        total=len(shown) + len(set(map(family_of, shown))),
        desc="Workbooks",
        unit="file",
        mininterval=0.1 if sys.stderr.isatty() else 10,
    )
    titles = _write(progress, folder, disclosure, ".xlsx")
    others = _write(
        chain(summaries(connection), listings(connection)), folder, disclosure, ".xlsx", ".csv"
    )
    print(
        f"Wrote {len(titles):,} life table workbooks and {len(others):,} summary files to "
        f"{folder}; {INDEX_NAME} lists them."
    )
    if restricted := len(tables) - len(shown):
        print(
            f"To protect small counts, {restricted:,} tables have no workbook. "
            "Their life expectancy is in Tables A and B."
        )
    return titles | others


def _no_table(connection: DuckDBPyConnection) -> LifetabError:
    skipped = fetch(connection, "select * from exported_tables order by table_id limit 1")
    why = f" {skipped[0]['table_id']} was not built: {skipped[0]['reason']}" if skipped else ""
    return LifetabError(
        f"No table matches these filters. The `coverage` mart lists what was built.{why}"
    )


def _write(
    books: Iterable[Workbook], folder: Path, disclosure: str, *suffixes: str
) -> dict[str, str]:
    """Writes each as a file of each suffix, and returns the files' titles."""
    titles = {}
    for path, sheet in books:
        for file in map(path.with_suffix, suffixes):
            write = csv_bytes if file.suffix == ".csv" else workbook_bytes
            write_file(folder / file, write(sheet, disclosure))
            titles[str(file)] = sheet.title
    return titles


def _build_digest(connection: DuckDBPyConnection) -> str:
    """Stands for the inputs, settings and version that made the published tables."""
    columns = "columns(lambda name: name != 'built_at')::varchar"
    rows = connection.execute(f"select {columns} from lifetab.build_info order by all").fetchall()
    return f"b{hashlib.sha256(repr(rows).encode()).hexdigest()[:12]}"
