"""Names and writes output files. No text of the user's reaches a path as it is."""

import hashlib
import os
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from lifetab.database import Row
from lifetab.errors import LifetabError

MAX_SLUG_LENGTH = 40


def slug(text: str) -> str:
    """A safe part of a file name, different for texts that differ only in case or punctuation."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    words = "-".join(re.findall("[a-z0-9]+", plain))[:MAX_SLUG_LENGTH].rstrip("-")
    return f"{words or 'area'}-{hashlib.sha256(text.encode()).hexdigest()[:10]}"


def place_name(area: Row, periods: Sequence[str]) -> str:
    """A FIPS code as it is, and the periods. A custom area's code may be any text."""
    code: str = area["area_code"]
    is_safe = area["area_type"] != "custom" or re.fullmatch(r"[0-9]{6,20}", code)
    return "-".join([code if is_safe else slug(code), *sorted({*periods})])


def folder_of(period: str, table_type: str) -> PurePosixPath:
    """Complete tables lie where a script for the official files looks; other types below them."""
    return PurePosixPath(period, "" if table_type == "complete" else table_type)


def write_file(path: Path, content: bytes) -> None:
    """Replaces the file whole, or leaves it as it was."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(content)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise LifetabError(
            f"{path}: cannot be written ({error.strerror}). Close the file if it is open, and "
            "check that the folder is writable and the disk has room."
        ) from error
