"""Write briefs/<area>.html: one printed page for one place."""

import argparse
from pathlib import Path

from duckdb import DuckDBPyConnection

from lifetab.commands.report import add_outlines, own_shapes
from lifetab.database import Row, fetch
from lifetab.errors import LifetabError
from lifetab.export.files import place_name, write_file
from lifetab.export.labels import title_suffix
from lifetab.export.marts import open_marts
from lifetab.report.page import render
from lifetab.report.payload import scope
from lifetab.report.wording import public_name


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", type=Path, default=Path("output"), help="a build's folder")
    parser.add_argument(
        "--area",
        action="append",
        required=True,
        help="a postal code, FIPS code or name (repeatable: one brief each)",
    )
    parser.add_argument("--year", help="a year, or a period such as 2019-2023 (default: latest)")
    add_outlines(parser)


def run(args: argparse.Namespace) -> int:
    shapes, years = None, [args.year] if args.year else []
    with open_marts(args.output) as connection:
        for text in args.area:
            scope(connection, years, [text], is_brief=True)
            area = _area(connection, text, args.year)
            shapes = shapes or own_shapes(connection, args)
            page = render(
                connection,
                "brief",
                shapes,
                name=public_name(area["area_name"]),
                year=args.year or "",
                headline=_headline(connection, args.year),
            )
            path = args.output / "briefs" / f"{place_name(area, years)}.html"
            write_file(path, page)
            print(f"Wrote {path}. Open it in a browser to print it or save it as a PDF.")
    for note in shapes.notes if shapes else []:
        print(note)
    return 0


def _area(connection: DuckDBPyConnection, text: str, year: str | None) -> Row:
    """The area that was asked for. A withheld figure gets a brief that says why."""
    rows = fetch(
        connection,
        "select distinct area_type, area_code, area_name, period from page_areas inner join "
        "(select area_type, area_code, period from coverage union "
        "select area_type, area_code, period from other_series) using (area_type, area_code) "
        "where is_named order by period",
    )
    if not rows:
        raise LifetabError(
            f"--area {text}: this build has no counts of its own for it. Choose an area that the "
            "`coverage` mart lists."
        )
    periods = [row["period"] for row in rows if row["period"]]
    if year and not any(period.endswith(year) for period in periods):
        raise LifetabError(
            f"--year {year}: {rows[0]['area_name']} has no figures for it. It has "
            f"{', '.join(periods) or 'only months'}."
        )
    return rows[0]


def _headline(connection: DuckDBPyConnection, year: str | None) -> str:
    """The main figure as plain text, for a link's preview and a reader with no scripts."""
    rows = fetch(
        connection,
        "select page_tables.period, marks, ex, ex_lower, ex_upper from page_tables "
        "inner join life_expectancy using (table_id) where age = 0 and priority = 0 "
        "and page_tables.sex = 'total' and page_tables.population_group = 'all' "
        "and ends_with(page_tables.period, $year) order by preference limit 1",
        year=year or "",
    )
    return "".join(
        f"Life expectancy at birth was {row['ex']:.1f} years in {row['period']} (95% interval "
        f"{row['ex_lower']:.1f} to {row['ex_upper']:.1f}){title_suffix(row['marks'])}."
        for row in rows
    )
