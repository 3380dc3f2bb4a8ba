"""Recognise a file of death records, and take it from its columns to the raw tables."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pandas as pd

from lifetab.errors import InputError
from lifetab.readers import areas, dates, spellings
from lifetab.readers.columns import AREAS, Columns
from lifetab.readers.header import Header
from lifetab.readers.reading import Reading, scope_text
from lifetab.readers.record_counts import Lookup, RecordCounts
from lifetab.readers.records import values
from lifetab.readers.records.file import RecordFile, open_records
from lifetab.readers.records.partial_years import RecordDates
from lifetab.readers.records.residence import keep_residents
from lifetab.readers.sheets import Sheet
from lifetab.readers.table import NO_ROWS, BadValue, Table, quoted

_COUNT_COLUMN = re.compile(
    r"n|num|number|.*counts?|cases|weights?|freq.*|value|total|.*rates?|.*deaths|.*population.*"
    r"|ageunits?|agetype"
)
_FEW = 20


def is_records(header: Header) -> bool:
    return header.has(*AREAS) and all(map(header.has, ("year", "sex", "age")))


class RecordSheet(Header):
    """The header of a sheet of records, recognised but not yet counted."""


class Records:
    """Counts the files of records one by one; `finish` then writes the raw rows."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, scratch: Path) -> None:
        self._connection = connection
        self._scratch = scratch
        self.counts = RecordCounts(connection)
        self._dates = RecordDates(connection)

    @property
    def tables(self) -> list[str]:
        """The temporary tables that hold the counts until `finish`."""
        return [*self.counts.tables, *self._dates.tables]

    def finish(
        self, file_ids: dict[int, int], names: dict[int, str], known: dict[str, areas.Area]
    ) -> list[tuple[int, str, str]]:
        """Write the counts of these parts to the raw tables. Returns notices by file."""
        if not self.tables:
            return []
        states = {
            k: a.parent_area_key for k, a in known.items() if a.parent_area_key in areas.STATES
        }
        for state in self.counts.move_to_unknown_county({k: str(v) for k, v in states.items()}):
            area = areas.unknown_county(state)
            known.setdefault(area.area_key, area)
        notices = [(i, "records_overlap", text) for i, text in self.counts.finish(file_ids, names)]
        area_names = {key: areas.with_name(area).area_name for key, area in known.items()}
        partial = self._dates.mark_partial_years(file_ids, area_names)
        self._connection.execute("drop table lifetab_counts")
        return notices + [(i, "records_partial_year", text) for i, text in partial]

    def read(self, sheet: Sheet, line: int, delimiter: str, header: list[str]) -> Reading:
        empty = np.zeros(0, np.int32)
        table = Table(sheet.name, header, [], empty, empty, line)
        for name, key in zip(header, table.keys, strict=True):
            if _COUNT_COLUMN.fullmatch(key) and key != "populationgroup":
                raise _not_records(table, f"it has a column {quoted(name)}")
        opening = Header(sheet, line, delimiter, header)
        with open_records(self._connection, opening, table, self._scratch) as file:
            return self._count(file)

    def _count(self, file: RecordFile) -> Reading:
        table, columns = file.table, Columns(file.table)
        if columns["cause"] is not None and columns["icd10"] is None:
            raise table.error(
                "death records give their cause in a column icd10, as a code like I21.9. Rename "
                "this file's column of causes, or add a column deaths if its rows are counts."
            )
        reading = Reading("death records")
        keep_residents(file, columns, reading)
        area = columns.area()
        assert area is not None  # is_records saw its column
        parsers: dict[str, tuple[Callable[..., Any], list[int | None]]] = {
            "year": (spellings.parse_year, [columns["year"]]),
            "area_key": area,
            "sex": (values.sex, [columns["sex"]]),
            "age": (values.age_start, [columns["age"]]),
            "population_group": (values.group, [columns["population_group"]]),
            "code": (values.cause_code, [columns["icd10"]]),
            "is_provisional": (spellings.parse_flag, [columns["is_provisional"]]),
            "is_synthetic": (spellings.parse_flag, [columns["is_synthetic"]]),
            "race_basis": (spellings.parse_race_basis, [columns["race_basis"]]),
        }
        lookups = {name: file.lookup(*parser) for name, parser in parsers.items()}
        table.stop_if_faulty()
        if not lookups["year"].values:
            raise table.error(NO_ROWS)
        self._check_not_counts(table, columns, lookups)

        reading.is_synthetic = any(lookups.pop("is_synthetic").values)
        places = lookups["area_key"].values
        columns.note_areas(reading, places)
        lookups["area_key"].values = [place.area_key for place in places]
        has_causes = any(code is not None for code in lookups["code"].values)
        part, reading.row_count = self.counts.add(lookups, has_causes)
        self._note_dates(columns, part, lookups)
        if unused := [i for i in columns.unclaimed() if table.header[i]]:
            reading.notices.append(("column_ignored", f"Did not use {columns.names(unused)}."))
        reading.add("record_parts", pd.DataFrame({"part": [part]}))
        periods = [(year, year) for year in lookups["year"].values]
        what = "deaths with their causes" if has_causes else "deaths"
        reading.description = f"{what}, one row each; {scope_text(places, periods)}"
        return reading

    def _note_dates(self, columns: Columns, part: int, lookups: dict[str, Lookup]) -> None:
        """Use the most exact column that says when in the year each death was."""
        for role in dates.READERS:
            if (column := columns.find(role)) is None:
                continue
            try:
                if self._dates.add(part, role, column, lookups["year"], lookups["area_key"]):
                    columns.claim(column)
                    return
            except BadValue as error:
                raise columns.table.error(f"in {columns.names([column])}, {error}") from None

    def _check_not_counts(self, table: Table, columns: Columns, lookups: dict[str, Lookup]) -> None:
        """A table of counts under a name we do not know has exactly one row per cell."""
        keys = [name for role in lookups if role != "code" for name in lookups[role].columns]
        others = {f"c{i}" for i in range(len(table.header))} - set(keys)
        if not others - set(lookups["code"].columns):
            return
        keys += lookups["code"].columns
        rows, cells = self._connection.execute(
            f"select count(*), count(distinct row({', '.join(keys)})) "
            "from (from lifetab_records limit 2000000)"
        ).fetchall()[0]
        roles = ("year", "area_key", "sex", "age", "population_group", "code")
        grid = np.prod([float(len(lookups[role].values)) for role in roles])
        if rows == cells > _FEW and min(grid, 2e6) < 2 * rows:
            raise _not_records(table, "it has exactly one row for each year, area, sex and age")


def _not_records(table: Table, reason: str) -> InputError:
    return table.error(
        f"there is no column deaths or population, but this is not one row per death either: "
        f"{reason}. If it holds counts, name that column deaths or population; rates cannot be "
        "used. If it holds records, keep only year, area, sex, age in years, population_group "
        "and icd10."
    )
