"""lifetab.yml, which describes the user's own extracts of death records, and scenarios."""

import datetime
import difflib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import PurePosixPath
from typing import Any

import yaml

from lifetab.errors import InputError
from lifetab.readers import areas, scenarios
from lifetab.readers.folder import Source
from lifetab.readers.spellings import parse_date
from lifetab.readers.table import BadValue, quoted

NAMES = ("lifetab.yml", "lifetab.yaml")
UNKNOWN = "unknown"
UNITS = ("years", "months", "weeks", "days", "hours", "minutes")
AGE_UNIT = ".*age.*(type|unit|code)s?"
"""The key of a column that looks like the unit of age."""
MEANINGS = {
    "sex": ("male", "female"),
    "hispanic": ("yes", "no"),
    "race": ("white", "black", "aian", "asian", "nhopi", "api", "multiracial", "other"),
}
# field: what it may have besides `column` and `values`.
_FIELDS = {
    **dict.fromkeys(("id", "year", "month", "state", "county", "area", "icd10"), ()),
    **dict.fromkeys((*MEANINGS, "population_group"), ()),
    **dict.fromkeys(("date_of_death", "date_of_birth"), ("format",)),
    "age": ("unit", "units"),
}
_FLAGS = ("is_provisional", "is_synthetic", "is_public")
_OPTIONS = ("contributing", "residents_of", "race_basis", *_FLAGS, "as_of")
_NEEDS = (
    ("files", "database"),
    ("date_of_death", "year"),
    ("age", "date_of_birth"),
    ("sex",),
    ("state", "county", "area", "residents_of"),
)


@dataclass(frozen=True)
class Column:
    name: str
    values: Mapping[str, str] = field(default_factory=dict)
    """Meanings, by `code_key`."""
    format: str = ""


@dataclass
class Description:
    """One entry under `extracts`."""

    place: str
    """Where it stands, for messages."""
    folder: PurePosixPath
    patterns: list[str]
    table: str | None
    columns: dict[str, Column]
    contributing: list[str]
    residents_of: list[areas.Area]
    race_basis: str | None
    is_provisional: bool
    is_synthetic: bool
    is_public: bool
    as_of: datetime.date | None

    def matches(self, name: str) -> bool:
        """A pattern may name a file in any subfolder, or the archive that holds it."""
        path = PurePosixPath(name)
        if not path.is_relative_to(self.folder):
            return False
        own = path.relative_to(self.folder)
        names = {str(own), own.name, *(str(p) for p in own.parents if p.suffix)}
        return any(fnmatchcase(name, pattern) for name in names for pattern in self.patterns)


def code_key(text: str) -> str:
    """Codes agree whatever their case, leading zeros or a spreadsheet's `.0`."""
    text = text.strip().casefold()
    digits = text.removesuffix(".0")
    return digits.lstrip("0") or "0" if digits.isascii() and digits.isdigit() else text


def is_mapping(source: Source) -> bool:
    return PurePosixPath(source.name).name.lower() in NAMES


def read_mapping(source: Source) -> list[Description]:
    folder = PurePosixPath(source.name).parent
    return [_describe(entry, place, folder) for place, entry in _entries(source, "extract")]


def read_scenarios(source: Source) -> list[dict[str, Any]]:
    rows: dict[str, dict[str, Any]] = {}
    for place, entry in _entries(source, "scenario"):
        given = _keys(entry, scenarios.KEYS, place)
        row = scenarios.scenario_row(
            {k: _text(x, f"{place}, {k}") for k, x in given.items()}, place
        )
        if rows.setdefault(row["scenario"], row) is not row:
            raise InputError(f"{place}: another is called {quoted(row['scenario'])}. Rename one.")
    return [*rows.values()]


