"""Run a step in a process of its own and take its time and peak memory (Linux and macOS)."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

GIGABYTE = 10**9


class StepFailed(Exception):
    """A step exited with an error. The message is the end of what it printed."""


@dataclass(frozen=True)
class Usage:
    seconds: float
    cpu_seconds: float
    gigabytes: float
    output: str


def run(module: str, *arguments: object, cap_gigabytes: float | None = None) -> Usage:
    """`python -m module arguments`, start-up included. Past the cap, the process is killed."""
    command = [sys.executable, "-m", module, *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=log, stderr=log)
        while cap_gigabytes and (resident := _resident_gigabytes(process.pid)):
            if resident > cap_gigabytes:
                process.kill()
                process.wait()
                raise StepFailed(f"{module} passed the cap of {cap_gigabytes} GB")
            time.sleep(0.05)
        _, status, used = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        log.seek(0)
        output = log.read()
    if process.returncode:
        raise StepFailed(f"{module} exited with {process.returncode}:\n{output[-2000:]}")
    peak = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Usage(seconds, used.ru_utime + used.ru_stime, peak / GIGABYTE, output)


def _resident_gigabytes(pid: int) -> float:
    """Zero once the process has ended, and where there is no /proc."""
    statm = Path(f"/proc/{pid}/statm")
    pages = int(statm.read_text().split()[1]) if statm.exists() else 0
    return pages * resource.getpagesize() / GIGABYTE
