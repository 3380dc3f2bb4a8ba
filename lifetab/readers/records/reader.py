"""Take files of death records from their layouts to the raw tables."""

import datetime
from pathlib import Path

import duckdb
import pandas as pd

from lifetab.errors import InputError
from lifetab.readers import areas, causes
from lifetab.readers.reading import Reading, scope_text
from lifetab.readers.records import coverage
from lifetab.readers.records.copies import Overlaps
from lifetab.readers.records.counts import Lookup, RecordCounts
from lifetab.readers.records.days import count_days
from lifetab.readers.records.extract import REPEATED
from lifetab.readers.records.layout import OF_TERRITORIES, Field, Layout, RecordSheet
from lifetab.readers.records.monthly import RecordMonths
from lifetab.readers.table import NO_ROWS

# The temporary tables that hold the counts until all files are read.
TABLES_OF_GROUPS = ("lifetab_counts", "lifetab_months")
TABLES = (*TABLES_OF_GROUPS, "lifetab_dates")
_PLACE = "file_id integer, year smallint, area_key varchar"
_COUNT = f"""{_PLACE}, sex varchar, population_group varchar, race_basis varchar,
    is_provisional boolean, age tinyint, deaths integer"""
_CREATE = f"""
create or replace temp table lifetab_counts (
    {_COUNT}, code smallint, is_repeat boolean default false
);
create or replace temp table lifetab_months ({_COUNT}, month tinyint, state varchar);
create or replace temp table lifetab_dates (
    {_PLACE}, month tinyint, first_day integer, last_day integer, deaths bigint,
    date_year smallint, has_days boolean
);
create or replace temp table lifetab_ids (id uhugeint)
"""

_CUT_CODES = (
    "Its causes have three characters only. Some, such as motor vehicle deaths, need the fourth, "
    "and their rates have a caution; opioid overdoses cannot be counted at all. "
    "Give whole codes, like I25.1."
)
_UNUSED = {
    REPEATED: "not used: later files have all its deaths",
    OF_TERRITORIES: "not used: NCHS's file of deaths in the territories",
}
"""What a file is if all its records are left out for this reason."""

# An area's year is provisional if any of its deaths are.
_PROVISIONAL = """
update {table} set is_provisional = true where not is_provisional
    and (year, area_key) in (select (year, area_key) from {table} where is_provisional)
"""
_ACCOUNT_OF_PARTIAL_YEARS = """
with partial as (
    select distinct year_to as year, area_key from raw.deaths
    where is_partial and file_id in (select file_id from lifetab_counts)
)
insert into raw.record_accounts
select file_id, unnest(['partial year', 'used']), unnest([sum(deaths), -sum(deaths)])
from lifetab_counts semi join partial using (year, area_key)
where not is_repeat group by file_id
"""


class Records:
    """Counts the files of records one by one; `finish` then writes the raw rows."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, scratch: Path) -> None:
        self._connection = connection.execute(_CREATE)
        self._scratch = scratch
        self._as_of: dict[int, datetime.date | None] = {}  # of each file that is counted
        self._id_scopes: dict[int, str] = {}
        self.faults: list[str] = []
        self.counts = RecordCounts(connection)
        self._months = RecordMonths(connection)

    def read(self, sheet: RecordSheet, file_id: int) -> Reading:
        try:
            with sheet.open(self._connection, self._scratch) as layout:
                self._count(layout, file_id)
        except InputError:
            self._forget(file_id)
            raise
        account = {"used": layout.reading.row_count, **layout.file.left_out}.items()
        layout.reading.add("record_accounts", pd.DataFrame(account, columns=["outcome", "records"]))
        return layout.reading

    def finish(
        self, names: dict[int, str], known: dict[str, areas.Area]
    ) -> list[tuple[int, str, str]]:
        """Write the counts to the raw tables. Returns notices by file."""
        connection, notices = self._connection, []
        if self._as_of:
            states = {
                k: s for k, a in known.items() if (s := a.parent_area_key or "") in areas.STATES
            }
            for area in map(areas.unknown_county, self.counts.move_to_unknown_county(states)):
                known.setdefault(area.area_key, area)
            notices += self._count_once(names)
            self.counts.finish()
            coverages = coverage.judge(connection)
            area_names = {key: areas.with_name(area).area_name for key, area in known.items()}
            notices += coverage.mark_partial_years(connection, coverages, area_names)
            notices += coverage.mark_early_extracts(connection, self._as_of)
            notices += self._months.finish(coverages)
            connection.execute(_ACCOUNT_OF_PARTIAL_YEARS)
        for table in [*TABLES, "lifetab_days", "lifetab_ids"]:
            connection.execute(f"drop table if exists {table}")
        return notices

    def _forget(self, file_id: int) -> None:
        for table in TABLES:
            self._connection.execute(f"delete from {table} where file_id = ?", [file_id])

    def _count_once(self, names: dict[int, str]) -> list[tuple[int, str, str]]:
        overlaps = Overlaps(self._connection, TABLES, names, self._id_scopes)
        if len(self._as_of) > 1:
            overlaps.drop_copies(self.counts.unknown_codes())
            overlaps.compare_years()
        self.faults += overlaps.faults.values()
        for table in TABLES_OF_GROUPS:
            self._connection.execute(_PROVISIONAL.format(table=table))
        return [(file_id, "records_overlap", text) for file_id, text in overlaps.notices.items()]

    def _count(self, layout: Layout, file_id: int) -> None:
        file, reading = layout.file, layout.reading
        fields = layout.fields | {"code": self._with_contributing(layout)}
        lookups = {name: file.lookup(*field) for name, field in fields.items()}
        file.table.stop_if_faulty()
        if not file.connection.sql("from lifetab_records limit 1").fetchall():
            if (reasons := ", ".join(file.left_out)) in _UNUSED:
                reading.description = _UNUSED[reasons]
                return
            raise file.table.error(
                f"every record is left out ({reasons}). Check the columns and codes that say so."
                if reasons
                else NO_ROWS
            )
        layout.inspect(lookups)
        if causes.are_cut_short(lookups["code"].keys.to_pydict().values()):
            reading.notices.append(("cut_codes", _CUT_CODES))

        reading.is_synthetic = any(lookups.pop("is_synthetic").values)
        reading.is_public = all(lookups.pop("is_public").values)
        places = lookups["area_key"].values
        reading.areas.update(places)
        lookups["area_key"].values = [place.area_key for place in places]
        reading.row_count = self.counts.add(file_id, lookups, bool(layout.contributing))
        if layout.has_whole_states:
            self.counts.add_states(file_id, layout.has_county_groups)
        self._note_dates(layout, file_id, lookups)
        self._as_of[file_id] = layout.as_of
        if file.id_scope:
            self._id_scopes[file_id] = file.id_scope
        periods = [(year, year) for year in lookups["year"].values]
        what = "deaths with their causes" if file_id in self.counts.with_causes else "deaths"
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

    def _note_dates(self, layout: Layout, file_id: int, lookups: dict[str, Lookup]) -> None:
        """Use the first column that says when in the year each death was, and keep only that."""
        candidates, layout.dates = layout.dates, ()
        for role, column in candidates:
            keys = lookups["year"], lookups["area_key"]
            if spans := count_days(file_id, layout, role, column, *keys):
                layout.dates = [(role, column)]
                if role in ("date_of_death", "month"):
                    self._months.add(file_id, lookups, spans, layout.as_of)
                return
