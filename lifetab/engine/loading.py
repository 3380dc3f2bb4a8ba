"""Load a folder of input files into the raw tables."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection

from lifetab.engine import secret
from lifetab.errors import InputError
from lifetab.readers import areas, shipped
from lifetab.readers.aliases import OBSERVATIONS, Aliases, as_spelled
from lifetab.readers.areas import Area
from lifetab.readers.causes import CauseSet
from lifetab.readers.county_changes import CountyMatcher
from lifetab.readers.folder import Source, Unpacker, list_files
from lifetab.readers.formats import read_file
from lifetab.readers.months import WHOLE_YEAR, add_up_months
from lifetab.readers.official import merge_official
from lifetab.readers.raw import create_raw_tables
from lifetab.readers.reading import Reading, with_values
from lifetab.readers.records.layout import RecordSheet
from lifetab.readers.records.mapped import read_mapped
from lifetab.readers.records.mapping import is_mapping, read_mapping, read_scenarios
from lifetab.readers.records.reader import TABLES, TABLES_OF_GROUPS, Records
from lifetab.readers.regions import flatten_regions
from lifetab.readers.sheets import FrameSheet
from lifetab.readers.small_counts import disclosure
from lifetab.readers.table import quoted
from lifetab.temporary import private_folder

# Rows that make sense only beside those of other files wait until all files are read.
_HELD_BACK = {"attributes", "official_tables", "regions"}
_BATCH_ROWS = 500_000


def load_folder(connection: DuckDBPyConnection, folder: Path | str) -> None:
    """Replace the raw tables with the contents of a folder."""
    create_raw_tables(connection)
    load(connection, list_files(Path(folder)))


def load(connection: DuckDBPyConnection, sources: Sequence[Source | FrameSheet]) -> None:
    """Fill the empty raw tables from files and data frames.

    Raises InputError with all the faults found. The tables then hold the files that could be
    read, which `lifetab check` describes.
    """
    [(mode,)] = connection.execute("select disclosure from raw.settings").fetchall()
    with tempfile.TemporaryDirectory(dir=private_folder()) as scratch, disclosure(mode):
        loader = _Loader(connection, Path(scratch))
        loader.read(sources)
        loader.finish()
    pa.default_memory_pool().release_unused()
    if loader.faults:
        raise InputError(loader.faults)
    secret.provide(connection)


class _Loader:
    def __init__(self, connection: DuckDBPyConnection, scratch: Path) -> None:
        self.faults: list[str] = []
        self._connection = connection
        self._unpacker = Unpacker(scratch)
        self._records = Records(connection, scratch)
        self._names: dict[int, str] = {}
        self._files: list[dict[str, object]] = []
        self._notices: list[tuple[int, str, str]] = []
        self._areas = {area.area_key: area for area in [areas.NATION, *areas.STATES.values()]}
        self._held: dict[str, list[pd.DataFrame]] = defaultdict(list)
        self._months: dict[str, list[pd.DataFrame]] = defaultdict(list)
        self._cause_sets: dict[str, CauseSet] = {}

    def read(self, sources: Sequence[Source | FrameSheet]) -> None:
        files: list[Source | FrameSheet] = []
        for source in sources:
            with self._collecting_faults(source):
                files += self._unpacker.unpack(source) if isinstance(source, Source) else [source]
        # Death records come last, when the cause sets and populations of all other files are known.
        records = self._read_extracts(files)
        for source in files:
            with self._collecting_faults(source):
                for name, found in read_file(source):
                    if isinstance(found, RecordSheet):
                        records.append((source, found))
                    else:
                        self._add(name, found, source.sha256())
        for source, found in records:
            with self._collecting_faults(source):
                reading = self._records.read(found, file_id=len(self._names) + 1)
                self._add(found.name, reading, source.sha256())

    def _read_extracts(
        self, files: list[Source | FrameSheet]
    ) -> list[tuple[Source | FrameSheet, RecordSheet]]:
        """Take each lifetab.yml out of the files, with those that it describes."""
        on_disk = [file for file in files if isinstance(file, Source)]
        descriptions = []
        for source in filter(is_mapping, on_disk):
            # Without its mapping, every extract would draw an error of its own.
            descriptions += read_mapping(source)
            reading = Reading("extract mapping", "a description of death records, or scenarios")
            reading.add("scenarios", pd.DataFrame(read_scenarios(source)))
            self._add(source.name, reading, source.sha256())
            files.remove(source)
        records: list[tuple[Source | FrameSheet, RecordSheet]] = []
        for description in descriptions:
            matches = [f for f in on_disk if description.matches(f.name) and not is_mapping(f)]
            if not matches:
                self.faults.append(
                    f"{description.place}: no file in the input folder matches "
                    f"{', '.join(map(quoted, description.patterns))}. Correct the name, or put "
                    "the file or a link to it there."
                )
            for source in reversed(matches):
                if source not in files and description.table is None:
                    self.faults.append(f"{source.name} is in two extracts. Narrow their patterns.")
                    continue
                files[:] = [f for f in files if f.name not in (source.name, f"{source.name}.wal")]
                with self._collecting_faults(source):
                    records += [(source, sheet) for sheet in read_mapped(source, description)]
        return records

    @contextmanager
    def _collecting_faults(self, source: Source | FrameSheet) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults += error.faults
        except OSError as error:
            reason = error.strerror or error
            self.faults.append(f"{source.name} cannot be read ({reason}). Check its access.")

    def _add(self, name: str, reading: Reading, digest: str) -> None:
        file_id = len(self._names) + 1
        self._names[file_id] = name
        fields = ("format", "row_count", "description", "is_synthetic", "is_public", "exported_on")
        self._files.append(
            {"file_id": file_id, "path": name, "sha256": digest}
            | {field: getattr(reading, field) for field in fields}
        )
        self._notices += [(file_id, kind, message) for kind, message in reading.notices]
        for area in sorted(reading.areas, key=str):
            self._add_area(name, area)
        for table, frame in reading.frames:
            frame = frame.assign(file_id=pd.Series(file_id, frame.index, "int32"))
            if table == "cause_sets":
                for row in frame.itertuples():
                    before = self._cause_sets.get(row.cause_set, CauseSet(frozenset()))
                    self._cause_sets[row.cause_set] = CauseSet(
                        before.underlying | row.codes, before.contributing | row.contributing
                    )
                self._records.counts.cause_sets.update(self._cause_sets)
            elif table in _HELD_BACK:
                self._held[table].append(frame)
            elif "months" in frame:
                is_whole = frame["months"] == WHOLE_YEAR
                if table == "deaths":
                    frame["is_of_months"] = ~is_whole | reading.is_by_month
                self._insert(table, frame[is_whole].drop(columns="months"))
                if not is_whole.all():
                    self._months[table].append(frame[~is_whole])
            else:
                self._insert(table, frame)

    def _add_area(self, file: str, area: Area) -> None:
        known = self._areas.setdefault(area.area_key, area)
        parents = {known.parent_area_key, area.parent_area_key} - {None}
        if len(parents) > 1 or area.area_key in parents:
            self.faults.append(
                f"{file}: the area {quoted(area.area_code)} has two different parent areas, or "
                "is its own. Give it one parent_area; two areas need two names."
            )
        elif known != area:
            is_named = known.area_name not in ("", known.area_code)
            self._areas[area.area_key] = known._replace(
                area_name=known.area_name if is_named else area.area_name or known.area_name,
                parent_area_key=parents.pop() if parents else None,
            )

    def finish(self) -> None:
        """Write what had to wait for all files."""
        for parent in {area.parent_area_key for area in self._areas.values()}:
            if parent and parent not in self._areas:
                name = parent.removeprefix("custom:")
                self._areas[parent] = (
                    areas.county(name) if name == parent else areas.custom_area(name)
                )
        held = {table: pd.concat(rows, ignore_index=True) for table, rows in self._held.items()}
        aliases = self._settle_spellings(held)
        # A sum goes under a file that is not public, if it has one, and so is protected with it.
        public = {file["file_id"] for file in self._files if file["is_public"]}
        for table, pieces in self._months.items():
            sums = add_up_months(pd.concat(pieces), self._names, public)
            self._insert_checked(table, sums.rows, sums.faults)
            self._notices += sums.notices
        if (rows := held.get("official_tables")) is not None:
            self._insert_checked("official_tables", *merge_official(rows, self._names))
        self._notices += self._records.finish(self._names, self._areas)
        self.faults += self._records.faults
        for spellings in aliases:
            spellings.apply(OBSERVATIONS)
        counties = CountyMatcher(self._connection, self._areas, public)
        counties.match()
        if (rows := held.get("regions")) is not None:
            regions = flatten_regions(rows, self._areas, self._names, counties.members)
            self._insert_checked("regions", *regions)
        if (rows := held.get("attributes")) is not None:
            self._insert(
                "attributes", rows.assign(area_key=as_spelled(rows["area_key"], self._areas))
            )
            counties.extend_attributes()

        named = [areas.with_name(area) for area in self._areas.values()]
        notices: list[tuple[int | None, str, str]] = [
            (i, kind, f"{self._names[i]}: {text}") for i, kind, text in self._notices
        ]
        notices += [(None, "spelling", text) for found in aliases for text in found.notices]
        notices += [(None, "county_change", text) for text in counties.notices]
        self._insert("areas", pd.DataFrame(named))
        self._insert("files", pd.DataFrame(self._files))
        notices += [(None, "own_counts", text) for text in shipped.give_way(self._connection)]
        self._insert(
            "notices", pd.DataFrame(notices, columns=["file_id", "kind", "message"], dtype=object)
        )

    def _settle_spellings(self, held: dict[str, pd.DataFrame]) -> list[Aliases]:
        """Keep one spelling of each custom area and group, in all that is not yet a raw row."""
        sources = [*OBSERVATIONS, "lifetab_counts"]
        query = " union ".join(f"select population_group from {table}" for table in sources)
        names = (name for (name,) in self._connection.execute(query).fetchall() if name)
        groups = Aliases(self._connection, "population_group", names)
        groups.apply(TABLES_OF_GROUPS)
        places = Aliases(self._connection, "area_key", (k for k in self._areas if ":" in k))
        places.apply(TABLES)
        if places.kept:
            if "regions" in held:
                held["regions"] = held["regions"].replace(places.kept)
            spelled, self._areas = self._areas.values(), {}
            for area in sorted(spelled, key=lambda area: area.area_key in places.kept):
                parent = places.kept.get(area.parent_area_key or "", area.parent_area_key)
                kept = self._areas.get(places.kept.get(area.area_key, ""), area)
                self._add_area("The input", kept._replace(parent_area_key=parent))
        return [places, groups]

    def _insert_checked(self, table: str, frame: pd.DataFrame, faults: list[str]) -> None:
        self.faults += faults
        self._insert(table, frame)

    def _insert(self, table: str, frame: pd.DataFrame) -> None:
        for start in range(0, len(frame), _BATCH_ROWS):
            batch = frame.iloc[start : start + _BATCH_ROWS]
            batch = with_values(batch) if "status" in batch else batch
            self._connection.register(
                "lifetab_rows", pa.Table.from_pandas(batch, preserve_index=False)
            )
            self._connection.execute(f"insert into raw.{table} by name from lifetab_rows")
            self._connection.unregister("lifetab_rows")
