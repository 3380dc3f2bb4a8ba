"""Errors that are shown to the user as plain text, without a traceback."""

import errno
import io
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

MAX_FAULTS_SHOWN = 30


class LifetabError(Exception):
    """A problem that the user can put right. The message says how."""


class InputError(LifetabError):
    """Everything found wrong with the input in one run, one paragraph a fault."""

    def __init__(self, faults: str | Iterable[str]) -> None:
        self.faults = [faults] if isinstance(faults, str) else list(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        if len(self.faults) == 1:
            return self.faults[0]
        lines = [f"The input has {len(self.faults)} faults:"]
        lines += [f"- {fault}" for fault in self.faults[:MAX_FAULTS_SHOWN]]
        if len(self.faults) > MAX_FAULTS_SHOWN:
            lines.append(f"... and {len(self.faults) - MAX_FAULTS_SHOWN} more.")
        return "\n".join(lines)


def describe(error: Exception) -> str:
    """An error's message. That of the system starts with its file."""
    if not isinstance(error, OSError):
        return str(error)
    place = f"{error.filename}: " if error.filename else ""
    return f"{place}{error.strerror or error}."


def print_any_text() -> None:
    """Windows writes redirected output in a code page that lacks many letters."""
    for stream in (sys.__stdout__, sys.__stderr__):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


@contextmanager
def writing_temporary(path: Path) -> Iterator[None]:
    """The system's error for a full disk names no file."""
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        raise LifetabError(
            f"{error.filename or path} cannot be written ({error.strerror}). Make room in the "
            "temporary folder, or name another in the variable TMPDIR."
        ) from None
