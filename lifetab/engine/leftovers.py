"""The reports, briefs and workbooks that must not stay beside a protected build."""

import zipfile
from contextlib import suppress
from pathlib import Path

from lifetab.published import CREDIT, PROTECTED, UNSAFE

UNSAFE_NOTE = "NOT_FOR_PUBLICATION.txt"

_MARKS = ('<meta name="generator" content="lifetab">', "lifetab</dc:creator>", f",{CREDIT}", UNSAFE)


def unprotected_outputs(folder: Path) -> list[Path]:
    """The files that lifetab wrote from an unprotected build, known by their content."""
    paths = [*folder.glob("*.html"), *folder.glob(".*.partial"), folder / UNSAFE_NOTE]
    paths += [path for name in ("briefs", "workbooks") for path in (folder / name).rglob("*")]
    texts = ((path, _text(path)) for path in paths if path.is_file())
    return [
        path for path, text in texts if PROTECTED not in text and any(m in text for m in _MARKS)
    ]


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
