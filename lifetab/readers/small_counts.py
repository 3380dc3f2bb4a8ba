"""Wording that keeps counts of deaths out of a message."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_WORDS = r"\b(one|two|three|four|five|six|seven|eight|nine)\b"
_MODE = ContextVar("disclosure", default="standard")


@contextmanager
def disclosure(mode: str) -> Iterator[None]:
    """Read files under this setting. Until it is read, any file may be confidential."""
    token = _MODE.set(mode)
    try:
        yield
    finally:
        _MODE.reset(token)


def masked(text: str, in_names: bool = True) -> str:
    """# for each digit, unless counts are exact. Without `in_names`, names like icd10 stay.
    By default, one number of two digits or more is no small count, and stays too."""
    if _MODE.get() == "standard" or (
        _MODE.get() == "auto" and re.fullmatch(r"\D*[1-9]\d+\D*", text)
    ):
        return text
    digits = r"\d+" if in_names else r"(?<![a-z]-)\b\d+"
    return re.sub(f"(?i){digits}|{_WORDS}", lambda m: "#" * (1 if m[1] else len(m[0])), text)


def shape_of(text: str) -> str:
    """Text that may tell who died, with a for each letter and # for each digit."""
    return re.sub(r"[^\W\d]", "a", re.sub(r"\d", "#", text))


def rows_text(count: int) -> str:
    """A number of rows in brackets, if counts are exact: each row is a death."""
    return f" ({count:,} row{'s' * (count != 1)})" if _MODE.get() == "standard" else ""
