"""The cases and their targets. Inputs are written by other processes and are not timed.

A child process starts with its parent's peak memory, so this one imports nothing large.
"""

import io
import json
import math
import os
import shutil
import subprocess
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from pathlib import Path
from statistics import fmean

from benchmarks.measure import Usage, run

FIRST_RELEASE, LAST_RELEASE = "d5fc955", "9a59212"
HERE = Path(__file__).resolve().parents[1]


class Skipped(Exception):
    """A case cannot run here. The message says what it needs."""


@dataclass(frozen=True)
class Result:
    label: str
    usage: Usage
    target: str = ""
    is_met: bool | None = None


@dataclass
class Workspace:
    """A folder of inputs and outputs. An input is written once, and a build runs once."""

    folder: Path
    builds: dict[str, Usage] = field(default_factory=dict)

    def source(self, name: str) -> Path:
        if not (self.folder / name).exists():
            run("benchmarks.inputs", name, self.folder / name)
        return self.folder / name

    def output(self, name: str) -> Path:
        return self.folder / f"{name}-output"

    def build(self, name: str, cap_gigabytes: float = math.inf) -> Usage:
        if name not in self.builds:
            arguments = "build", self.source(name), "--output", self.output(name)
            self.builds[name] = run("lifetab", *arguments, cap_gigabytes=cap_gigabytes)
        return self.builds[name]

    def real_build(self, name: str = "states", cap_gigabytes: float = math.inf) -> Usage:
        if not os.environ.get("LIFETAB_DATA"):
            raise Skipped("set LIFETAB_DATA to the folder of real WONDER exports")
        return self.build(name, cap_gigabytes)


def _within(label: str, usage: Usage, seconds: float, gigabytes: float) -> Result:
    is_met = usage.seconds < seconds and usage.gigabytes < gigabytes
    return Result(label, usage, f"{seconds:.0f} s, {gigabytes:.2g} GB", is_met)


def states(workspace: Workspace) -> Iterator[Result]:
    """The real 2018-2021 state exports."""
    yield _within("state build, 2018-2021", workspace.real_build(), 40, 2)


def tenfold(workspace: Workspace) -> Iterator[Result]:
    """Those exports, repeated over forty years."""
    once, usage = workspace.real_build(), workspace.build("tenfold")
    yield _within("ten times the state input", usage, 10 * once.seconds, 10 * once.gigabytes)


def trend(workspace: Workspace) -> Iterator[Result]:
    """The real state exports of 1999-2021, with the ACS's disability tables."""
    yield _within("state build, 1999-2021", workspace.real_build("trend"), 120, 3)


def months(workspace: Workspace) -> Iterator[Result]:
    """The real state exports of 1999-2021, with those by month and age to October 2023."""
    yield _within("states by month, 1999-2023", workspace.real_build("months"), 180, 4)


def real_counties(workspace: Workspace) -> Iterator[Result]:
    """The real exports of every county for 2019-2023: the build, and `check`."""
    yield _within("real county build", workspace.real_build("real_counties"), 90, 3)
    yield _within(
        "  lifetab check", run("lifetab", "check", workspace.folder / "real_counties"), 15, 3
    )


def export(workspace: Workspace) -> Iterator[Result]:
    """The workbooks of one year of the state build."""
    workspace.real_build()
    filters = "--year", 2020, "--table-type", "complete"
    usage = run("lifetab", "export", "--output", workspace.output("states"), *filters)
    written = list((workspace.output("states") / "workbooks/2020").glob("[A-Z][A-Z][1-4].xlsx"))
    count = sum(not path.name.startswith("US") for path in written)
    yield Result(f"export of {count} state workbooks", usage, "20 s", usage.seconds < 20)


def abridged(workspace: Workspace) -> Iterator[Result]:
    """30,000 abridged tables from shuffled rows, against bare NumPy and PyPI's lifetables."""

    def timed(contender: str) -> Usage:
        usage = run("benchmarks.abridged", contender)
        return replace(usage, **json.loads(usage.output.splitlines()[-1]))

    ours = timed("lifetab")
    yield Result("30,000 abridged tables: lifetab", ours)
    bare = timed("numpy")
    ratio = ours.seconds / bare.seconds
    yield Result("  bare NumPy", bare, f"lifetab at most 3 times this: {ratio:.2f}", ratio <= 3)
    if not find_spec("lifetables"):
        raise Skipped("for the lifetables peer, run with `uv run --with lifetables`")
    peer = timed("lifetables")
    ratio = peer.seconds / ours.seconds
    yield Result("  lifetables", peer, f"at least twice lifetab: {ratio:.2f}", ratio >= 2)


