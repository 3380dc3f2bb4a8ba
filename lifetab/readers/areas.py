"""Areas: the nation, states, counties and the user's own."""

import difflib
import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from lifetab.readers.county_names import NAME_OF_CODE, codes_named
from lifetab.readers.spellings import NOT_STATED, parse_label
from lifetab.readers.table import BadValue, quoted, words
from lifetab.seeds import read_seed

_OWN_AREA = "If it is an area of your own, add a column area_type that says custom."
_NO_VALUE = re.compile(r"n/?a|nan|null|-?inf(inity)?|#(n/a|[a-z/0]+[!?])", re.IGNORECASE)
_TYPES = {"": "", "nation": "nation", "national": "nation", "country": "nation"} | {
    name: name for name in ("state", "county", "custom")
}
_TYPES |= dict.fromkeys(["tract", "census tract", "block group"], "custom")
# The Census Bureau's GEO_ID of the nation, a state, a county, a tract or a block group.
_GEO_ID = re.compile(r"0100000US|(?:040|050|140|150)0000US(\d{2}|\d{5}|\d{11,12})", re.I | re.A)


class NoSuchCounty(BadValue):
    """A code or name that no county of its state has."""


class Area(NamedTuple):
    """A row of raw.areas. A county's name is empty until some file gives it."""

    area_key: str
    area_code: str
    area_name: str
    area_type: str
    parent_area_key: str | None


NATION = Area("00", "00", "United States", "nation", None)
_SEED = read_seed("states")
POSTAL_CODES = {row["area_code"]: row["postal_code"] for row in _SEED}
STATES = {
    row["area_code"]: Area(row["area_code"], row["area_code"], row["area_name"], "state", "00")
    for row in _SEED
}
_BY_NAME = {words(state.area_name): state for state in [*STATES.values(), NATION]}
_BY_SPELLING = {
    **_BY_NAME,
    **{postal.lower(): STATES[code] for code, postal in POSTAL_CODES.items()},
    **dict.fromkeys(["us", "usa", "u s", "u s a", "united states of america", "nation"], NATION),
    **dict.fromkeys(["national", "the united states"], NATION),
    **dict.fromkeys(["d c", "washington dc", "washington d c", "dist of columbia"], STATES["11"]),
}


def named_area(text: str) -> Area | None:
    """The state or nation with this name or postal code."""
    return _BY_SPELLING.get(words(text)) if re.fullmatch(r"[A-Za-z\s.,_]+", text) else None


def custom_area(name: str, parent: str | None = None) -> Area:
    name = parse_label(name)
    return Area(f"custom:{name}", name, name, "custom", parent)


def county(code: str, name: str = "") -> Area:
    return Area(code, code, parse_label(name), "county", code[:2])


def unknown_county(state_code: str) -> Area:
    """The place of deaths in a state whose county is not known."""
    return county(f"{state_code}999")


def with_name(area: Area) -> Area:
    """A county that no file names has its Census name, or else is called by its code."""
    if area.area_type == "county" and area.area_key == unknown_county(area.area_key[:2]).area_key:
        return area._replace(area_name=f"Unknown county, {POSTAL_CODES[area.area_key[:2]]}")
    if area.area_name:
        return area
    name = NAME_OF_CODE.get(area.area_code, f"County {area.area_code}")
    return area._replace(area_name=f"{name}, {POSTAL_CODES[area.area_code[:2]]}")


def fips_area(text: str) -> Area | None:
    """The area with this FIPS code, which may have lost its leading zero."""
    digits = _digits(text)
    if digits is None or len(digits) in (3, *range(6, 99)):
        return None
    code = digits.zfill(2 if len(digits) <= 2 else 5)
    if code.strip("0") == "":
        return NATION
    if code[:2] not in STATES:
        raise BadValue(f"{quoted(text)} is not the FIPS code of a state or county. {_OWN_AREA}")
    return STATES[code[:2]] if code[2:] in ("", "000") else county(code)


def _tract(text: str) -> Area | None:
    """The tract or block group with this GEOID, which may have lost its leading zero."""
    if re.fullmatch(r"\d([.,]\d{1,9})?E\+(09|10|11)", text, re.I):
        raise BadValue(
            f"the area is {quoted(text)}: a spreadsheet has rounded its code. Save the file again "
            "from its source, with that column as text."
        )
    digits = _digits(text) or ""
    for code in (digits, f"0{digits}"):
        if len(code) in (11, 12) and code[:5] in NAME_OF_CODE:
            return custom_area(code, code[:5])
    return None


def _digits(text: str) -> str | None:
    """The digits of a code that a spreadsheet may have formatted as a number."""
    text = re.sub(r"^(\d\d?)[,. '\u2019](\d{3})$", r"\1\2", unicodedata.normalize("NFKC", text))
    found = re.fullmatch(r"'?(\d{1,20})(?:[.,]0{1,2})?", text, re.A)
    return found[1] if found else None


