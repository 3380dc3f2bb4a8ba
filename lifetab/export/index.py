"""workbooks/index.csv: the list of exported files, by which outdated ones are cleared away."""

import csv
from collections.abc import Mapping
from pathlib import Path

from lifetab.export.files import write_file
from lifetab.export.sheets import Column, Sheet, csv_bytes

NAME = "index.csv"
COLUMNS = [Column("file"), Column("title"), Column("build")]


def update_index(folder: Path, titles: Mapping[str, str], build: str, disclosure: str) -> int:
    """Lists the files just written, and removes those exported from another build.

    Such a file could show an area since removed, or a table since withheld. Files that the
    index does not list are the user's and stay. Returns the number removed.
    """
    listed = dict(titles)
    removed = 0
    for row in _read(folder / NAME):
        path = folder / row["file"]
        is_inside = path.is_file() and path.resolve().is_relative_to(folder.resolve())
        if row["file"] in titles or not is_inside:
            continue
        if row["build"] == build:
            listed[row["file"]] = row["title"]
        else:
            path.unlink()
            removed += 1
    rows = [(file, title, build) for file, title in sorted(listed.items())]
    write_file(folder / NAME, csv_bytes(Sheet("", "", [], COLUMNS, rows, ""), disclosure))
    return removed


def _read(path: Path) -> list[dict[str, str]]:
    if not path.is_file():
        return []
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        rows = list(csv.DictReader(file))
    return [row for row in rows if all(row.get(column.name) for column in COLUMNS)]
