"""The usual spellings of years, ages, sexes, population groups and yes or no."""

import datetime
import re
import unicodedata

from lifetab.readers.raw import AGE_NOT_STATED, ALL_AGES, OPEN_END
from lifetab.readers.table import BadValue, quoted, words

Interval = tuple[int, int]

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
NOT_STATED = {"unknown", "unk", "not stated", "ns", "unknown or not stated", "unstated", "missing"}
NO_VALUE = NOT_STATED | {"", "u", "na", "n a", "null"}
_OLDEST = 130
_DASHES = str.maketrans("\u2010\u2011\u2012\u2013\u2014\u2212_\u00a0", "------- ")
_OPEN_AGE = re.compile(
    r"(\d{1,3}) ?(?:\+|plus|-plus|(?:and|or|&) (?:over|older|above|up|more))"
    r"|(?:>=|\u2265) ?(\d{1,3})"
)
# Age groups that a spreadsheet takes for a month and a day, or a month and a year.
_DATE_LIKE_GROUPS = {(1, 4), (5, 9), (10, 14), (5, 14), (1, 9), (1, 14), (10, 19)}

_SEXES = {
    **dict.fromkeys(["male", "males", "m", "men", "man"], "male"),
    **dict.fromkeys(["female", "females", "f", "women", "woman"], "female"),
    **dict.fromkeys(["total", "t", "both", "both sexes", "b", "all", "all sexes"], "total"),
    **dict.fromkeys(["persons", "all persons", "total population"], "total"),
}
_TOTAL_GROUP = {"", "all", "total", "all races", "all groups", "all races and origins", "overall"}
_RACES = {
    "white": "white",
    "black": "black",
    "black or african american": "black",
    "african american": "black",
    "asian": "asian",
    "aian": "aian",
    "ai an": "aian",
    "american indian or alaska native": "aian",
    "american indian and alaska native": "aian",
    "american indian alaska native": "aian",
    "asian or pacific islander": "api",
    "api": "api",
    "native hawaiian or other pacific islander": "nhopi",
    "nhopi": "nhopi",
    "more than one race": "multiracial",
    "multiracial": "multiracial",
}
_FLAGS = {
    **dict.fromkeys(["true", "t", "yes", "y", "1"], True),
    **dict.fromkeys(["false", "f", "no", "n", "0", ""], False),
}


def parse_period(text: str) -> Interval:
    """The first and last year of `2020` or `2019-2023`."""
    plain = re.sub(r"^([12])[,. '](\d{3})$", r"\1\2", text.translate(_DASHES))
    found = re.fullmatch(r"(\d{4})(?:[.,]0+)?(?: ?(?:-|to) ?(\d{4}))?", plain, re.A | re.I)
    if found:
        first, last = int(found[1]), int(found[2] or found[1])
        if 1900 <= first <= last <= 2100:
            return first, last
    raise BadValue(
        f"the year is {quoted(text)}. Write a year like 2020, or 2019-2023 for pooled counts."
    )


def parse_year(text: str) -> int:
    first, last = parse_period(text)
    if first != last:
        raise BadValue(f"{quoted(text)} is several years. Write one year here, like 2020.")
    return first


def full_year(year: int) -> int:
    """A year of two digits lies from 1968, the first year of NCHS's death files."""
    return year if year > 99 else year + (1900 if year > 67 else 2000)


def month_number(name: str) -> int:
    """The number of a month's lower-case name or abbreviation; 0 for any other text."""
    return _MONTHS.index(name[:3]) + 1 if name[:3] in _MONTHS else 0


def parse_age(text: str) -> Interval:
    """An age or age group as a half-open interval."""
    if words(text) in NOT_STATED | {"age not stated", "age unknown", "unknown age"}:
        return AGE_NOT_STATED
    if words(text) in ("all", "all ages", "total"):
        return ALL_AGES
    plain = text.casefold().translate(_DASHES)
    plain = " ".join(
        re.sub(r"^'|^age[sd]?\b|(?<![a-z])(years?|yrs?|y)\b( old| of age)?", " ", plain).split()
    )
    interval = _written_age(plain) or _age_from_date(plain)
    if interval and 0 <= interval[0] < interval[1] and interval[0] <= _OLDEST:
        # No one outlives 85-130 or 85-999, so such a group is open.
        is_open = interval[1] > 120 and interval[1] - interval[0] > 10
        return interval[0], OPEN_END if is_open else interval[1]
    raise BadValue(f"the age is {quoted(text)}. Write an age like 0, 1-4, 85+, unknown or all.")


