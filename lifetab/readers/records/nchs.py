"""NCHS's multiple-cause-of-death files from 2003, in fixed width or as NBER's or Kaggle's CSV."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from duckdb import DuckDBPyConnection

from lifetab.readers import areas, spellings
from lifetab.readers.columns import AREAS
from lifetab.readers.header import Header
from lifetab.readers.reading import Reading
from lifetab.readers.records import values
from lifetab.readers.records.extract import Extract, copy_columns, open_extract
from lifetab.readers.records.file import plain_path
from lifetab.readers.records.layout import OF_TERRITORIES, Field, Layout, RecordSheet, constant
from lifetab.readers.records.residence import lives_elsewhere
from lifetab.readers.table import BadValue, column_key, quoted
from lifetab.readers.text import TextSheet

FIRST_YEAR, SINGLE_RACE_FROM = 2003, 2018

# field: its first and last positions, and its names in the CSV forms.
_FIELDS = {
    "resident status": (20, 20, ("restatus", "resident status")),
    "state": (29, 30, ("staters",)),
    "county": (35, 37, ("countyrs",)),
    "month": (65, 66, ("monthdth", "month of death")),
    "sex": (69, 69, ("sex",)),
    "unit of age": (70, 70, ("detail age type", "age type")),
    "age": (71, 73, ("detail age", "age")),
    "year": (102, 105, ("year", "current data year")),
    "underlying cause": (146, 149, ("ucod", "icd code 10th revision", "icd10 code")),
    "bridged race": (445, 446, ("race",)),
    "Hispanic origin": (484, 486, ("hispanic", "hispanic origin")),
    "single race": (489, 490, ("racer40", "race40", "race recode 40")),
}
_CONDITIONS = 344, 443
_SHORTEST = 486
_RECORD = re.compile(r".{19}[1-4].{44}[01]\d..[MF][1-9]\d{3}.{28}20\d\d")
_TERRITORIES = ("PR", "VI", "GU", "AS", "MP")
_DAMAGED = "The file is damaged, or is not in NCHS's layout. Download it again."


def is_fixed_width(sheet: TextSheet) -> bool:
    with sheet.open() as stream:
        return bool(_RECORD.match(stream.readline()))


def read_fixed_width(sheet: TextSheet) -> RecordSheet:
    return RecordSheet(sheet.name, partial(_open_fixed_width, sheet))


def is_nchs_csv(header: Header) -> bool:
    """Records that were recoded for lifetab may keep NCHS's names, but they name an area."""
    needed = ("resident status", "month", "sex", "age", "year", "underlying cause")
    return all(header.has(*_FIELDS[name][2]) for name in needed) and not header.has(*AREAS)


def read_nchs_csv(header: Header) -> RecordSheet:
    return RecordSheet(header.sheet.name, partial(_open_csv, header))


@contextmanager
def _open_fixed_width(
    sheet: TextSheet, connection: DuckDBPyConnection, scratch: Path
) -> Iterator[Layout]:
    def cut(first: int, last: int) -> str:
        return f"substring(line, {first}, {last - first + 1})"

    columns = {name: cut(first, last) for name, (first, last, _) in _FIELDS.items()}
    columns |= {"conditions": cut(*_CONDITIONS), "length": f"least(strlen(line), {_SHORTEST})"}
    lines = connection.read_csv(
        str(plain_path(sheet, scratch)),
        auto_detect=False,
        header=False,
        delimiter="\x01",
        quotechar="",
        escapechar="",
        strict_mode=False,
        columns={"line": "VARCHAR"},
    )
    lines.filter("line != chr(26)").create_view("lifetab_file")
    with copy_columns(connection, sheet.name, columns) as file:
        file.lookup(_check_length, [len(columns) - 1])
        file.table.stop_if_faulty()
        yield _layout(file)


@contextmanager
def _open_csv(header: Header, connection: DuckDBPyConnection, scratch: Path) -> Iterator[Layout]:
    places = {key: f"c{i}" for i, key in enumerate(header.keys)}
    columns = {
        name: found[0]
        for name, (*_, names) in _FIELDS.items()
        if (found := [places[key] for key in map(column_key, names) if key in places])
    }
    if conditions := [
        c for key, c in places.items() if re.fullmatch(r"record(condition)?\d+", key)
    ]:
        columns["conditions"] = f"concat_ws(' ', {', '.join(conditions)})"
    with open_extract(connection, header, scratch, columns) as file:
        yield _layout(file)