def _entries(source: Source, kind: str) -> list[tuple[str, object]]:
    """Each extract or scenario, after where it stands."""
    try:
        content = yaml.load(source.path.read_bytes(), _TextLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", None)
        raise InputError(
            f"{source.name}{f', line {mark.line + 1}' if mark else ''}: this is not YAML that "
            f"lifetab can read ({problem or 'it is not text'}). Check its indents and brackets, "
            "and put patterns and formats in quotes."
        ) from None
    lists = _keys(content, ["extracts", "scenarios"], source.name)
    for name, entries in (lists or {"extracts": None}).items():
        if not (isinstance(entries, list) and entries):
            raise InputError(f"{source.name}: list each {name[:-1]} under `{name}:`, after a dash.")
    return [(f"{source.name}, {kind} {i}", e) for i, e in enumerate(lists.get(f"{kind}s", []), 1)]


class _TextLoader(yaml.BaseLoader):
    """Keeps 01 and NO as they are written, and refuses a key that would replace another."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if (text := code_key(str(key.value))) in seen:
                raise yaml.MarkedYAMLError(
                    problem=f"{text} is repeated", problem_mark=key.start_mark
                )
            seen.add(text)
        return super().construct_mapping(node, deep)


def _describe(entry: object, place: str, folder: PurePosixPath) -> Description:
    keys = _keys(entry, ["files", "database", "table", *_FIELDS, *_OPTIONS], place)
    # A database may be named under `files` too.
    if isinstance(keys.get("files"), dict):
        keys |= _keys(keys.pop("files"), ["database", "table"], f"{place}, files")
    for choices in _NEEDS:
        if not keys.keys() & set(choices):
            raise InputError(f"{place}: there is no {' or '.join(choices)}. Add one.")
    for key, other in (("database", "table"), ("table", "database"), ("race", "hispanic")):
        if key in keys and other not in keys:
            raise InputError(f"{place}: {key} needs {other} beside it. Add that, or remove {key}.")
    for key, other in (("files", "database"), ("hispanic", "population_group"), ("area", "county")):
        if key in keys and other in keys:
            raise InputError(f"{place}: there are both {key} and {other}. Keep one.")
    if "date_of_birth" in keys and "date_of_death" not in keys:
        raise InputError(f"{place}: date_of_birth needs date_of_death beside it. Add that.")

    def choice(key: str, *allowed: str) -> str | None:
        return _one_of(keys[key], allowed, f"{place}, {key}") if key in keys else None

    def texts(key: str) -> list[str]:
        given = keys.get(key, [])
        return [
            _text(x, f"{place}, {key}") for x in (given if isinstance(given, list) else [given])
        ]

    columns: dict[str, Column] = {}
    for name in keys.keys() & _FIELDS.keys():
        columns |= _columns(name, keys[name], f"{place}, {name}")
    try:
        homes = [areas.parse_area(text) for text in texts("residents_of")]
    except BadValue as error:
        raise InputError(f"{place}, residents_of: {error}") from None
    if any(home.area_type not in ("state", "county") for home in homes):
        raise InputError(f"{place}, residents_of: name states, or counties by their FIPS codes.")
    try:
        as_of = parse_date(_text(keys["as_of"], f"{place}, as_of")) if "as_of" in keys else None
    except BadValue as error:
        raise InputError(f"{place}, as_of: {error}") from None
    is_by_county = any(home.area_type == "county" for home in homes)
    if is_by_county and "state" in columns and not columns.keys() & {"county", "area"}:
        raise InputError(f"{place}: residents_of names a county, but there is no county. Add one.")
    return Description(
        place,
        folder,
        [name.removeprefix("./") for name in texts("files") or texts("database")[:1]],
        _text(keys["table"], f"{place}, table") if "table" in keys else None,
        dict(sorted(columns.items())),
        texts("contributing"),
        homes,
        choice("race_basis", "single", "bridged"),
        choice("is_provisional", "true", "false") == "true",
        choice("is_synthetic", "true", "false") == "true",
        choice("is_public", "true", "false") == "true",
        as_of,
    )


def _columns(name: str, given: object, place: str) -> dict[str, Column]:
    if not isinstance(given, dict):
        return {name: Column(_text(given, place))}
    keys = _keys(given, ["column", "values", *_FIELDS[name]], place)
    meanings = _meanings(keys.get("values", {}), MEANINGS.get(name), f"{place}, values")
    form = _text(keys["format"], f"{place}, format") if "format" in keys else ""
    if name == "date_of_birth" and "%y" in form:
        raise InputError(f"{place}: a two-digit year cannot tell age 0 from 100. Map the age.")
    found = {name: Column(_text(keys.get("column"), f"{place}, column"), meanings, form)}
    if "unit" in keys:
        units = _meanings(keys.get("units", {}), UNITS, f"{place}, units")
        found["unit"] = Column(_text(keys["unit"], f"{place}, unit"), units)
    elif "units" in keys:
        raise InputError(f"{place}: units needs unit beside it, to name their column. Add that.")
    return found


def _meanings(given: object, allowed: Collection[str] | None, place: str) -> dict[str, str]:
    if not isinstance(given, dict):
        raise InputError(f"{place}: give each code with its meaning, like {{1: male, 2: female}}.")
    if allowed is None:
        return {code_key(code): _text(text, place) for code, text in given.items()}
    return {code_key(c): _one_of(text, [*allowed, UNKNOWN], place) for c, text in given.items()}


def _keys(given: object, allowed: Collection[str], place: str) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise InputError(f"{place}: write keys with their values here, from {', '.join(allowed)}.")
    for key in given:
        if key not in allowed:
            close = difflib.get_close_matches(key.lower(), allowed, n=1)
            cure = f"Did you mean {close[0]}?" if close else f"Use {', '.join(allowed)}."
            raise InputError(f"{place}: the key {quoted(key)} is unknown. {cure}")
    return dict(given)


def _one_of(given: object, allowed: Collection[str], place: str) -> str:
    text = _text(given, place).lower()
    text = {"true": "yes", "false": "no"}.get(text, text) if "yes" in allowed else text
    if text not in allowed:
        raise InputError(f"{place}: {quoted(text)} is unknown. Write {', '.join(allowed)}.")
    return text


def _text(given: object, place: str) -> str:
    if not (isinstance(given, str) and given.strip()):
        raise InputError(f"{place}: write one name or value here.")
    return given.strip()
