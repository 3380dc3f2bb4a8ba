"""Death records that lifetab.yml describes, in a file or in a table of a DuckDB database."""

import difflib
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from unicodedata import normalize

import duckdb
from duckdb import DuckDBPyConnection

from lifetab.errors import InputError
from lifetab.readers import areas, dates, spellings
from lifetab.readers.folder import Source
from lifetab.readers.header import Header, possible_headers
from lifetab.readers.reading import Reading
from lifetab.readers.records import recoding, values
from lifetab.readers.records.extract import Extract, copy_columns, open_extract
from lifetab.readers.records.layout import Field, Layout, RecordSheet, constant
from lifetab.readers.records.mapping import AGE_UNIT, Description
from lifetab.readers.sheets import open_sheets
from lifetab.readers.table import BadValue, cell_text, column_key, quoted

# A date at the turn of a year stands for none if it is far commoner than those of the years around.
_PLACEHOLDERS = """
update lifetab_extract set c{born} = null where c{born} in (
    select c{born} from lifetab_extract
    where c{born}[5:] in ('0101', '1230', '1231')
        and c{died}[:4]::integer - c{born}[:4]::integer > 5
    group by c{born}
    qualify count(*) > 5 + 3 * coalesce(max(count(*)) over (
        order by c{born}[:4]::integer range between 2 preceding and 2 following exclude group
    ), 0)
)
"""


def read_mapped(source: Source, description: Description) -> list[RecordSheet]:
    """Each sheet that has the mapped columns."""
    if description.table is not None:
        name = f"{source.name}, table {description.table}"
        return [RecordSheet(name, partial(_open_table, name, source.path, description))]

    def lacking(header: Header) -> int:
        return len({*map(column_key, _names(description).values())} - {*header.keys})

    headers = [min(possible_headers(sheet), key=lacking) for sheet in open_sheets(source)]
    # A sheet with none of the columns holds notes, if another has them.
    kept = [h for h in headers if lacking(h) < len({*_names(description).values()})] or headers[:1]
    return [RecordSheet(h.sheet.name, partial(_open_sheet, h, description)) for h in kept[::-1]]


def _names(description: Description) -> dict[str, str]:
    names = {field: column.name for field, column in description.columns.items()}
    return names | {f"contributing {name}": name for name in description.contributing}


def _positions(name: str, header: Sequence[str], description: Description) -> dict[str, int]:
    keys = [column_key(each) for each in header]
    wanted = _names(description)
    is_header = any(column_key(column) in keys for column in wanted.values())
    positions, faults = {}, []
    for field, column in wanted.items():
        found = [i for i, each in enumerate(header) if each == column]
        found = found or [i for i, key in enumerate(keys) if key == column_key(column)]
        if len(found) == 1:
            positions[field] = found[0]
            continue
        close = difflib.get_close_matches(column, header, n=1) if is_header and not found else []
        faults.append(
            f"{name} has {'more than one' if found else 'no'} column {quoted(column)}, which "
            f"{description.place} gives for {field.split()[0]}. "
            + (f"Did you mean {quoted(close[0])}?" if close else "Correct one or the other.")
        )
    if faults:
        raise InputError(faults)
    return positions


@contextmanager
def _open_sheet(
    header: Header, description: Description, connection: DuckDBPyConnection, scratch: Path
) -> Iterator[Layout]:
    name = header.sheet.name
    columns = {field: f"c{i}" for field, i in _positions(name, header.names, description).items()}
    with open_extract(connection, header, scratch, columns) as file:
        yield _Recoder(file, description, header.names).layout()