def _layout(file: Extract) -> Layout:
    columns = {name: i for i, name in enumerate(file.table.header)}

    def at(*names: str) -> list[int | None]:
        return [columns.get(name) for name in names]

    # The territories' own file has nobody from a state: those have the code US.
    states = file.lookup(str, at("state")).values
    is_of_territories = {*states} & {*_TERRITORIES} and not {*states} & {
        *areas.POSTAL_CODES.values()
    } - {"US"}
    file.drop(
        (lambda *_: OF_TERRITORIES) if is_of_territories else _reason_to_drop,
        at("resident status", "state"),
    )
    file.lookup(_check_month, at("month"))
    reading = Reading("death records", "NCHS's multiple-cause file: ")
    # Counties by group are millions of cells, which only their populations make worth counting.
    [(has_counties, has_county_groups)] = file.connection.sql(
        "select count(*) > 0 or exists (from raw.births where len(area_key) > 2), "
        "count_if(population_group != 'all') > 0 from raw.population where len(area_key) > 2"
    ).fetchall()
    # One year is on one basis, even where a record has no race.
    single = f"c{columns['single race']}" if "single race" in columns else "null"
    has_single = bool(
        file.connection.sql(f"from lifetab_extract where trim({single}, '0.') != ''")
        .limit(1)
        .fetchall()
    )
    fields: dict[str, Field] = {
        "year": (_year, at("year")),
        "area_key": (partial(_area, bool(has_counties)), at("state", "county")),
        "sex": (_sex, at("sex")),
        "age": (_age, at("unit of age", "age")),
        "population_group": (
            partial(_group, has_single),
            at("year", "Hispanic origin", "single race", "bridged race"),
        ),
        "race_basis": (partial(_basis, has_single), at("year")),
        "code": (values.cause_code, at("underlying cause")),
        "is_provisional": constant(False),
        "is_synthetic": constant(False),
        "is_public": (partial(_is_public, bool(has_counties)), at("year", "state")),
    }
    return Layout(
        file,
        reading,
        fields,
        dates=[("month", columns["month"])],
        contributing=[columns["conditions"]] if "conditions" in columns else [],
        has_whole_states=True,
        has_county_groups=bool(has_county_groups),
    )


def _check_length(length: str) -> None:
    if length != str(_SHORTEST):
        raise BadValue(f"the line is shorter than a record of {FIRST_YEAR} or later. {_DAMAGED}")


def _check_month(text: str) -> None:
    _code("month", text, range(1, 13))


def _code(name: str, text: str, *allowed: range) -> int:
    if not (re.fullmatch(r"\d{1,4}(\.0)?", text, re.A) and any(float(text) in r for r in allowed)):
        raise BadValue(f"the {name} is {quoted(text)}, which is not NCHS's code. {_DAMAGED}")
    return int(float(text))


def _reason_to_drop(status: str, state: str) -> str | None:
    _code("resident status", status, range(1, 5))
    if lives_elsewhere(status):
        return "foreign resident"
    return "resident of a territory" if state in _TERRITORIES else None


def _year(text: str) -> int:
    _code("year", text, range(FIRST_YEAR, 2200))
    return spellings.parse_year(text)


def _area(by_county: bool, state: str, county: str) -> areas.Area:
    """The public files have had no places since 2005."""
    if not state:
        return areas.NATION
    if state not in areas.POSTAL_CODES.values():
        raise BadValue(f"the state is {quoted(state)}, which is no postal code. {_DAMAGED}")
    code = areas.parse_state(state).area_code
    if not (by_county and county):
        return areas.STATES[code]
    number = _code("county", county.removeprefix(state), range(1000))
    return areas.county(f"{code}{number or 999:03}")


def _is_public(by_county: bool, year: str, state: str) -> bool:
    """Only the restricted files have states from 2005 on, or every county before that."""
    return not state or (_year(year) < 2005 and not by_county)


def _sex(text: str) -> str | None:
    if text not in ("M", "F"):
        raise BadValue(f"the sex is {quoted(text)}, which is not NCHS's code. {_DAMAGED}")
    return values.sex(text)


def _age(unit: str, number: str) -> int:
    """NBER keeps the unit as the first of four digits."""
    if not unit:
        unit, number = map(str, divmod(_code("age", number, range(1001, 10_000)), 1000))
    count = _code("age", number, range(136), range(999, 1000))
    kind = _code("unit of age", unit, range(1, 7), range(9, 10))
    if kind == 9 or (kind, count) == (1, 999):
        return values.age_start("")
    return values.age_start(str(min(count, 100) if kind == 1 else 0))


def _basis(has_single: bool, year: str) -> str:
    """Every state has reported race by the 1997 standard only since 2018."""
    return "single" if has_single and year[:4] >= str(SINGLE_RACE_FROM) else "bridged"


def _group(has_single: bool, year: str, origin: str, single: str, bridged: str) -> str | None:
    if not origin or _code("Hispanic origin", origin, range(100, 300), range(996, 1000)) > 299:
        return None
    if origin.startswith("2"):
        return "hispanic"
    if _basis(has_single, year) == "single":
        code = _code("race", single or "0", range(41), range(99, 100))
        lasts = {
            0: "",
            1: "white",
            2: "black",
            3: "aian",
            10: "asian",
            14: "nhopi",
            40: "multiracial",
        }
    elif bridged:
        code = _code("race", bridged, range(100))
        lasts = {0: "", 1: "white", 2: "black", 3: "aian", 78: "api"}
    else:
        return None
    race = next((race for last, race in lasts.items() if code <= last), "")
    return f"nh_{race}" if race else None
