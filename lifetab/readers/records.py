"""Death records: one row per death, in CSV or Parquet, counted by DuckDB.

Python sees only each column's distinct values. It parses them into small lookup tables, and one
query joins those to the file and counts. Files add up, so an extract may come in parts.
"""

import bisect
import re
import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa

from lifetab.errors import InputError, writing_temporary
from lifetab.readers import areas, causes, dates, spellings
from lifetab.readers.columns import AREAS, Columns
from lifetab.readers.header import Header
from lifetab.readers.raw import AGE_NOT_STATED, OPEN_END
from lifetab.readers.reading import Reading, scope_text
from lifetab.readers.record_counts import AGE_STARTS, Lookup, RecordCounts
from lifetab.readers.record_dates import RecordDates
from lifetab.readers.sheets import ParquetSheet, Sheet, WorkbookSheet
from lifetab.readers.spellings import NO_VALUE
from lifetab.readers.table import NO_ROWS, BadValue, Table, cell_text, quoted, words

_COUNT_COLUMN = re.compile(
    r"n|num|number|.*counts?|cases|weights?|freq.*|value|total|.*rates?|.*deaths|.*population.*"
    r"|ageunits?|agetype"
)
_AT_HOME = r"[1239]|residents?|int(ra|er)(state|territory) non ?residents?"
# A damaged Parquet page raises the base class itself.
_DAMAGE = (duckdb.Error, duckdb.InvalidInputException, duckdb.ConversionException)
_MAX_DISTINCT = 1_000_000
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
        table = Table(sheet.name, header, [pa.array([])] * len(header), empty, empty, line)
        for name, key in zip(header, table.keys, strict=True):
            if _COUNT_COLUMN.fullmatch(key) and key != "populationgroup":
                raise _not_records(table, f"it has a column {quoted(name)}")
        try:
            self._open(sheet, line, delimiter, header).create_view("lifetab_file")
            return self._count(table, 0 if isinstance(sheet, ParquetSheet) else line)
        except duckdb.Error as error:
            if type(error) not in _DAMAGE:
                raise
            found = re.search(r"on Line: (\d+)", str(error))
            raise table.error(
                "these death records cannot be read here: a row has the wrong number of cells, "
                "or the file is cut short or damaged. Save it again.",
                int(found[1]) if found else None,
            ) from None
        finally:
            self._connection.execute("drop view if exists lifetab_records")
            self._connection.execute("drop view if exists lifetab_file")
            self._connection.unregister("lifetab_others")

    def _open(
        self, sheet: Sheet, line: int, delimiter: str, header: list[str]
    ) -> duckdb.DuckDBPyRelation:
        """The records, with columns named by position so that no user's text enters SQL."""
        names = [f"c{position}" for position in range(len(header))]
        if isinstance(sheet, WorkbookSheet):
            columns = sheet.table(line, delimiter, header).columns
            return self._connection.from_arrow(pa.table(columns, names))
        # DuckDB would take *, ? and [ in a name for a pattern, and an ending for a compression.
        path = self._scratch / "records"
        path.unlink(missing_ok=True)
        if isinstance(sheet, ParquetSheet) or not sheet.tidy_copy(path):
            try:
                path.symlink_to(sheet.source.path.resolve())
            except OSError:
                with writing_temporary(path):
                    shutil.copyfile(sheet.source.path, path)
        if isinstance(sheet, ParquetSheet):
            file = self._connection.read_parquet(str(path))
            return file.project(", ".join(f"#{i + 1} as {name}" for i, name in enumerate(names)))
        file = self._connection.read_csv(
            str(path),
            auto_detect=False,
            header=False,
            skiprows=line,
            delimiter=delimiter,
            quotechar='"',
            escapechar='"',
            columns=dict.fromkeys(names, "VARCHAR"),
        )
        return file.filter(f"coalesce({', '.join(names)}) is not null")

    def _count(self, table: Table, first_line: int) -> Reading:
        columns = Columns(table)
        if columns["cause"] is not None and columns["icd10"] is None:
            raise table.error(
                "death records give their cause in a column icd10, as a code like I21.9. Rename "
                "this file's column of causes, or add a column deaths if its rows are counts."
            )
        reading = Reading("death records")
        self._keep_residents(table, first_line, columns, reading)
        area = columns.area()
        assert area is not None  # is_records saw its column
        parsers: dict[str, tuple[Callable[..., Any], list[int | None]]] = {
            "year": (spellings.parse_year, [columns["year"]]),
            "area_key": area,
            "sex": (_sex, [columns["sex"]]),
            "age": (_age, [columns["age"]]),
            "population_group": (_group, [columns["population_group"]]),
            "code": (_code, [columns["icd10"]]),
            "is_provisional": (spellings.parse_flag, [columns["is_provisional"]]),
            "is_synthetic": (spellings.parse_flag, [columns["is_synthetic"]]),
            "race_basis": (spellings.parse_race_basis, [columns["race_basis"]]),
        }
        lookups = {
            name: self._lookup(table, first_line, parser, positions)
            for name, (parser, positions) in parsers.items()
        }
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

    def _keep_residents(
        self, table: Table, first_line: int, columns: Columns, reading: Reading
    ) -> None:
        """Make `lifetab_records`: the file without those whom it marks as living elsewhere."""
        connection = self._connection
        connection.execute("create or replace temp view lifetab_records as from lifetab_file")
        flags = [self._flag_column(columns, role) for role in ("is_resident", "is_foreign")]
        positions = [columns["resident_status"], *flags]
        lookup = self._lookup(table, first_line, _lives_elsewhere, positions)
        table.stop_if_faulty()
        if not any(lookup.values):
            return
        connection.register("lifetab_others", lookup.keys.filter(lookup.values))
        others = f"join lifetab_others as others on {lookup.match('others')}"
        [(count, fewest)] = connection.execute(
            "select count(*), (select min_count from raw.settings) "
            f"from lifetab_file as records semi {others}"
        ).fetchall()
        connection.execute(
            f"create or replace temp view lifetab_records as "
            f"from lifetab_file as records anti {others}"
        )
        who = "non-residents" if any(flag is not None for flag in flags) else "foreign residents"
        number = f"{count:,}" if count >= fewest else f"under {fewest}"
        message = f"Left out {number} {who}, as a life table counts the deaths of residents."
        reading.notices.append(("non_residents", message))

    def _flag_column(self, columns: Columns, role: str) -> int | None:
        """A column of this name that holds no yes or no at all, such as places, is another one."""
        if (column := columns.find(role)) is None:
            return None
        values = self._connection.sql(f"select distinct c{column} from lifetab_file limit 1000")
        for (value,) in values.fetchall():
            with suppress(BadValue):
                if _flag(cell_text(value)) is not None:
                    return columns.claim(column)
        return None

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

    def _lookup(
        self, table: Table, first_line: int, parser: Callable[..., Any], positions: list[int | None]
    ) -> Lookup:
        """Parse the distinct values of some columns."""
        names = list(dict.fromkeys(f"c{i}" for i in positions if i is not None))
        if not names:
            return Lookup(pa.table({}), [parser(*[""] * len(positions))])
        keys = self._connection.sql(
            f"select distinct {', '.join(names)} from lifetab_records limit {_MAX_DISTINCT + 1}"
        ).to_arrow_table()
        if len(keys) > _MAX_DISTINCT:
            raise table.error(f"a column has over {_MAX_DISTINCT:,} different values. Check it.")
        values, shown = [], 0
        for row in keys.to_pylist():
            try:
                values.append(parser(*(cell_text(row.get(f"c{i}")) for i in positions)))
            except BadValue as error:
                if (shown := shown + 1) > 3:
                    break
                line = first_line + self._first_row(row)
                table.faults.append(f"{table.name}, line {line}: {error}")
        return Lookup(keys, values)

    def _first_row(self, values: dict[str, Any]) -> int:
        matches = " and ".join(f"{name} is not distinct from ${name}" for name in values)
        numbered = "select *, row_number() over () as position from lifetab_file"
        query = f"select position from ({numbered}) where {matches} limit 1"
        return int(self._connection.execute(query, values).fetchall()[0][0])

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