def _written_age(text: str) -> Interval | None:
    if found := re.fullmatch(r"(\d{1,3})(?:[.,]0+)?", text):
        return int(found[1]), int(found[1]) + 1
    if found := re.fullmatch(r"(\d{1,3}) ?(?:--?|to|through) ?(\d{1,3})", text):
        return int(found[1]), int(found[2]) + 1
    if found := re.fullmatch(r"(?:<|under|less than) ?(\d{1,2})", text):
        return 0, int(found[1])
    if found := _OPEN_AGE.fullmatch(text):
        return int(found[1] or found[2]), OPEN_END
    return None


def _age_from_date(text: str) -> Interval | None:
    """Recover 1-4 from 4-Jan, 1-Apr, 1/4/2024 or 2024-01-04, and 10-14 from Oct-14."""
    parts = re.split(r"[-/. ]+", re.sub(r"[ t]0?0:00(:00)?$", "", text))
    has_month = any(map(month_number, parts))
    if not all(month_number(part) or re.fullmatch(r"\d{1,4}", part) for part in parts):
        return None
    numbers = [month_number(part) or int(part) for part in parts]
    if len(numbers) == 3:
        year = numbers.pop(0 if numbers[0] > 31 else 2) % 100
        pairs = [(min(numbers), max(numbers))]
        if min(numbers) == 1:
            pairs.append((max(numbers), year))
    elif len(numbers) == 2 and has_month:
        pairs = [(min(numbers), max(numbers) % 100)]
    else:
        return None
    return next(((a, b + 1) for a, b in pairs if (a, b) in _DATE_LIKE_GROUPS), None)


def age_text(age: int, age_end: int) -> str:
    """An interval as people write it."""
    if age < 0:
        return "all ages" if age_end > 0 else "age not stated"
    if age_end == OPEN_END:
        return f"ages {age}+"
    return f"age {age}" if age_end == age + 1 else f"ages {age}-{age_end - 1}"


def period_text(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}-{last}"


def parse_sex(text: str) -> str:
    if not text:
        return "total"
    if words(text) not in _SEXES:
        raise BadValue(
            f"the sex is {quoted(text)}. Write male, female or total; number codes differ from "
            "one source to the next."
        )
    return _SEXES[words(text)]


def race_of(text: str) -> str | None:
    """The short name of a race, if the text names one."""
    return _RACES.get(" ".join(re.sub(r"\b(alone|only|single race)\b", "", words(text)).split()))


def parse_group(text: str) -> str:
    """One of the standard groups, however it is spelled; any other label as it is."""
    plain = words(text)
    if plain in _TOTAL_GROUP and (plain or not text):
        return "all"
    if plain in ("hispanic", "hispanic or latino", "hispanic latino", "latino", "hisp"):
        return "hispanic"
    rest, found = re.subn(r"\b(nh|non ?hispanic|not hispanic)( or latino)?\b", "", plain)
    race = race_of(rest)
    return f"nh_{race}" if found and race else parse_label(text)


def parse_race_basis(text: str) -> str | None:
    basis = re.sub(r" race$", "", words(text))
    if basis not in ("", "single", "bridged"):
        raise BadValue(f"the race_basis is {quoted(text)}. Write single, bridged or nothing.")
    return basis or None


def parse_label(text: str) -> str:
    """A name of the user's own, with its spaces made regular."""
    label = " ".join(unicodedata.normalize("NFC", text).split())
    if len(label) > 250 or re.search(r"[\x00-\x08\n-\x1f\x7f-\x9f]", text):
        raise BadValue(
            f"{quoted(text)} is over 250 characters, or holds a line break or control character. "
            "Shorten it, and look for a stray quotation mark."
        )
    return label


def parse_name(text: str) -> str:
    if not text:
        raise BadValue("a name is blank. Give one on every row.")
    return parse_label(text)


def parse_flag(text: str) -> bool:
    plain = re.sub(r"\.0+$", "", text.casefold())
    if plain not in _FLAGS:
        raise BadValue(f"{quoted(text)} is neither true nor false. Write one of them.")
    return _FLAGS[plain]


def parse_date(text: str) -> datetime.date | None:
    try:
        return datetime.date.fromisoformat(text[:10]) if text else None
    except ValueError:
        raise BadValue(f"{quoted(text)} is not a date. Write it like 2024-01-31.") from None
