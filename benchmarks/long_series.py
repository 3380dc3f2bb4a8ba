"""The case of every state since 1999. Like `cases`, this imports nothing large."""

import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from benchmarks.cases import Result, Skipped, Workspace

FILES = (
    "long_series/age1/*.txt",
    "wonder/state/bridged_*",
    "wonder/state/final_2018_2021_*",
    "wonder/births/births_2007_2024_state_year.csv",
    "measures/healthy_life/acs_b18101_*_20??.csv",
)
SECONDS, GIGABYTES = 120, 3


def trend(workspace: Workspace) -> Iterator[Result]:
    """The real state exports of 1999-2021, with the ACS's disability tables."""
    if not (data := os.environ.get("LIFETAB_DATA")):
        raise Skipped("set LIFETAB_DATA to the folder of real WONDER exports")
    folder = workspace.folder / "trend"
    folder.mkdir(parents=True, exist_ok=True)
    for pattern in FILES:
        if not (paths := sorted(Path(data).glob(pattern))):
            raise Skipped(f"LIFETAB_DATA has no {pattern}")
        for path in paths:
            shutil.copyfile(path, folder / path.name)
    usage = workspace.build("trend")
    is_met = usage.seconds < SECONDS and usage.gigabytes < GIGABYTES
    yield Result("state build, 1999-2021", usage, f"{SECONDS} s, {GIGABYTES} GB", is_met)