def _lives_elsewhere(status: str, is_resident: str, is_foreign: str) -> bool:
    """NCHS's resident status is 4 for a resident of another country, and 1 to 3 for the rest.
    Its nonresidents died away from home and count, so that word alone could mean either."""
    plain = re.sub(r" 0$", "", words(status))
    is_abroad = plain == "4" or "foreign" in plain
    if not (is_abroad or plain in NO_VALUE or re.fullmatch(_AT_HOME, plain)):
        raise BadValue(
            f"the resident status is {quoted(status)}. Write NCHS's codes, 1 to 3 for residents "
            "of the United States and 4 for others, or keep only residents and remove the column."
        )
    is_away = _flag(is_resident) is False
    return is_abroad or is_away or _flag(is_foreign) is True


def _flag(text: str) -> bool | None:
    return None if words(text) in NO_VALUE else spellings.parse_flag(text)


def _sex(text: str) -> str | None:
    sex = "total" if words(text) in NO_VALUE else spellings.parse_sex(text)
    return None if sex == "total" else sex


def _group(text: str) -> str | None:
    group = "all" if words(text) in NO_VALUE else spellings.parse_group(text)
    return None if group == "all" else group


def _age(text: str) -> int:
    """The start of the age group that a death falls in. 999 is NCHS's code for not stated."""
    if words(text) in NO_VALUE or text == "999":
        return AGE_NOT_STATED[0]
    age, age_end = spellings.parse_age(re.sub(r"^(\d+)\.\d+$", r"\1", text))
    if age_end != age + 1 and not (age >= AGE_STARTS[-1] and age_end == OPEN_END):
        raise BadValue(
            f"the age is {quoted(text)}, but a death record has an age in whole years. If the "
            "rows are counts, name their column deaths."
        )
    return AGE_STARTS[bisect.bisect(AGE_STARTS, age) - 1]


def _code(text: str) -> int | None:
    if words(text) in NO_VALUE:
        return None
    codes = causes.parse_codes(text)
    if len(codes) not in (1, 10) or re.search(r"[-,;]", text):
        raise BadValue(f"{quoted(text)} is several codes. Give the underlying cause alone.")
    return max(codes)  # a code with no fourth character counts as .9, unspecified
