"""The process's temporary folder, which may hold raw counts and must not outlive it for long."""

import atexit
import shutil
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

from filelock import FileLock

PREFIX = "lifetab-run-"
GRACE_SECONDS = 60
"""A younger folder may belong to a process that has yet to lock it."""


@cache
def private_folder() -> Path:
    """A folder that only this user can read. It goes at exit; after a kill, at the next run."""
    folder = Path(tempfile.mkdtemp(prefix=PREFIX))
    lock = FileLock(folder / "lock", thread_local=False)
    lock.acquire()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    atexit.register(lock.release)
    sweep(folder.parent)
    return folder


def sweep(parent: Path) -> None:
    """Remove the folders of processes that died. A living one holds the lock in its own."""
    for folder in parent.glob(f"{PREFIX}*"):
        # The lock being held, like another user's folder, is an OSError.
        with suppress(OSError):
            lock = folder / "lock"
            if not folder.is_symlink() and time.time() - lock.stat().st_mtime > GRACE_SECONDS:
                with FileLock(lock, blocking=False):
                    pass
                shutil.rmtree(folder)
