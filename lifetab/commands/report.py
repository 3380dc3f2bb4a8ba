"""Write report.html: maps, tables and charts of the published results, in one offline file."""

import argparse
from pathlib import Path

from lifetab.errors import LifetabError
from lifetab.export.files import write_file
from lifetab.export.selection import add_filters, select
from lifetab.published import open_published
from lifetab.report.page import render
from lifetab.report.payload import gather, omissions, pack


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", type=Path, default=Path("output"), help="a build's folder")
    add_filters(parser, "open on this area, and leave out small areas elsewhere")


def run(args: argparse.Namespace) -> int:
    with open_published(args.output) as connection:
        if not connection.execute("from coverage where is_built limit 1").fetchall():
            raise LifetabError(
                "This build has no life table to report on. `lifetab export` writes its rates."
            )
        select(connection, args.year, args.area)
        payload = pack(gather(connection))
        left_out = omissions(connection)
        page = render(connection, payload, left_out).encode()
    path = args.output / "report.html"
    write_file(path, page)
    print(f"Wrote {path} ({len(page) / 1e6:.1f} MB).", *left_out, sep="\n")
    return 0