@lru_cache(maxsize=2**14)
def parse_area(text: str, area_type: str = "", parent: str = "", name: str = "") -> Area:
    """An area of the plain layout, from its `area`, `area_type`, `parent_area` and name."""
    if not text or (_NO_VALUE.fullmatch(text) and words(area_type) != "custom"):
        raise BadValue(
            f"the area is {quoted(text) if text else 'blank'}. Name it on every row; write US for "
            "the nation."
        )
    if words(area_type) not in _TYPES:
        raise BadValue(
            f"the area_type is {quoted(area_type)}. Write nation, state, county or custom."
        )
    wanted = _TYPES[words(area_type)]
    if geo_id := _GEO_ID.fullmatch(text):
        text = geo_id[1] or NATION.area_code
    parent_key = _parent_key(parent) if parent else None
    area = None if wanted == "custom" else named_area(text) or fips_area(text)
    if area is None and wanted != "custom":
        # Los Angeles alone may be the city, so the name or the area_type must say county.
        state_code = parent_key if parent_key in STATES else None
        area = _named_county(text, state_code, needs_kind=wanted != "county")
    if area is None and wanted != "custom" and (meant := _near_miss(words(text))):
        raise BadValue(
            f"the area {quoted(text)} is close to {meant.area_name}. Correct its spelling. "
            + _OWN_AREA
        )
    if wanted not in ("", "custom") and (area is None or area.area_type != wanted):
        raise BadValue(
            f"{quoted(text)} is not a {wanted}. Name a state by FIPS code, postal code or name, "
            "and a county by its five-digit FIPS code or like Cache County, UT. " + _OWN_AREA
        )
    if area is None:
        area = _tract(text) or custom_area(text)
        if parent_key and not (area.parent_area_key and parent_key in ("00", area.area_code[:2])):
            area = area._replace(parent_area_key=parent_key)
    elif parent_key not in (None, area.parent_area_key, NATION.area_key):
        raise BadValue(
            f"{quoted(text)} reads as a {area.area_type}, which does not lie in "
            f"{quoted(parent)}. {_OWN_AREA}"
        )
    if name and area.area_type in ("county", "custom"):
        return area._replace(area_name=parse_label(name))
    return area


def parse_state(text: str) -> Area:
    """A state or the nation, from a column that can hold nothing else."""
    area = parse_area(text)
    return area if area == NATION else parse_area(text, "state")


def parse_county(text: str, state: str = "", name: str = "", area_type: str = "") -> Area:
    """An area from a column of counties, which may need the state beside it. A name that no
    county of the state has is an area of the user's own."""
    if not text:
        return parse_area(state)
    digits = _digits(text)
    if digits and len(digits) > 3:
        return parse_area(text, "", state, name)
    if digits and not state:
        raise BadValue(f"the county is {quoted(text)}. Write its five-digit FIPS code.")
    code = parse_area(state, "state").area_code if state else None
    if code and digits:
        return parse_area(code + digits.zfill(3), "", "", name)
    if code and _is_unknown(text):
        return unknown_county(code)
    if words(area_type) != "custom" and (found := _named_county(text, code)):
        return found
    return custom_area(f"{text}, {POSTAL_CODES[code]}", code) if code else custom_area(text)


def county_of(state_text: str, county_text: str) -> Area:
    """A county from its code or name. The state may be blank if the county's text gives it.

    A county that is blank, unknown, 000 or 999 is the state's `unknown_county`. Raises
    NoSuchCounty for one that the state does not have, and BadValue for any other fault.
    """
    digits = _digits(county_text)
    if not county_text or (digits and not int(digits)):
        return unknown_county(parse_area(state_text, "state").area_code)
    area = parse_county(county_text, state_text)
    if area.area_type == "state" or (area.area_type == "county" and area.area_key[2:] == "999"):
        return unknown_county(area.area_key[:2])
    if area.area_key in NAME_OF_CODE:
        return area
    if not (state_text or digits):
        raise BadValue(f"the county {quoted(county_text)} has no state. Give its state too.")
    where = parse_area(state_text).area_name if state_text else "any state"
    raise NoSuchCounty(
        f"{quoted(county_text)} is not a county of {where}. Write its name or its FIPS code."
    )


def _is_unknown(county_name: str) -> bool:
    return words(county_name).removesuffix(" county") in NOT_STATED


def _named_county(text: str, state_code: str | None, needs_kind: bool = False) -> Area | None:
    """The county of this name, in the state that is given or that follows it after a comma."""
    name, _, ending = text.rpartition(",")
    state = named_area(ending.strip()) if name else None
    if state is None or state == NATION:
        name = text
    codes = codes_named(state.area_code if state else state_code or "", name, needs_kind)
    if not codes:
        return None
    if state_code not in (None, codes[0][:2]):
        raise BadValue(f"{quoted(text)} does not lie in the state beside it. Correct one of them.")
    if len(codes) > 1:
        choices = " or ".join(f"{NAME_OF_CODE[code]} ({code})" for code in codes)
        raise BadValue(f"{quoted(text)} may be {choices}. Write which, by that name or code.")
    return county(codes[0])


@cache
def _parent_key(text: str) -> str:
    return parse_area(text).area_key


def _near_miss(name: str) -> Area | None:
    """The state whose name is a slip of the keyboard away."""
    if len(name) < 3 or re.search(r"\d\d| \d", name):
        return None
    for known, area in _BY_NAME.items():
        if name == re.sub(r"^(\w)\w+ ", r"\1 ", known):
            return area
        if len(known) == len(name):
            slips = sum(a != b for a, b in zip(known, name, strict=True))
            if slips == 1 or (slips == 2 and sorted(known) == sorted(name)):
                return area
    close = difflib.get_close_matches(name, _BY_NAME, n=1, cutoff=0.85)
    return _BY_NAME[close[0]] if close else None
