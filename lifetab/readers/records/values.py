"""The values of a death record. Any of them may be unstated."""

import bisect
import re

from lifetab.readers import causes, spellings
from lifetab.readers.raw import AGE_NOT_STATED, OPEN_END
from lifetab.readers.records.counts import AGE_STARTS
from lifetab.readers.spellings import NO_VALUE
from lifetab.readers.table import BadValue, quoted, words

_NO_CAUSE = {*NO_VALUE, "pending"}


def flag(text: str) -> bool | None:
    return None if words(text) in NO_VALUE else spellings.parse_flag(text)


def sex(text: str) -> str | None:
    found = "total" if words(text) in NO_VALUE else spellings.parse_sex(text)
    return None if found == "total" else found


def group(text: str) -> str | None:
    found = "all" if words(text) in NO_VALUE else spellings.parse_group(text)
    return None if found == "all" else found


def age_start(text: str) -> int:
    """The start of the age group that a death falls in. 999 is NCHS's code for not stated."""
    if words(text) in NO_VALUE or re.fullmatch(r"999(\.0*)?", text):
        return AGE_NOT_STATED[0]
    age, age_end = spellings.parse_age(re.sub(r"^(\d+)\.\d+$", r"\1", text))
    if age_end != age + 1 and not (age >= AGE_STARTS[-1] and age_end == OPEN_END):
        raise BadValue(
            f"the age is {quoted(text)}, but a death record has an age in whole years. If the "
            "rows are counts, name their column deaths."
        )
    return AGE_STARTS[bisect.bisect(AGE_STARTS, age) - 1]


def cause_code(text: str) -> int | None:
    return None if words(text) in _NO_CAUSE else causes.one_code(text)
