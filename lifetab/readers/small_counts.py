"""Wording that keeps counts of deaths out of a message."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_WORDS = r"\b(one|two|three|four|five|six|seven|eight|nine)\b"
_IS_EXACT = ContextVar("is_exact", default=True)


@contextmanager
def disclosure(mode: str) -> Iterator[None]:
    """Read files under this setting. Until it is read, any file may be confidential."""
    token = _IS_EXACT.set(mode == "standard")
    try:
        yield
    finally:
        _IS_EXACT.reset(token)


def masked(text: str, in_names: bool = True) -> str:
    """# for each digit, unless counts are exact. Without `in_names`, names like icd10 stay."""
    if _IS_EXACT.get():
        return text
    digits = r"\d+" if in_names else r"(?<![a-z]-)\b\d+"
    return re.sub(f"(?i){digits}|{_WORDS}", lambda m: "#" * (1 if m[1] else len(m[0])), text)


def shape_of(text: str) -> str:
    """Text that may tell who died, with a for each letter and # for each digit."""
    return re.sub(r"[^\W\d]", "a", re.sub(r"\d", "#", text))


def rows_text(count: int) -> str:
    """A number of rows in brackets, if counts are exact: each row is a death."""
    return f" ({count:,} row{'s' * (count != 1)})" if _IS_EXACT.get() else ""