@contextmanager
def _open_table(
    name: str, path: Path, description: Description, connection: DuckDBPyConnection, _: Path
) -> Iterator[Layout]:
    """The database has a connection of its own, in which a view can reach no other file."""
    options: dict[str, str | bool | int | float | list[str]] = {"enable_external_access": False}
    table = ".".join('"' + p.replace('"', '""') + '"' for p in str(description.table).split("."))
    try:
        with duckdb.connect(path.absolute(), read_only=True, config=options) as database:
            names = database.sql(f"from {table}").columns
            positions = _positions(name, names, description)
            texts = ", ".join(
                f"#{p + 1}::varchar as c{i}" for i, p in enumerate(positions.values())
            )
            rows = database.sql(f"select {texts} from {table}").to_arrow_table()
    except duckdb.Error as error:
        problem = "it is no DuckDB database, or a program has it open to write. Close that"
        if isinstance(error, duckdb.CatalogException):
            problem = f"the database has no such table. Correct {description.place}"
        raise InputError(f"{name} cannot be read: {problem}.") from None
    connection.from_arrow(rows).create_view("lifetab_file")
    columns = {field: f"c{i}" for i, field in enumerate(positions)}
    with copy_columns(connection, name, columns) as file:
        yield _Recoder(file, description, names).layout()


