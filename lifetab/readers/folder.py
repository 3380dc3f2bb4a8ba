"""Find the data files in a folder, and unpack those in gzip and zip archives."""

import gzip
import hashlib
import os
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO

from lifetab.errors import InputError, writing_temporary
from lifetab.readers import limits
from lifetab.readers.deflate64 import open_member

_DOCUMENT_SUFFIXES = {".md", ".pdf", ".doc", ".docx", ".rst", ".lock"}
_DOCUMENT_STEMS = {"readme", "provenance", "license", "licence", "changelog"}
_SYSTEM_NAMES = {"thumbs.db", "desktop.ini", "__macosx", "_success"}
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError)


@dataclass(frozen=True)
class Source:
    """A data file: its name as the user knows it, and where its unpacked bytes are."""

    name: str
    path: Path

    def sha256(self) -> str:
        with self.path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()

    def first_bytes(self, count: int = 8) -> bytes:
        with self.path.open("rb") as stream:
            return stream.read(count)


def is_skipped(name: str) -> bool:
    """Whether a file is hidden, a lock file or a document."""
    path = PurePosixPath(name.lower())
    return _is_hidden(name) or path.suffix in _DOCUMENT_SUFFIXES or path.stem in _DOCUMENT_STEMS


def _is_hidden(name: str) -> bool:
    # Windows marks a download in a stream, which WSL shows as a file beside it.
    is_mark = name.endswith("Zone.Identifier")
    return is_mark or name.startswith((".", "~$")) or name.lower() in _SYSTEM_NAMES


def list_files(folder: Path) -> list[Source]:
    """The data files under a folder, in order of name. Links are followed once."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name the folder that holds your input files.")

    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename} cannot be opened ({error.strerror}). Check its access.")

    sources: list[Source] = []
    seen: set[Path] = set()
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        if Path(parent).resolve() in seen:
            folders.clear()
            continue
        seen.add(Path(parent).resolve())
        folders[:] = sorted(name for name in folders if not _is_hidden(name))
        for path in (Path(parent, name) for name in names if not is_skipped(name)):
            name = os.fsencode(path.relative_to(folder).as_posix()).decode(errors="replace")
            sources.append(Source(name, path))
        if len(sources) > limits.MAX_FILES:
            raise InputError(
                f"{folder} holds more than {limits.MAX_FILES:,} files, which is the limit. "
                "Name a folder that holds only the input."
            )
    if not sources:
        raise InputError(
            f"{folder} holds no data files. Put CDC WONDER exports or files in the plain layout "
            "there."
        )
    return sorted(sources, key=lambda source: source.name)


class Unpacker:
    """Unpacks archives into a scratch folder, within one budget for the whole input."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        self._bytes = 0
        self._files = 0

    def unpack(self, source: Source, depth: int = 0) -> Iterator[Source]:
        """The file itself, or the data files inside it."""
        if not source.path.is_file():
            raise InputError(f"{source.name} is a broken link or not a regular file. Remove it.")
        size = source.path.stat().st_size
        if size > limits.MAX_FILE_BYTES:
            raise InputError(
                f"{source.name} is {limits.size_text(size)}; the limit for a file is "
                f"{limits.size_text(limits.MAX_FILE_BYTES)}. Split it by year."
            )
        try:
            members = self._members(source, size, depth)
        except _DAMAGE as error:
            raise InputError(
                f"{source.name} cannot be opened: it is cut short, damaged or locked ({error}). "
                "Copy or download it again."
            ) from None
        if members is None:
            yield source
        else:
            for member in members:
                yield from self.unpack(member, depth + 1)

    def _members(self, source: Source, size: int, depth: int) -> list[Source] | None:
        start = source.first_bytes()
        room = min(
            limits.MAX_UNPACKED_BYTES - self._bytes,
            max(limits.SMALL_BYTES, size * limits.MAX_PACKING_RATIO),
        )
        if not start.startswith((b"\x1f\x8b", b"PK\x03\x04", b"PK\x05\x06")):
            return None
        if start.startswith(b"\x1f\x8b"):
            _check_depth(source, depth)
            with gzip.open(source.path) as stream:
                return [self._copy(source.name, stream, room)]  # type: ignore[arg-type]
        with zipfile.ZipFile(source.path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > room:
                raise _too_large(source.name, room)
            if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                return None
            _check_depth(source, depth)
            entries = [entry for entry in archive.infolist() if _is_data(entry)]
            if not entries:
                raise InputError(f"{source.name} is an archive with no data files. Remove it.")
            self._files += len(entries)
            if self._files > limits.MAX_FILES:
                raise InputError(
                    f"{source.name} takes the input past {limits.MAX_FILES:,} files, which is "
                    "the limit. Pack only the files that are needed."
                )
            members = []
            for entry in sorted(entries, key=lambda entry: entry.filename):
                with open_member(archive, entry) as member:
                    members.append(self._copy(f"{source.name}/{entry.filename}", member, room))
            return members

    def _copy(self, name: str, stream: IO[bytes], room: int) -> Source:
        """Members get names of our own, so an archive cannot steer a path."""
        self._bytes += 1  # keeps the names of empty members apart
        path = self._scratch / f"member-{self._bytes}"
        with writing_temporary(path), path.open("wb") as target:
            while block := stream.read(2**20):
                self._bytes += target.write(block)
                if target.tell() > room:
                    raise _too_large(name, room)
        return Source(name, path)


def _is_data(entry: zipfile.ZipInfo) -> bool:
    *folders, name = entry.filename.split("/")
    is_hidden = any(_is_hidden(folder) for folder in folders if folder not in (".", ".."))
    return not (entry.is_dir() or is_hidden or is_skipped(name))


def _check_depth(source: Source, depth: int) -> None:
    if depth >= limits.MAX_ARCHIVE_DEPTH:
        raise InputError(f"{source.name} is an archive inside two others. Unpack it first.")


def _too_large(name: str, room: int) -> InputError:
    return InputError(
        f"{name} unpacks to more than {limits.size_text(room)}. The limits are "
        f"{limits.MAX_PACKING_RATIO} times a file's packed size, and "
        f"{limits.size_text(limits.MAX_UNPACKED_BYTES)} in all. If it is real data, unpack it "
        "yourself or save it as CSV or Parquet."
    )
