"""Death records under lifetab's own names for the columns: year, area, sex, age and so on."""

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path

import numpy as np
from duckdb import DuckDBPyConnection

from lifetab.errors import InputError
from lifetab.readers import dates, spellings
from lifetab.readers.columns import AREAS, Columns
from lifetab.readers.header import Header
from lifetab.readers.reading import Reading
from lifetab.readers.records import values
from lifetab.readers.records.counts import Lookup
from lifetab.readers.records.extract import Extract, open_extract
from lifetab.readers.records.file import RecordFile, open_records
from lifetab.readers.records.layout import Field, Layout, RecordSheet
from lifetab.readers.records.residence import keep_residents
from lifetab.readers.table import Table, quoted

_COUNT_COLUMN = re.compile(
    r"n|num|number|.*counts?|cases|weights?|freq.*|value|total|.*rates?|.*deaths|.*population.*"
    r"|ageunits?|agetype"
)
_FEW = 20


def is_records(header: Header) -> bool:
    return header.has(*AREAS) and all(map(header.has, ("year", "sex", "age")))


def read_records(header: Header) -> RecordSheet:
    return RecordSheet(header.sheet.name, partial(_open, header))


@contextmanager
def _open(header: Header, connection: DuckDBPyConnection, scratch: Path) -> Iterator[Layout]:
    opened: AbstractContextManager[RecordFile] = open_records(connection, header, scratch)
    if header.has("certificate"):
        positions = {name: f"c{i}" for i, name in enumerate(header.names)}
        opened = open_extract(connection, header, scratch, positions)
    with opened as file:
        table, columns = file.table, Columns(file.table)
        for name, key in zip(table.header, table.keys, strict=True):
            if _COUNT_COLUMN.fullmatch(key) and key != "populationgroup":
                raise _not_records(table, f"it has a column {quoted(name)}")
        if columns["cause"] is not None and columns["icd10"] is None:
            raise table.error(
                "death records give their cause in a column icd10, as a code like I21.9. Rename "
                "this file's column of causes, or add a column deaths if its rows are counts."
            )
        reading = Reading("death records")
        if isinstance(file, Extract):
            # Nobody has said that these numbers tell deaths apart beyond one place.
            alike = [columns.find(role) for role in ("year", "sex", *AREAS)]
            ids = columns.require("certificate", "")
            file.drop_repeats(ids, [at for at in alike if at is not None], table.name)
        keep_residents(file, columns)
        area = columns.area()
        assert area is not None  # is_records saw its column
        fields: dict[str, Field] = {
            "year": (spellings.parse_year, [columns["year"]]),
            "area_key": area,
            "sex": (values.sex, [columns["sex"]]),
            "age": (values.age_start, [columns["age"]]),
            "population_group": (values.group, [columns["population_group"]]),
            "code": (values.cause_code, [columns["icd10"]]),
            "is_provisional": (spellings.parse_flag, [columns["is_provisional"]]),
            "is_synthetic": (spellings.parse_flag, [columns["is_synthetic"]]),
            "is_public": (spellings.parse_flag, [columns["is_public"]]),
            "race_basis": (spellings.parse_race_basis, [columns["race_basis"]]),
        }

        def inspect(lookups: dict[str, Lookup]) -> None:
            _check_not_counts(file, lookups)
            columns.note_areas(reading, lookups["area_key"].values)

        when = [(role, i) for role in dates.READERS if (i := columns.find(role)) is not None]
        layout = Layout(file, reading, fields, when, inspect=inspect)
        yield layout
        for _, column in layout.dates:
            columns.claim(column)
        if unused := [i for i in columns.unclaimed() if table.header[i]]:
            reading.notices.append(("column_ignored", f"Did not use {columns.names(unused)}."))


def _check_not_counts(file: RecordFile, lookups: dict[str, Lookup]) -> None:
    """A table of counts under a name we do not know has exactly one row per cell."""
    keys = [name for role in lookups if role != "code" for name in lookups[role].columns]
    others = {f"c{i}" for i in range(len(file.table.header))} - set(keys)
    if not others - set(lookups["code"].columns):
        return
    keys += lookups["code"].columns
    rows, cells = file.connection.execute(
        f"select count(*), count(distinct row({', '.join(keys)})) "
        "from (from lifetab_records limit 2000000)"
    ).fetchall()[0]
    roles = ("year", "area_key", "sex", "age", "population_group", "code")
    grid = np.prod([float(len(lookups[role].values)) for role in roles])
    if rows == cells > _FEW and min(grid, 2e6) < 2 * rows:
        raise _not_records(file.table, "it has exactly one row for each year, area, sex and age")


def _not_records(table: Table, reason: str) -> InputError:
    return table.error(
        f"there is no column deaths or population, but this is not one row per death either: "
        f"{reason}. If it holds counts, name that column deaths or population; rates cannot be "
        "used. If it holds records, describe it in lifetab.yml, or keep only year, area, sex, age "
        "in years, population_group and icd10."
    )
