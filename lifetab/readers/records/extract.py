"""Records that need recoding. The columns in use are copied to a table, which is worked on."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lifetab.readers.header import Header
from lifetab.readers.records.counts import Lookup
from lifetab.readers.records.file import RecordFile, discreet, empty_table, open_records
from lifetab.readers.small_counts import rows_text

_VIEW = "create or replace temp view lifetab_records as from lifetab_extract"

REPEATED = "repeated id"
_MOST_COPIES = 10

# The last copy of a certificate is the amended one. Numbers may start again each year.
_REPEATS = """
delete from lifetab_extract where position in (
    select position from lifetab_extract where {id} is not null
    qualify row_number() over (partition by {key} order by position desc) > 1
        or {key} in (from lifetab_ids)
)
"""


class Extract(RecordFile):
    """The table `lifetab_extract` has the records that still count, each with its `position`."""

    def lookup(self, parser: Callable[..., Any], positions: list[int | None]) -> Lookup:
        """A field that has no column reads a blank one, so that it can be joined like any other."""
        if positions and set(positions) == {None}:
            positions = [self._add_column()] * len(positions)
        return super().lookup(parser, positions)

    def derive(self, sql: str) -> int:
        column = self._add_column()
        self.connection.execute(f"update lifetab_extract set c{column} = {sql}")
        return column

    def translate(self, parser: Callable[..., str | None], positions: list[int | None]) -> int:
        """Add a column with what a parser makes of others, and return its position."""
        lookup = self.lookup(parser, positions)
        self.table.stop_if_faulty()
        column = self._add_column()
        meanings = lookup.keys.append_column("meaning", pa.array(lookup.values, pa.string()))
        self.connection.register("lifetab_meanings", meanings)
        self.connection.execute(
            f"update lifetab_extract as records set c{column} = meaning "
            f"from lifetab_meanings as meanings where {lookup.match('meanings')}"
        )
        self.connection.unregister("lifetab_meanings")
        return column

    def drop(self, parser: Callable[..., str | None], positions: list[int | None]) -> None:
        """Leave out the records for which a parser gives a reason."""
        column = self.translate(parser, positions)
        reasons = f"select c{column}, count(*) from lifetab_extract where c{column} is not null"
        self.left_out.update(self.connection.execute(f"{reasons} group by 1 order by 1").fetchall())
        self.connection.execute(f"delete from lifetab_extract where c{column} is not null")

    def drop_repeats(self, column: int, alike: list[int], scope: str) -> None:
        """Keep one record of each id among those that are alike in some columns, such as the
        year. The files of a scope are read from last to first."""
        same = ", ".join(f"c{position}" for position in alike)
        connection, self.id_scope = self.connection, scope
        # Only a number is an id: a word, a dot, zeros or nines stand for one that is missing.
        text = rf"ltrim(regexp_replace(upper(c{column}), '\.0+$', ''), '0')"
        stated = (
            f"if({text} similar to '.*[1-9].*' and not {text} similar to '9{{5,}}', {text}, null)"
        )
        key = f"md5_number(concat_ws(' ', {hash(scope)}, {same}, {text}))"
        [(first,)] = connection.execute(
            f"select min(first) from (select min(position) as first, {stated} as id "
            f"from lifetab_extract where id is not null group by id, {same} "
            rf"having count(*) > {_MOST_COPIES} or id similar to '.*\dE\+\d+')"
        ).fetchall()
        if first:
            raise self.table.error(
                f"the id is on over {_MOST_COPIES} rows, or a spreadsheet has rounded it, so it "
                "does not tell deaths apart. Give the whole certificate number, or leave it out.",
                self.line_before + first,
            )
        [(count,)] = connection.execute(_REPEATS.format(id=stated, key=key)).fetchall()
        connection.execute(f"insert into lifetab_ids select {key} from lifetab_extract")
        if count:
            self.left_out[REPEATED] = count

    def leave_out(self, lookup: Lookup, reason: str) -> None:
        self.connection.register("lifetab_others", lookup.keys.filter(lookup.values))
        [(self.left_out[reason],)] = self.connection.execute(
            "delete from lifetab_extract as records using lifetab_others as others "
            f"where {lookup.match('others')}"
        ).fetchall()

    def _add_column(self) -> int:
        column = len(self.table.header)
        self.table.header.append("")
        self.connection.execute(
            f"alter table lifetab_extract add column c{column} varchar; {_VIEW}"
        )
        return column

    def _fault(self, values: dict[str, Any], message: str, distinct: int) -> str:
        matches = " and ".join(f"{name} is not distinct from ${name}" for name in values)
        [(first, rows, total)] = self.connection.execute(
            f"select min(position) filter ({matches}), count_if({matches}), count(*) "
            "from lifetab_extract",
            values,
        ).fetchall()
        message = discreet(message, values, is_coded=distinct <= total / 5)
        where = f"{self.table.name}, line {self.line_before + first}"
        return f"{where}{rows_text(rows)}: {message}"


@contextmanager
def open_extract(
    connection: DuckDBPyConnection, header: Header, scratch: Path, columns: Mapping[str, str]
) -> Iterator[Extract]:
    """An extract of the records under a header, whose own columns are c0, c1 and so on."""
    with (
        open_records(connection, header, scratch) as whole,
        copy_columns(connection, whole.table.name, columns, whole.line_before) as file,
    ):
        yield file


@contextmanager
def copy_columns(
    connection: DuckDBPyConnection, name: str, columns: Mapping[str, str], line_before: int = 0
) -> Iterator[Extract]:
    """An extract of these named SQL expressions over `lifetab_file`. A blank becomes null."""
    texts = [
        f"nullif(trim(({sql})::varchar), '') as c{i}" for i, sql in enumerate(columns.values())
    ]
    try:
        # Numbering the rows as they are read would leave that to one thread.
        connection.execute(
            "create or replace temp table lifetab_extract as "
            f"select 0::bigint as position, {', '.join(texts)} from lifetab_file; "
            f"update lifetab_extract set position = rowid + 1; {_VIEW}"
        )
        table = empty_table(name, list(columns), max(line_before, 1))
        yield Extract(connection, table, line_before)
    finally:
        connection.execute("drop view if exists lifetab_records; drop view lifetab_file")
        connection.execute("drop table if exists lifetab_extract")
