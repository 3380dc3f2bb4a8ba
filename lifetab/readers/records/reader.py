"""Take files of death records from their layouts to the raw tables."""

from pathlib import Path

import duckdb
import pandas as pd

from lifetab.readers import areas, causes
from lifetab.readers.reading import Reading, scope_text
from lifetab.readers.records import accounts
from lifetab.readers.records.counts import Lookup, RecordCounts
from lifetab.readers.records.layout import Field, Layout, RecordSheet
from lifetab.readers.records.monthly import RecordMonths
from lifetab.readers.records.partial_years import RecordDates
from lifetab.readers.table import NO_ROWS, BadValue, quoted


class Records:
    """Counts the files of records one by one; `finish` then writes the raw rows."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, scratch: Path) -> None:
        self._connection = connection
        self._scratch = scratch
        self.counts = RecordCounts(connection)
        self._dates = RecordDates(connection)
        self._months = RecordMonths(connection)

    @property
    def tables(self) -> list[str]:
        """The temporary tables that hold the counts until `finish`."""
        return [*self.tables_of_groups, *self._dates.tables]

    @property
    def tables_of_groups(self) -> list[str]:
        """Those of them that have population groups."""
        return [*self.counts.tables, *self._months.tables]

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
        all_files = {*file_ids.values()}
        notices = [(i, "records_overlap", text) for i, text in self.counts.finish(file_ids, names)]
        area_names = {key: areas.with_name(area).area_name for key, area in known.items()}
        partial = self._dates.mark_partial_years(file_ids, area_names)
        notices += self._months.finish(file_ids, self._dates.partial)
        accounts.close(self._connection, file_ids, copies=all_files - {*file_ids.values()})
        for table in [*self.tables, "lifetab_ids"]:
            self._connection.execute(f"drop table if exists {table}")
        return notices + [(i, "records_partial_year", text) for i, text in partial]

    def read(self, sheet: RecordSheet) -> Reading:
        with sheet.open(self._connection, self._scratch) as layout:
            self._count(layout)
        return layout.reading

    def _count(self, layout: Layout) -> None:
        file, reading = layout.file, layout.reading
        fields = layout.fields | {"code": self._with_contributing(layout)}
        lookups = {name: file.lookup(*field) for name, field in fields.items()}
        file.table.stop_if_faulty()
        if not file.connection.sql("from lifetab_records limit 1").fetchall():
            reasons = ", ".join(file.left_out)
            if reasons == accounts.REPEATED:
                reading.description = "not used: later files have all its deaths"
                accounts.open_account(reading, file.left_out)
                return
            raise file.table.error(
                f"every record is left out ({reasons}). Check the columns and codes that say so."
                if reasons
                else NO_ROWS
            )
        layout.inspect(lookups)

        reading.is_synthetic = any(lookups.pop("is_synthetic").values)
        reading.is_public = all(lookups.pop("is_public").values)
        places = lookups["area_key"].values
        reading.areas.update(places)
        lookups["area_key"].values = [place.area_key for place in places]
        has_causes = any(code is not None for code, _ in lookups["code"].values)
        part, reading.row_count = self.counts.add(lookups, has_causes, bool(layout.contributing))
        if layout.has_whole_states:
            self.counts.add_states(part, layout.has_county_groups)
        self._note_dates(layout, part, lookups)
        accounts.open_account(reading, file.left_out)
        reading.add("record_parts", pd.DataFrame({"part": [part]}))
        periods = [(year, year) for year in lookups["year"].values]
        what = "deaths with their causes" if has_causes else "deaths"
        reading.description += f"{what}, one row each; {scope_text(places, periods)}"
        reading.description += f"; as of {layout.as_of}" * bool(layout.as_of)

    def _with_contributing(self, layout: Layout) -> Field:
        """The underlying cause, with the cause sets that find their codes among the others."""
        parser, columns = layout.fields["code"]
        sets = {
            name: s.contributing for name, s in self.counts.cause_sets.items() if s.contributing
        }
        if not (sets and layout.contributing):
            return lambda *texts: (parser(*texts), frozenset()), columns
        texts = f"upper(concat_ws(' ', {', '.join(f'c{i}' for i in layout.contributing)}))"
        finds = [
            f"regexp_matches({texts}, '{causes.pattern(codes)}')::int" for codes in sets.values()
        ]
        found = layout.file.derive(f"concat({', '.join(finds)})")

        def parse(flags: str, *texts: str) -> tuple[int | None, frozenset[str]]:
            names = (name for name, flag in zip(sets, flags, strict=True) if flag == "1")
            return parser(*texts), frozenset(names)

        return parse, [found, *columns]

    def _note_dates(self, layout: Layout, part: int, lookups: dict[str, Lookup]) -> None:
        """Use the first column that says when in the year each death was, and keep only that."""
        candidates, layout.dates = layout.dates, ()
        for role, column in candidates:
            try:
                keys = lookups["year"], lookups["area_key"]
                if spans := self._dates.add(
                    part, role, column, *keys, layout.has_sure_dates, layout.reading.notices
                ):
                    layout.dates = [(role, column)]
                    if role in ("date_of_death", "month"):
                        self._months.add(part, lookups, spans, layout.as_of)
                    return
            except BadValue as error:
                table = layout.file.table
                raise table.error(f"in {quoted(table.header[column])}, {error}") from None
