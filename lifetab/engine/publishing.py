"""Publishing: a build's files are written aside, and take the place of the last only when whole."""

import os
import shutil
import stat
import uuid
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection
from filelock import FileLock, Timeout

from lifetab.database import fetch, literal
from lifetab.engine import leftovers, secret
from lifetab.errors import LifetabError, describe
from lifetab.published import DATABASE, PARQUET, PROTECTED, UNSAFE, disclosure_line, open_published

STORAGE_VERSION = "v1.0.0"
"""The file format that DuckDB 1.x clients can open."""

_SET_ASIDE = f"old-{PARQUET}"


@dataclass(frozen=True)
class Mart:
    """A table to publish, with its comments and the columns that order its rows."""

    name: str
    description: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    order: Sequence[str] = ()
    schema: str = "main"


class Output:
    """An output folder, held by one build at a time."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._store = folder / ".lifetab"
        # The system drops this lock when its process ends, so a killed build leaves none behind.
        self._lock = FileLock(self._store / "lock", thread_local=False)

    def claim(self) -> None:
        """Take the folder for this build, and clear what a killed one left in it."""
        try:
            self._refuse_foreign_files()
            self._store.mkdir(parents=True, exist_ok=True)
            self._lock.acquire(blocking=False)
        except Timeout:
            raise LifetabError(
                f"Another build is writing to {self.folder}. "
                "Wait for it to finish, or choose another output folder."
            ) from None
        except OSError as error:
            raise LifetabError(
                f"{self.folder} cannot be used as the output folder: {error.strerror}."
            ) from None
        self._clear_old_builds()

    def release(self) -> None:
        self._lock.release()

    def publish(self, connection: DuckDBPyConnection, marts: Iterable[Mart]) -> None:
        """Write the marts to a new folder, then make it current."""
        # Absolute, or DuckDB would give a prefix such as `~` or `md:` a meaning of its own.
        build = self._store.absolute() / f"build-{uuid.uuid4().hex[:12]}"
        disclosure = disclosure_line(connection)
        if disclosure == PROTECTED:
            secret.require(_secret_id(connection), self._earlier_secret_id(), self.folder)
        mark, note = UNSAFE if disclosure == UNSAFE else "", self.folder / leftovers.UNSAFE_NOTE
        try:
            (build / PARQUET).mkdir(parents=True)
            _write(connection, marts, build, mark)
            _seal(build)
            if disclosure == PROTECTED:
                leftovers.remove(leftovers.unprotected_outputs(self.folder)[0], self.folder)
            if mark:
                note.write_text(f"{mark}\n", encoding="utf-8")
            # The database is replaced in one step, and never stands beside another build's Parquet.
            if os.path.lexists(self.folder / PARQUET):
                (self.folder / PARQUET).rename(build / _SET_ASIDE)
            if os.name == "nt" and (self.folder / DATABASE).exists():
                (self.folder / DATABASE).chmod(stat.S_IWRITE)
            (build / DATABASE).replace(self.folder / DATABASE)
            (build / PARQUET).rename(self.folder / PARQUET)
            _flush(self.folder)
        except (OSError, duckdb.Error) as error:
            reason = describe(error).splitlines()[0].removesuffix(".")
            raise LifetabError(
                f"The build could not be written to {self.folder} ({reason}). Check that the "
                "disk has room, that the folder is writable and that none of its files is open."
            ) from None
        finally:
            self._clear_old_builds()

    def _refuse_foreign_files(self) -> None:
        for name in (PARQUET, DATABASE):
            path = self.folder / name
            if path.is_symlink():
                is_ours = path.readlink() == Path(self._store.name, "current", name)
            elif path.is_dir():
                is_ours = (path / "build_info.parquet").exists() or not any(path.iterdir())
            else:
                is_ours = not path.exists() or (name == DATABASE and self._holds_a_build())
            if not is_ours:
                raise LifetabError(
                    f"{path} was not written by lifetab, and a build would replace it. "
                    "Move it, or choose another output folder."
                )

    def _holds_a_build(self) -> bool:
        """Whether the database is lifetab's. One that is damaged holds nothing to keep."""
        try:
            with duckdb.connect() as connection:
                path = literal((self.folder / DATABASE).absolute())
                connection.execute(f"attach {path} as old (read_only)")
                connection.execute("select format_version from old.build_info")
        except duckdb.Error as error:
            return "not a valid DuckDB database" in str(error)
        return True

    def _earlier_secret_id(self) -> str | None:
        with suppress(LifetabError), open_published(self.folder) as earlier:
            return _secret_id(earlier)
        return None

    def _clear_old_builds(self) -> None:
        """Best effort: what cannot be removed now is tried again by the next build."""
        keep, current = {"lock"}, self._store / "current"
        # An earlier release published links to a folder in here.
        if (self.folder / DATABASE).is_symlink():
            keep |= {current.name, current.resolve().name}
        for path in sorted(self._store.iterdir()):
            # A build that was stopped between its renames holds the database's Parquet files.
            files = path / (_SET_ASIDE if (path / DATABASE).exists() else PARQUET)
            if (self.folder / DATABASE).exists() and not os.path.lexists(self.folder / PARQUET):
                with suppress(OSError):
                    files.rename(self.folder / PARQUET)
            if path.name not in keep:
                _remove(path)


def _secret_id(connection: DuckDBPyConnection) -> str | None:
    return fetch(connection, "from build_info")[0].get("secret_id")


def _write(connection: DuckDBPyConnection, marts: Iterable[Mart], build: Path, mark: str) -> None:
    """`mark` goes before the comment of every table, and into every Parquet file."""
    connection.execute(
        f"attach {literal(build / DATABASE)} as published (storage_version '{STORAGE_VERSION}')"
    )
    try:
        for mart in marts:
            table = _write_table(connection, mart, mark)
            path = literal(build / PARQUET / f"{mart.name}.parquet")
            metadata = f", kv_metadata {{disclosure: {literal(mark)}}}" if mark else ""
            connection.execute(f"copy {table} to {path} (format parquet{metadata})")
        connection.execute("checkpoint published")
    except BaseException:
        with suppress(duckdb.Error):
            connection.execute("rollback")
        with suppress(duckdb.Error):
            connection.execute("detach published")
        raise
    connection.execute("detach published")


def _write_table(connection: DuckDBPyConnection, mart: Mart, mark: str) -> str:
    table = f'published.main."{mart.name}"'
    order = ", ".join(f'"{column}"' for column in mart.order) or "all"
    statements = [
        f'create table {table} as from "{mart.schema}"."{mart.name}" order by {order}',
        f"comment on table {table} is {literal(f'{mark} {mart.description}'.strip())}",
        *(
            f'comment on column {table}."{column}" is {literal(text.strip())}'
            for column, text in mart.columns.items()
        ),
    ]
    connection.execute(";".join(["begin", *statements, "commit"]))
    return table


def _seal(build: Path) -> None:
    """Get every file onto the disk before it can become current, and make it read-only."""
    for path in [*build.rglob("*"), build]:
        _flush(path)
        if path.is_file():
            path.chmod(path.stat().st_mode & ~0o222)


def _flush(path: Path) -> None:
    if path.is_dir() and os.name == "nt":
        return
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        os.close(descriptor)


def _remove(path: Path) -> None:
    with suppress(OSError):
        if os.name == "nt":
            for file in [path, *path.rglob("*")]:
                file.chmod(stat.S_IWRITE)
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink()
