"""Causes of death: ICD-10 codes, the two lists made of the 113 causes, and sets of codes."""

import itertools
import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from lifetab.readers.table import BadValue, quoted, words
from lifetab.seeds import read_seed

RANKABLE = "rankable"
DETAILED = "detailed"
CUSTOM = "custom"
UNKNOWN = "Unknown cause"
"""The set of deaths with the code of a pending case, R99, or with none."""
Codes = frozenset[int]  # four-character codes, numbered in order: A00.0 is 0 and Z99.9 is 25,999

_CODE = r"\*?([A-Z])(\d\d)(?:\.?(\d)[0-9A-Z]{0,3})?"
_RANGE = re.compile(rf"{_CODE}(?:-{_CODE})?", re.A)
_ALL_CAUSES = re.compile(r"(all|total)( (all|causes?|deaths?|of|total|combined))*")
# Where a list divides a category, the fourth character that most of its deaths have.
_USUAL_CODES = {"U07": 1, "I25": 1, "V09": 2, "V19": 4, "V87": 7, "V88": 7, "V89": 2}


def parse_codes(text: str) -> Codes:
    """The codes in a list like `X40-X44, Y35.0`. A three-character code holds all ten below it."""
    codes: set[int] = set()
    plain = re.sub(r"\s*[-\u2013]\s*", "-", text.upper())
    for each in re.split(r"[\s,;]+", plain.strip(" ,;")):
        found = _RANGE.fullmatch(each)
        span = range(0)
        if found:
            first, last = found.groups()[:3], found.groups()[3:] if found[4] else found.groups()[:3]
            span = range(_number(first, 0), _number(last, 9) + 1)
        if not span:
            raise BadValue(f"{quoted(text)} is not ICD-10. Write codes like I21.9 or X40-X44.")
        codes.update(span)
    return frozenset(codes)


def one_code(text: str) -> int:
    """A code with no fourth character counts as its category's usual one, or else as .9."""
    codes = parse_codes(text)
    if len(codes) not in (1, 10) or re.search(r"[-,;]", text):
        raise BadValue(f"{quoted(text)} is several codes. Give the underlying cause alone.")
    return min(codes) + (len(codes) > 1) * _USUAL_CODES.get(text.upper().strip("* "), 9)


def are_cut_short(columns: Iterable[Iterable[object]]) -> bool:
    """Whether most of these distinct codes lack a fourth character that a list needs."""
    texts = {str(text).upper().strip("* ") for column in columns for text in column}
    divided = [len(text) == 3 for text in texts if text[:3] in _USUAL_CODES]
    return sum(divided) > len(divided) / 2


def _number(parts: Sequence[str], default: int) -> int:
    letter, category, digit = parts
    return (ord(letter) - ord("A")) * 1000 + int(category) * 10 + int(digit or default)


class ListedCause(NamedTuple):
    """A row of the 113-cause list. Those of one `cause_list` exclude each other."""

    cause_list: str
    name: str
    codes: Codes


@cache
def listed_causes() -> dict[int, ListedCause]:
    """The rankable causes and the finer ones, by their number in the 113-cause list."""
    return {
        int(row["list_number"]): ListedCause(
            row["cause_list"], row["cause"], parse_codes(row["icd10"])
        )
        for row in read_seed("causes")
    }


@cache
def rankable_codes() -> dict[str, Codes]:
    return {c.name: c.codes for c in listed_causes().values() if c.cause_list == RANKABLE}


class CauseSet(NamedTuple):
    """Deaths with one of these underlying causes and, if any are named, a contributing one."""

    underlying: Codes
    contributing: Codes = frozenset()


@cache
def shipped_sets() -> dict[str, CauseSet]:
    return {
        row["cause_set"]: CauseSet(parse_codes(row["icd10"]), parse_any(row["contributing"]))
        for row in read_seed("cause_sets")
    }


def parse_any(text: str) -> Codes:
    return parse_codes(text) if text else frozenset()


def pattern(codes: Codes) -> str:
    """A regular expression that finds these codes in capitals, with or without their dots."""
    digits: dict[str, str] = {}
    for code in sorted(codes):
        category = f"{chr(ord('A') + code // 1000)}{code % 1000 // 10:02}"
        digits[category] = digits.get(category, "") + str(code % 10)
    # A code with no fourth character counts as .9, unspecified.
    forms = (rf"{c}(\.?[{last}]{r'|[^0-9.]|$' * ('9' in last)})" for c, last in digits.items())
    return "|".join(forms)


def is_all_causes(text: str) -> bool:
    return not text or bool(_ALL_CAUSES.fullmatch(words(text)))


def split_label(label: str) -> tuple[str, Codes]:
    """A cause's name and the codes that its label gives, as in `#Anemias (D50-D64)`."""
    label = label.lstrip("# ")
    found = re.fullmatch(r"(.*?) ?\(([^()]*)\)", label)
    readings = [(found[1], found[2]), (found[2], found[1])] if found else [(label, label)]
    for name, codes in readings:
        try:
            return name or label, parse_codes(codes)
        except BadValue:
            continue
    if found := re.fullmatch(rf"({_RANGE.pattern}) \((?P<name>.*)\)", label):
        return found["name"], parse_codes(found[1])
    return label, frozenset()


def listed_cause(label: str) -> ListedCause | None:
    """The cause that a row of the 113-cause list stands for; None for a subtotal or a remainder."""
    if found := re.fullmatch(r"GR113-(\d{3})", label.upper()):
        return listed_causes().get(int(found[1]))
    name, codes = split_label(label)
    for known in listed_causes().values():
        if words(name) == words(known.name) or codes == known.codes:
            return known
    return None


def rankable_name(label: str) -> str | None:
    """The rankable cause that a row of the 113-cause list, or a usual name, stands for."""
    found = listed_cause(label)
    if found or split_label(label)[1]:
        return found.name if found and found.cause_list == RANKABLE else None
    return _rankable_names().get(_name_key(label))


@cache
def _rankable_names() -> dict[str, str]:
    short = {row["cause"]: row["short_name"] for row in read_seed("cause_short_names")}
    return {
        _name_key(form): name
        for name in rankable_codes()
        for form in (name, short.get(name, name), *re.split(r" \(|\)", name)[:2])
    }


def _name_key(name: str) -> str:
    return re.sub(r"s\b| ", "", words(name))


def is_113_list(labels: Iterable[str]) -> bool:
    """Whether causes are written as WONDER writes the 113-cause list, by code or by label."""
    labels = list(labels)
    if all(re.fullmatch(r"GR113-\d{3}", label.upper()) for label in labels):
        return True
    marked = [label for label in labels if label.startswith("#")]
    return bool(marked) and all(map(rankable_name, marked)) and all("(" in x for x in labels)


def find_overlap(labels: Iterable[str]) -> tuple[str, str] | None:
    """Two causes whose labels give ICD-10 codes in common."""
    owners: dict[int, str] = {}
    pairs = (zip(split_label(label)[1], itertools.repeat(label)) for label in labels)
    for code, label in itertools.chain.from_iterable(pairs):
        if owners.setdefault(code, label) != label:
            return owners[code], label
    return None