def counties(workspace: Workspace) -> Iterator[Result]:
    """Synthetic counts for 3,143 counties, three sexes and five years."""
    yield _within("county build, 47,145 series", workspace.build("counties"), 180, 4)


def release(workspace: Workspace) -> Iterator[Result]:
    """That input again, built in turns by the first release and by this checkout."""
    old = _checkout(FIRST_RELEASE, workspace)
    source = workspace.source("counties")
    runs: dict[Path, list[Usage]] = {old: [], HERE: []}
    # A shared machine's speed drifts. In this order, a steady drift favours neither.
    for checkout in (old, HERE, HERE, old) * 2:
        shutil.rmtree(output := workspace.output("release"), ignore_errors=True)
        usage = run("lifetab", "build", source, "--output", output, checkout=checkout)
        runs[checkout].append(usage)
        yield Result(f"county build, {FIRST_RELEASE if checkout == old else 'this commit'}", usage)
    before, now = map(_mean, runs.values())
    ratio = now.seconds / before.seconds
    yield Result(f"  mean of {FIRST_RELEASE}", before)
    yield Result(f"  mean of this one: {ratio:.2f} times", now, "1.25 times", ratio <= 1.25)


def _mean(runs: list[Usage]) -> Usage:
    figures = ((usage.seconds, usage.cpu_seconds, usage.gigabytes) for usage in runs)
    seconds, cpu_seconds, gigabytes = map(fmean, zip(*figures, strict=True))
    return Usage(seconds, cpu_seconds, gigabytes, "")


def _checkout(commit: str, workspace: Workspace) -> Path:
    command = ["git", "archive", "--format=zip", commit]
    if not shutil.which("git") or not (
        archive := subprocess.run(command, cwd=HERE, capture_output=True, check=False).stdout
    ):
        raise Skipped(f"it needs git, and a clone that has commit {commit}")
    folder = workspace.folder.absolute() / commit
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    run("compileall", "-q", folder)
    return folder


def registry(workspace: Workspace) -> Iterator[Result]:
    """A state's synthetic registry: protected, with exact counts, and by the last release."""
    usage = workspace.real_build("registry", cap_gigabytes=4)
    yield Result("registry, protected", usage, "4 GB", usage.gigabytes < 4)
    build = "lifetab", "build", workspace.source("registry"), "--output"
    exact = run(*build, workspace.output("exact"), "--vars", "{disclosure: standard}")
    ratio = usage.seconds / exact.seconds
    yield Result("  exact", exact, f"protected at most 1.2 times this: {ratio:.2f}", ratio <= 1.2)
    old = run(*build, workspace.output("released"), checkout=_checkout(LAST_RELEASE, workspace))
    ratio = usage.seconds / old.seconds
    yield Result(f"  by {LAST_RELEASE}", old, f"protected at most this: {ratio:.2f}", ratio <= 1)


def records(workspace: Workspace) -> Iterator[Result]:
    """130 million synthetic death records in Parquet, under a 4 GB cap."""
    yield _within("130 million death records", workspace.build("records", cap_gigabytes=4), 300, 4)


def fixed_width(workspace: Workspace) -> Iterator[Result]:
    """3.3 million synthetic records in NCHS's layout: as the public file, and with counties."""
    yield _within("national year in fixed width", workspace.build("fixed_width"), 60, 3)
    yield Result("  with every county's tables", workspace.build("fixed_width_counties"))


def compute(workspace: Workspace) -> Iterator[Result]:
    """`lifetab.compute` on one county's data frame, after the import."""
    usage = run("benchmarks.compute")
    usage = replace(usage, **json.loads(usage.output.splitlines()[-1]))
    yield Result("compute, one county", usage, "2 s", usage.seconds < 2)


CASES: dict[str, Callable[[Workspace], Iterator[Result]]] = {
    case.__name__: case
    for case in (
        states,
        tenfold,
        trend,
        months,
        export,
        abridged,
        real_counties,
        counties,
        release,
        registry,
        records,
        fixed_width,
        compute,
    )
}
