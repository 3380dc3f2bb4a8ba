"""Atomic publishing: a build's files become current together, or not at all.

lifetab.duckdb    -> .lifetab/current/lifetab.duckdb
parquet           -> .lifetab/current/parquet
.lifetab/current  -> build-<id>                        the one link that a build swaps
"""

import os
import shutil
import stat
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection
from filelock import FileLock, Timeout

from lifetab.database import literal
from lifetab.errors import LifetabError, describe
from lifetab.published import DATABASE, PARQUET

STORAGE_VERSION = "v1.0.0"
"""The file format that DuckDB 1.x clients can open."""

SLICE_ROWS = 1_000_000
"""About how many rows are sorted at a time."""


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
        self._current = self._store / "current"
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
        try:
            (build / PARQUET).mkdir(parents=True)
            _write(connection, marts, build)
            _seal(build)
            if self._can_link():
                self._swap_link(build)
            else:
                self._rename_files(build)
        except (OSError, duckdb.Error) as error:
            reason = describe(error).splitlines()[0].removesuffix(".")
            raise LifetabError(
                f"The build could not be written to {self.folder} ({reason}). Check that the "
                "disk has room and that the folder is writable, then build again."
            ) from None
        finally:
            self._clear_old_builds()

    def _refuse_foreign_files(self) -> None:
        for name in (PARQUET, DATABASE):
            path = self.folder / name
            if path.is_symlink():
                is_ours = path.readlink() == self._target(name)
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
            with duckdb.connect((self.folder / DATABASE).absolute(), read_only=True) as connection:
                connection.execute("select format_version from build_info")
        except duckdb.Error as error:
            return "not a valid DuckDB database" in str(error)
        return True

    def _target(self, name: str) -> Path:
        return (self._current / name).relative_to(self.folder)

    def _can_link(self) -> bool:
        """Whether links can be made here, and no plain files stand in their places."""
        places = (self._current, self.folder / DATABASE, self.folder / PARQUET)
        if any(path.exists() and not path.is_symlink() for path in places):
            return False
        probe = self._store / "probe"
        try:
            probe.symlink_to("lock")
            probe.unlink()
        except (OSError, NotImplementedError):
            return False
        # Windows cannot replace a link to a folder in one step.
        return os.name != "nt"

    def _swap_link(self, build: Path) -> None:
        for name in (DATABASE, PARQUET):
            self._link(self.folder / name, self._target(name))
        self._link(self._current, Path(build.name))
        _flush(self._store)

    def _link(self, path: Path, target: Path) -> None:
        pending = self._store / "pending"
        pending.symlink_to(target)
        pending.replace(path)

    def _rename_files(self, build: Path) -> None:
        """Move the old files aside and the new ones in, and undo it all if one will not move."""
        names = (DATABASE, PARQUET)
        present = [name for name in names if os.path.lexists(self.folder / name)]
        moves = [(self.folder / name, build / f"old-{name}") for name in present]
        moves += [(build / name, self.folder / name) for name in reversed(names)]
        for done, (source, target) in enumerate(moves):
            try:
                source.rename(target)
            except BaseException:
                for origin, moved in reversed(moves[:done]):
                    moved.rename(origin)
                raise
        _remove(self._current)

    def _clear_old_builds(self) -> None:
        """Best effort: what cannot be removed now is tried again by the next build."""
        keep = {"lock", "current"}
        if self._current.is_symlink():
            keep.add(self._current.readlink().name)
        for path in self._store.iterdir():
            if path.name not in keep:
                self._restore_set_aside(path)
                _remove(path)

    def _restore_set_aside(self, build: Path) -> None:
        """Put back the last output if a build was killed while it renamed files."""
        if (build / DATABASE).exists():
            for name in (DATABASE, PARQUET):
                if os.path.lexists(old := build / f"old-{name}"):
                    _remove(self.folder / name)
                    old.rename(self.folder / name)


def _write(connection: DuckDBPyConnection, marts: Iterable[Mart], build: Path) -> None:
    connection.execute(
        f"attach {literal(build / DATABASE)} as published (storage_version '{STORAGE_VERSION}')"
    )
    try:
        # Each Parquet file is written while the next table is: most marts occupy only one core.
        with connection.cursor() as cursor, _quick_compression(cursor):
            helper = ThreadPoolExecutor(1)
            try:
                files = []
                for mart in marts:
                    table = _write_table(connection, mart)
                    path = build / PARQUET / f"{mart.name}.parquet"
                    files.append(helper.submit(_write_parquet, cursor, table, path))
                for file in files:
                    file.result()
            finally:
                helper.shutdown(cancel_futures=True)
        connection.execute("checkpoint published")
    except BaseException:
        with suppress(duckdb.Error):
            connection.execute("rollback")
        with suppress(duckdb.Error):
            connection.execute("detach published")
        raise
    connection.execute("detach published")


@contextmanager
def _quick_compression(cursor: DuckDBPyConnection) -> Iterator[None]:
    """DuckDB tries every method on every column. These two are slow, and little use to a mart."""
    [(before,)] = cursor.execute(
        "select current_setting('disabled_compression_methods')"
    ).fetchall()
    cursor.execute("set disabled_compression_methods = 'fsst,alp'")
    try:
        yield
    finally:
        with suppress(duckdb.Error):
            cursor.execute(f"set disabled_compression_methods = {literal(before)}")


def _write_table(connection: DuckDBPyConnection, mart: Mart) -> str:
    table = f'published.main."{mart.name}"'
    order = ", ".join(f'"{column}"' for column in mart.order) or "all"
    source = f'"{mart.schema}"."{mart.name}"'
    connection.execute("begin")
    for index, (condition, bounds) in enumerate(_slices(connection, source, mart.order)):
        verb = f"insert into {table}" if index else f"create table {table} as"
        connection.execute(f"{verb} from {source} where {condition} order by {order}", bounds)
    comments = [f"comment on table {table} is {literal(mart.description.strip())}"]
    comments += [
        f'comment on column {table}."{column}" is {literal(text.strip())}'
        for column, text in mart.columns.items()
    ]
    connection.execute(";".join([*comments, "commit"]))
    return table


def _slices(
    connection: DuckDBPyConnection, source: str, keys: Sequence[str]
) -> list[tuple[str, Sequence[object]]]:
    """Conditions that part the rows by their first key, in order. One large sort would spill.

    The key must be text: a value such as NaN might not come back from Python as it went.
    """
    if not keys:
        return [("true", [])]
    key, step = f'"{keys[0]}"', SLICE_ROWS // 100
    [(edges,)] = connection.execute(
        f"select list({key} order by {key})[{step}:-1:{step}] from {source} "
        f"where typeof({key}) = 'VARCHAR' and {key} is not null "
        "using sample 1 percent (bernoulli, 0)"
    ).fetchall()
    if not edges:
        return [("true", [])]
    return [
        (f"{key} < ?", edges[:1]),
        *((f"{key} >= ? and {key} < ?", pair) for pair in pairwise(edges)),
        (f"{key} >= ?", edges[-1:]),
        (f"{key} is null", []),
    ]


def _write_parquet(cursor: DuckDBPyConnection, table: str, path: Path) -> None:
    cursor.execute(f"copy {table} to {literal(path)} (format parquet)")
    _flush(path)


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
