"""Write report.html: a page for each place, with maps, tables and charts, in one offline file."""

import argparse
from pathlib import Path

from duckdb import DuckDBPyConnection

from lifetab.database import fetch
from lifetab.export.files import write_file
from lifetab.export.marts import open_marts
from lifetab.export.selection import add_filters
from lifetab.report.geojson import Shapes, read_shapes
from lifetab.report.page import render
from lifetab.report.payload import omissions, scope


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", type=Path, default=Path("output"), help="a build's folder")
    add_filters(parser, "open on this area, and leave out small areas elsewhere")
    add_outlines(parser)


def add_outlines(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--geojson",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="outlines of your own areas, in longitude and latitude (repeatable)",
    )
    parser.add_argument(
        "--geojson-key",
        metavar="PROPERTY",
        help="the property with each area's code or name (default: the one that matches most)",
    )


def own_shapes(connection: DuckDBPyConnection, args: argparse.Namespace) -> Shapes:
    return read_shapes(args.geojson, args.geojson_key, fetch(connection, "from named_areas"))


def run(args: argparse.Namespace) -> int:
    with open_marts(args.output) as connection:
        scope(connection, args.year, args.area)
        shapes = own_shapes(connection, args)
        left_out = omissions(connection)
        page = render(connection, "report", shapes, omissions=left_out)
    path = args.output / "report.html"
    write_file(path, page)
    print(f"Wrote {path} ({len(page) / 1e6:.1f} MB).", *shapes.notes, *left_out, sep="\n")
    return 0
