"""The reports, briefs and workbooks that must not stay beside a protected build."""

import re
import zipfile
from contextlib import suppress
from pathlib import Path

from lifetab.published import CREDIT, PROTECTED, UNSAFE

UNSAFE_NOTE = "NOT_FOR_PUBLICATION.txt"

_MARKS = ('<meta name="generator" content="lifetab">', "lifetab</dc:creator>", f",{CREDIT}", UNSAFE)
_NAME = r"[A-Z]{2}([\d-][\w-]*)?|Table[\w-]+|ByAge|index|\d+(-\w+)*|[a-z\d-]+-[\da-f]{10}(-\w+)*"
_OURS = (
    rf"report\.html|revisions\.(csv|txt)|{UNSAFE_NOTE}|(.*/)?\..+\.\d+\.partial"
    rf"|(briefs|workbooks)/(.*/)?({_NAME})\.\w+"
)


def unprotected_outputs(folder: Path) -> tuple[list[Path], list[Path]]:
    """The files whose content is lifetab's, from an unprotected build: those that it wrote, and
    those that the user keeps under another name."""
    paths = [*folder.glob("*.html"), *folder.glob(".*.partial"), folder / UNSAFE_NOTE]
    paths += folder.glob("revisions.*")
    paths += [path for name in ("briefs", "workbooks") for path in (folder / name).rglob("*")]
    ours: list[Path] = []
    copies: list[Path] = []
    for path in sorted(filter(Path.is_file, paths)):
        if PROTECTED not in (text := _text(path)) and any(mark in text for mark in _MARKS):
            is_ours = re.fullmatch(_OURS, path.relative_to(folder).as_posix())
            (ours if is_ours else copies).append(path)
    return ours, copies


def remove(paths: list[Path], folder: Path) -> None:
    """Remove these files, and the folders below `folder` that this leaves empty."""
    for path in paths:
        path.unlink()
        with suppress(OSError):
            for parent in path.relative_to(folder).parents[:-1]:
                (folder / parent).rmdir()


def _text(path: Path) -> str:
    """A workbook's properties, or the start of any other file."""
    with path.open("rb") as file:
        with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(file) as book:
            return book.read("docProps/core.xml").decode(errors="replace")
        file.seek(0)
        return file.read(100_000).decode(errors="replace")
