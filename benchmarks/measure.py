"""Run a step in a process of its own and take its time and peak memory (Linux and macOS)."""

import math
import os
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

GIGABYTE = 10**9


class StepFailed(Exception):
    """A step exited with an error. The message is the end of what it printed."""


@dataclass(frozen=True)
class Usage:
    seconds: float
    cpu_seconds: float
    gigabytes: float
    output: str


def run(
    module: str, *arguments: object, cap_gigabytes: float = math.inf, checkout: Path | None = None
) -> Usage:
    """`python -m module arguments`, start-up included. Past the cap, the process is killed.

    The module may be taken from another `checkout`.
    """
    command = [sys.executable, "-m", module, *map(str, arguments)]
    elsewhere = {"PYTHONPATH": str(checkout), "PYTHONSAFEPATH": "1"} if checkout else {}
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = psutil.Popen(command, stdout=log, stderr=log, env=os.environ | elsewhere)
        peak = 0.0
        while process.status() != psutil.STATUS_ZOMBIE:
            peak = max(peak, _resident_gigabytes(process))
            if peak > cap_gigabytes:
                process.kill()
                process.wait()
                raise StepFailed(f"{module} passed the cap of {cap_gigabytes} GB")
            time.sleep(0.1)
        _, status, used = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        log.seek(0)
        output = log.read()
    if code := os.waitstatus_to_exitcode(status):
        raise StepFailed(f"{module} exited with {code}:\n{output[-2000:]}")
    # Sampling can miss a short peak, which the system records for the largest process alone.
    largest = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / GIGABYTE
    return Usage(seconds, used.ru_utime + used.ru_stime, max(peak, largest), output)


def _resident_gigabytes(process: psutil.Process) -> float:
    """Of the process and those it has started, such as the one for Great Expectations."""
    try:
        family = [process, *process.children(recursive=True)]
        return sum(member.memory_info().rss for member in family) / GIGABYTE
    except psutil.NoSuchProcess:
        return 0
