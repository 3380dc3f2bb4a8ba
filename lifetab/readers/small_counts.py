"""Wording that keeps a small count of deaths out of a message."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from duckdb import DuckDBPyConnection

_WORDS = r"\b(one|two|three|four|five|six|seven|eight|nine)\b"
_FINEST_STEP = 10  # "under 2" would be a count
_IS_STRICT = ContextVar("is_strict", default=False)


@contextmanager
def disclosure(mode: str) -> Iterator[None]:
    """Read files under this value of the setting."""
    token = _IS_STRICT.set(mode == "strict")
    try:
        yield
    finally:
        _IS_STRICT.reset(token)


def masked(text: str, in_names: bool = True) -> str:
    """Under strict disclosure, # for each digit. Without `in_names`, names like icd10 stay."""
    if not _IS_STRICT.get():
        return text
    digits = r"\d+" if in_names else r"(?<![a-z]-)\b\d+"
    return re.sub(f"(?i){digits}|{_WORDS}", lambda m: "#" * (1 if m[1] else len(m[0])), text)


def shape_of(text: str) -> str:
    """Text that may tell who died, with a for each letter and # for each digit."""
    return re.sub(r"[^\W\d]", "a", re.sub(r"\d", "#", text))


def deaths_text(count: int, connection: DuckDBPyConnection) -> str:
    """A number of deaths. Under strict disclosure it is rounded, as the difference between two
    exact numbers may be small."""
    [(fewest, mode)] = connection.sql("select min_count, disclosure from raw.settings").fetchall()
    step = max(fewest, _FINEST_STEP) if mode == "strict" else fewest
    if count < step:
        return f"under {step}"
    return f"about {(count + step // 2) // step * step:,}" if mode == "strict" else f"{count:,}"


def rows_text(count: int, connection: DuckDBPyConnection) -> str:
    """A number of rows, each of which is a death."""
    number = deaths_text(count, connection) if _IS_STRICT.get() else f"{count:,}"
    return f"{number} row{'s' * (number != '1')}"
