"""A first lifetab.yml for a line list in no known layout. It is only ever printed."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from duckdb import DuckDBPyConnection

from lifetab.errors import InputError
from lifetab.readers.folder import Source
from lifetab.readers.header import Header, possible_headers
from lifetab.readers.records import recoding
from lifetab.readers.records.file import open_records
from lifetab.readers.records.mapping import AGE_UNIT, MEANINGS, UNITS, Column, code_key
from lifetab.readers.sheets import open_sheets
from lifetab.readers.table import BadValue, cell_text

# field: the names of its column, as keys. Residence comes before any other place.
_NAMES = {
    "id": ["sfn|fileno|.*statefile.*|.*cert(ificate)?(no|num|number|id)?|(record|death|case)?id"],
    "date_of_death": ["dod|.*(deathdate|dateofdeath|deathdt|dthdate|dtdeath|datedied).*"],
    "year": ["(dod|death|data)?(year|yr)(ofdeath)?"],
    "month": ["(dod|death)?(month|mo)(ofdeath)?"],
    "date_of_birth": ["dob|.*(birthdate|dateofbirth|birthdt).*"],
    "unit": [AGE_UNIT],
    "age": ["(dec.*)?age(years|yrs|atdeath|num|number)?"],
    "sex": [".*(sex|gender)(code|cd)?"],
    "state": ["statec|staters|.*res.*state.*|state.*res.*", "state(code|fips|abbr)?"],
    "county": ["countyc|countyrs|.*res.*(county|cnty).*|(county|cnty).*res.*", "county.*|cnty"],
    "hispanic": ["(dec.*)?(hisp|ethnic).*"],
    "race": ["(dec.*)?race(code|cd)?"],
    "icd10": ["acme.*|ucod|.*underlying.*", ".*icd.*|cod|cause"],
}
_MOST_CODES = 8


def draft(connection: DuckDBPyConnection, sources: list[Source], scratch: Path) -> list[str]:
    """The lines under `extracts`: an entry for each layout among the files that are line lists."""
    layouts: dict[tuple[str, ...], tuple[list[str], list[str]]] = {}
    for source in sources:
        with suppress(InputError, OSError, StopIteration):
            header = next(filter(_is_line_list, _headers(source)))
            if (key := tuple(header.keys)) not in layouts:
                with open_records(connection, header, scratch):
                    layouts[key] = [], list(_entry(connection, header, _guess_columns(header)))
            layouts[key][0].append(source.name.replace("[", "[[]"))
    return [
        line
        for names, lines in layouts.values()
        for line in (f"  - files: {json.dumps(names if names[1:] else names[0])}", *lines)
    ]


def _headers(source: Source) -> Iterator[Header]:
    return (header for sheet in open_sheets(source) for header in possible_headers(sheet))


def _is_line_list(header: Header) -> bool:
    found = _guess_columns(header)
    has_age = bool(found.keys() & {"age", "date_of_birth"})
    return "sex" in found and has_age and not header.has("deaths", "population")


def _guess_columns(header: Header) -> dict[str, int]:
    found: dict[str, int] = {}
    for field, forms in _NAMES.items():
        free = [(i, key) for i, key in enumerate(header.keys) if i not in found.values()]
        if matches := [i for form in forms for i, key in free if re.fullmatch(form, key)]:
            found[field] = matches[0]
    needless = {"date_of_death": ("year", "month"), "age": ("date_of_birth",)}
    for field in needless.keys() & found.keys():
        found = {name: i for name, i in found.items() if name not in needless[field]}
    return found


def _entry(connection: DuckDBPyConnection, header: Header, found: dict[str, int]) -> Iterator[str]:
    def codes(field: str, most: int = _MOST_CODES) -> list[str]:
        """The short values of a column, the commonest first."""
        query = f"select c{found[field]} from lifetab_file group by 1 order by count(*) desc, 1"
        texts = (cell_text(text) for (text,) in connection.sql(query).limit(most).fetchall())
        return [text for text in texts if len(text) <= 2 and not recoding.is_unknown(text)]

    def table(field: str, texts: list[str], meanings: tuple[str, ...]) -> str:
        unread = [text for text in texts if not _is_plain(field, text)]
        guesses = zip(unread, [*meanings, *["unknown"] * _MOST_CODES], strict=False)
        by_letter = {meaning[0]: meaning for meaning in reversed(meanings)}
        pairs = ((code, by_letter.get(code[0].lower(), meaning)) for code, meaning in guesses)
        return "{" + ", ".join(f"{_quoted(code)}: {meaning}" for code, meaning in pairs) + "}"

    for field, position in found.items():
        value, note = _quoted(header.names[position]), "guess"
        if field == "sex":
            meanings = table("sex", sorted(codes("sex"), key=code_key), ("male", "female"))
            if meanings != "{}":
                value, note = f"{{column: {value}, values: {meanings}}}", "guess: check the codes"
        elif field == "age" and "unit" in found:
            commonest, *others = codes("unit") or ["1"]
            guesses = tuple(unit for unit in UNITS if unit != "weeks")
            units = table("unit", [commonest, *sorted(others, key=code_key)], guesses)
            unit = _quoted(header.names[found["unit"]])
            value = f"{{column: {value}, unit: {unit}, units: {units}}}"
            note = "guess: check the codes"
        elif field in ("state", "county"):
            note = "guess: it must be of residence"
        if field in ("hispanic", "race"):
            choices = ", ".join(MEANINGS[field])
            yield f"    # {field}: {{column: {value}, values: {{}}}}  # map to {choices}"
        elif field != "unit":
            yield f"    {field}: {value}  # {note}"
    if not found.keys() & {"date_of_death", "year"}:
        yield "    # date_of_death: name its column"
    if "state" in found and (commonest_state := codes("state", 1)):
        yield f"    residents_of: {_quoted(commonest_state[0])}  # guess: others are dropped"
    else:
        yield "    # residents_of: name the state"


def _is_plain(field: str, text: str) -> bool:
    try:
        recoding.coded(field, Column(""), text)
    except BadValue:
        return False
    return True


def _quoted(text: str) -> str:
    return text if re.fullmatch(r"\w+", text, re.A) else json.dumps(text)
