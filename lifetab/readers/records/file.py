"""A file of death records in DuckDB, and the distinct values of its columns."""

import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa

from lifetab.errors import writing_temporary
from lifetab.readers.header import Header
from lifetab.readers.records.counts import Lookup
from lifetab.readers.sheets import FrameSheet, ParquetSheet, WorkbookSheet
from lifetab.readers.small_counts import shape_of
from lifetab.readers.table import BadValue, Table, cell_text, quoted
from lifetab.readers.text import TextSheet

# A damaged Parquet page raises the base class itself.
_DAMAGE = (duckdb.Error, duckdb.InvalidInputException, duckdb.ConversionException)
_MAX_DISTINCT = 1_000_000


@dataclass
class RecordFile:
    """The view `lifetab_file` has every record, and `lifetab_records` those that are counted.
    Their columns are named by position, as c0 and c1, so that no user's text enters SQL."""

    connection: duckdb.DuckDBPyConnection
    table: Table  # the header and the faults, with no rows
    line_before: int  # the line before that of the first record
    left_out: dict[str, int] = field(default_factory=dict)  # records, by the reason
    id_scope: str = ""  # names the files in which none of its ids comes again

    def lookup(self, parser: Callable[..., Any], positions: list[int | None]) -> Lookup:
        """Parse the distinct values of some columns. Faults go to the table."""
        table = self.table
        names = list(dict.fromkeys(f"c{i}" for i in positions if i is not None))
        if not names:
            return Lookup(pa.table({}), [parser(*[""] * len(positions))])
        keys = self.connection.sql(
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
                table.faults.append(self._fault(row, str(error), len(keys)))
        return Lookup(keys, values)

    def derive(self, sql: str) -> int:
        """Add a column, and return its position."""
        raise NotImplementedError

    def _fault(self, values: dict[str, Any], message: str, distinct: int) -> str:
        matches = " and ".join(f"{name} is not distinct from ${name}" for name in values)
        numbered = "select *, row_number() over () as position from lifetab_file"
        query = f"select position from ({numbered}) where {matches} limit 1"
        [(first,)] = self.connection.execute(query, values).fetchall()
        message = discreet(message, values, is_coded=None)
        return f"{self.table.name}, line {self.line_before + first}: {message}"

    def leave_out(self, lookup: Lookup, reason: str) -> None:
        """Count no record whose value in the lookup is true."""
        self.connection.register("lifetab_others", lookup.keys.filter(lookup.values))
        join = f"join lifetab_others as others on {lookup.match('others')}"
        self.connection.execute(
            "create or replace temp view lifetab_records as "
            f"from lifetab_file as records anti {join}"
        )
        left_out = self.connection.sql(f"select count(*) from lifetab_file as records semi {join}")
        self.left_out[reason] = left_out.fetchall()[0][0]


def discreet(message: str, values: dict[str, Any], is_coded: bool | None) -> str:
    """Give only the form of a value that could tell who died: a date or a long number and, in an
    extract, any text but one word from a column of codes."""
    for text in map(cell_text, values.values()):
        is_telling = re.search(r"\d{6}|\d\W\d+\W\d|\d[A-Za-z]{3}\d", text)
        if len(text) > 4 and (
            is_telling or not (is_coded is None or (is_coded and text.isalpha()))
        ):
            message = message.replace(quoted(text), f"like {quoted(shape_of(text))}")
    return message


@contextmanager
def open_records(
    connection: duckdb.DuckDBPyConnection, header: Header, scratch: Path
) -> Iterator[RecordFile]:
    """DuckDB finds damage only as a query reads the file, so the queries belong in this block."""
    table = empty_table(header.sheet.name, header.names, header.line)
    try:
        _relation(connection, header, scratch).create_view("lifetab_file")
        connection.execute("create or replace temp view lifetab_records as from lifetab_file")
        is_parquet = isinstance(header.sheet, ParquetSheet | FrameSheet)
        yield RecordFile(connection, table, 0 if is_parquet else header.line)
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
        connection.execute("drop view if exists lifetab_records")
        connection.execute("drop view if exists lifetab_file")
        connection.unregister("lifetab_others")


def empty_table(name: str, columns: list[str], line: int = 1) -> Table:
    none = np.zeros(0, np.int32)
    return Table(name, columns, [], none, none, line)


def _relation(
    connection: duckdb.DuckDBPyConnection, header: Header, scratch: Path
) -> duckdb.DuckDBPyRelation:
    sheet, names = header.sheet, [f"c{position}" for position in range(len(header.names))]
    if isinstance(sheet, WorkbookSheet):
        return connection.from_arrow(pa.table(header.table().columns, names))
    if isinstance(sheet, FrameSheet):
        return connection.from_arrow(sheet.frame.rename_columns(names))
    path = plain_path(sheet, scratch)
    if isinstance(sheet, ParquetSheet):
        file = connection.read_parquet(str(path))
        return file.project(", ".join(f"#{i + 1} as {name}" for i, name in enumerate(names)))
    file = connection.read_csv(
        str(path),
        auto_detect=False,
        header=False,
        skiprows=header.line,
        delimiter=header.delimiter,
        quotechar='"',
        escapechar='"',
        columns=dict.fromkeys(names, "VARCHAR"),
    )
    return file.filter(f"coalesce({', '.join(names)}) is not null")


def plain_path(sheet: TextSheet | ParquetSheet, scratch: Path) -> Path:
    """DuckDB would take *, ? and [ in a name for a pattern, and an ending for a compression."""
    path = scratch / "records"
    path.unlink(missing_ok=True)
    if isinstance(sheet, ParquetSheet) or not sheet.tidy_copy(path):
        try:
            path.symlink_to(sheet.source.path.resolve())
        except OSError:
            with writing_temporary(path):
                shutil.copyfile(sheet.source.path, path)
    return path