class _Recoder:
    def __init__(self, file: Extract, description: Description, header: Sequence[str]) -> None:
        self._file, self._description = file, description
        self._positions = {field: i for i, field in enumerate(file.table.header)}
        self._reading = Reading("death records")
        self._has_strange_counties = False
        units = [name for name in header if re.fullmatch(AGE_UNIT, column_key(name))]
        if units and "age" in self._positions and "unit" not in self._positions:
            message = (
                f"Every age is taken to be in years, though there is a column {quoted(units[0])}. "
                "If that gives the unit, name it under age in lifetab.yml."
            )
            self._reading.notices.append(("age_unit_ignored", message))

    def layout(self) -> Layout:
        file, description = self._file, self._description
        died = self._dates("date_of_death")
        year = file.translate(self._year, [*self._at("year"), died])
        file.drop(lambda text: None if text else "no year of death", [year])
        if "id" in self._positions:
            file.drop_repeats(self._positions["id"], [year], description.place)
        place = self._at("state", "county", "area")
        if any(position is not None for position in place):
            file.drop(self._reason_to_drop, place)
        fields: dict[str, Field] = {
            "year": (int, [year]),
            "area_key": (self._area, place),
            "sex": (partial(self._coded, "sex"), self._at("sex")),
            "age": self._age(died),
            "population_group": (self._group, self._at("hispanic", "race", "population_group")),
            "code": (lambda text: recoding.cause(self._text("icd10", text)), self._at("icd10")),
            "race_basis": constant(description.race_basis),
            "is_provisional": constant(description.is_provisional),
            "is_synthetic": constant(description.is_synthetic),
            "is_public": constant(description.is_public),
        }
        when = []
        if "month" in self._positions:
            when = [("month", file.translate(partial(self._text, "month"), self._at("month")))]
        if died is not None:
            day = f"c{died}[:4] || '-' || nullif(c{died}[5:6], '00') || '-' || c{died}[7:]"
            when.insert(0, ("date_of_death", file.derive(day)))
        others = [i for field, i in self._positions.items() if field.startswith("contributing")]
        return Layout(
            file,
            self._reading,
            fields,
            when,
            others,
            has_sure_dates=True,
            as_of=description.as_of,
            inspect=self._note_counties,
        )

    def _note_counties(self, _: object) -> None:
        if self._has_strange_counties:
            message = (
                f"Some values of {quoted(self._description.columns['county'].name)} are no county "
                "of their state, so those deaths count as of an unknown county. To place them, "
                "give the county's values in lifetab.yml."
            )
            self._reading.notices.append(("unknown_county_code", message))

    def _at(self, *fields: str) -> list[int | None]:
        return [self._positions.get(field) for field in fields]

    def _text(self, field: str, text: str) -> str:
        return recoding.mapped(self._description.columns.get(field), text)

    def _coded(self, field: str, text: str) -> str | None:
        return recoding.coded(field, self._description.columns.get(field), text)

    def _dates(self, field: str) -> int | None:
        if (position := self._positions.get(field)) is None:
            return None
        rows = self._file.connection.sql(f"select distinct c{position} from lifetab_extract")
        texts = [cell_text(text) for (text,) in rows.fetchall()]
        column = self._description.columns[field]
        if not column.format:
            self._reading.notices += dates.order_notices(texts)
        read = recoding.date_reader(column, texts, is_birth=field == "date_of_birth")
        return self._file.translate(read, [position])

    def _year(self, text: str, date: str) -> str | None:
        text = self._text("year", text)
        year = date[:4] if recoding.is_unknown(text) else text
        return str(spellings.parse_year(year)) if year else None

    def _state(self, state: str) -> str:
        """With no column of states, all records are of the one state that the extract is for."""
        homes = {home.area_key[:2] for home in self._description.residents_of}
        is_implied = "state" not in self._positions and len(homes) == 1
        return homes.pop() if is_implied else normalize("NFKC", self._text("state", state))

    def _county(self, text: str) -> str:
        county = self._text("county", text)
        return "" if re.fullmatch("9{4,}", county) else county

    def _reason_to_drop(self, state_text: str, county_text: str, area: str) -> str | None:
        """Only residents' counties are looked at: other places have codes of their own."""
        homes = {home.area_key for home in self._description.residents_of}
        state, county = self._state(state_text), self._county(county_text)
        has_area = bool(self._text("area", area))
        if len(county) > 3 and county.isdigit() and not self._text("state", state_text):
            state = county.zfill(5)[:2]
        if re.fullmatch("(99+)?", state):
            return None if has_area or (county and not homes) else "residence unknown"
        if not homes:
            return None
        try:
            code = areas.parse_area(state, "state").area_code
        except BadValue:
            # A territory or a country has a short code. Anything longer may be a slip.
            return "not a known state" if len(state) > 2 else "non-resident"
        if code not in {home[:2] for home in homes}:
            return "non-resident"
        place = self._area(state_text, county_text, area)
        key = str(place.parent_area_key) if place.area_type == "custom" else place.area_key
        if key in homes or key[:2] in homes or (has_area and key == code):
            return None
        return "residence unknown" if key == f"{code}999" else "non-resident"

    def _area(self, state: str, county: str, area: str) -> areas.Area:
        is_stated = "state" in self._positions
        state, county = self._state(state), self._county(county)
        homes = self._description.residents_of
        try:
            if area := self._text("area", area):
                # A tract's code says where it is.
                is_placed = area.isdigit() and len(area) > 9 and not is_stated
                return areas.parse_area(area, "", "" if is_placed else state)
            if "county" not in self._positions:
                if not is_stated and len(homes) == 1 and homes[0].area_type == "county":
                    return homes[0]
                if "area" not in self._positions:
                    return areas.parse_state(state)
            return areas.county_of(state, county)
        except areas.NoSuchCounty:
            self._has_strange_counties = True
            return areas.county_of(state or county.zfill(5)[:2], "")
        except BadValue as error:
            cure = " To leave out those who lived elsewhere, give residents_of in lifetab.yml."
            raise BadValue(f"{error}{cure * (not homes)}") from None

    def _age(self, died: int | None) -> Field:
        if "age" in self._positions:
            has_unit = "unit" in self._positions

            def parse(number: str, unit: str) -> int:
                meaning = self._coded("unit", unit) if has_unit else "years"
                return recoding.age(self._text("age", number), meaning)

            return parse, self._at("age", "unit")
        born = self._dates("date_of_birth")
        if self._file.connection.execute(_PLACEHOLDERS.format(born=born, died=died)).fetchall()[0][
            0
        ]:
            message = (
                "Many records share a date of birth such as 1 January, so their age is unknown."
            )
            self._reading.notices.append(("placeholder_date", message))

        def bound(column: int | None, month: str, day: str) -> str:
            parts = (
                f"replace(c{column}[5:6], '00', '{month}') || replace(c{column}[7:], '00', '{day}')"
            )
            return f"(c{column}[:4] || {parts})::integer"

        ages = [
            self._file.derive(
                f"floor(({bound(died, *end)} - {bound(born, *start)}) / 1e4)::integer"
            )
            for end, start in ((("01", "01"), ("12", "31")), (("12", "31"), ("01", "01")))
        ]
        return recoding.age_between, [*ages]

    def _group(self, origin: str, race: str, label: str) -> str | None:
        if "population_group" in self._positions:
            return values.group(self._text("population_group", label))
        return recoding.group(self._coded("hispanic", origin), self._coded("race", race))
