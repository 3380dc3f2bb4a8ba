"""Kill builds at spread-out moments, and check that the output stays whole after each.

Most kills are spread over the time a build takes. The rest wait for publishing to begin and are
spread over that. Each build has its own baseline year, so that its files can be told from the last.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from lifetab.published import open_published


class Trial:
    """Builds of one input into one output."""

    def __init__(self, source: str | None, folder: Path) -> None:
        self.output = folder / "out"
        self._command = [sys.executable, "-m", "lifetab", "build", "--output", str(self.output)]
        self._command += [source] if source else []
        self._environment = os.environ | {"TMPDIR": str(folder), "PYTHONWARNINGS": "ignore"}

    def start(self, year: int) -> "subprocess.Popen[bytes]":
        self._old_builds = self.builds()
        command = [*self._command, "--vars", f"{{baseline_year: {year}}}"]
        return subprocess.Popen(command, stdout=subprocess.DEVNULL, env=self._environment)

    def builds(self) -> set[Path]:
        return set(self.output.glob(".lifetab/build-*"))

    def wait_for_publishing(self, build: "subprocess.Popen[bytes]") -> None:
        while build.poll() is None and self.builds() <= self._old_builds:
            time.sleep(0.01)

    def published(self) -> tuple[int, int]:
        """The baseline year and the number of marts, if every Parquet file matches its mart."""
        with open_published(self.output) as marts:
            names = [name for (name,) in marts.sql("show tables").fetchall()]
            for name in names:
                digest = "select count(*), sum(hash(rows)) from {} as rows"
                parquet = [str(self.output / "parquet" / f"{name}.parquet")]
                ours = marts.execute(digest.format(name)).fetchall()
                if ours != marts.execute(digest.format("read_parquet(?)"), parquet).fetchall():
                    raise SystemExit(f"{name}: the database and the Parquet file differ")
            [(settings,)] = marts.sql("select distinct settings from build_info").fetchall()
        return json.loads(settings)["baseline_year"], len(names)


def time_a_build(trial: Trial, year: int) -> tuple[float, float]:
    """Seconds before publishing, and from then to the swap."""
    began = time.monotonic()
    build = trial.start(year)
    trial.wait_for_publishing(build)
    publishing = time.monotonic()
    while build.poll() is None and trial.builds():
        time.sleep(0.01)
    swapped = time.monotonic()
    if build.wait() != 0 or trial.published()[0] != year or trial.builds():
        raise SystemExit("a build that was left alone did not publish cleanly")
    return publishing - began, swapped - publishing


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", nargs="?", help="input folder (default: the public counts)")
    parser.add_argument("--kills", type=int, default=20)
    args = parser.parse_args()
    late = args.kills * 2 // 5
    early = args.kills - late

    with tempfile.TemporaryDirectory() as folder:
        trial = Trial(args.input, Path(folder))
        building, publishing = time_a_build(trial, 2000)
        moments = [("the start", building * (i + 0.5) / early) for i in range(early)]
        moments += [("publishing began", publishing * i / (late - 1)) for i in range(late)]
        last, marts = trial.published()
        for year, (origin, delay) in enumerate(moments, start=2001):  # The list may grow.
            build = trial.start(year)
            if origin != "the start":
                trial.wait_for_publishing(build)
            time.sleep(delay)
            build.kill()
            if build.wait() > 0:
                raise SystemExit("a build failed of its own accord")
            if build.returncode == 0:
                moments.append((origin, delay / 2))
            fate = "killed" if build.returncode else "ended first, so will be tried again sooner"
            found, count = trial.published()
            if found not in (last, year) or count != marts:
                raise SystemExit(f"after the kill the output holds {count} marts of build {found}")
            age = "new" if found == year else "last"
            print(f"{delay:5.1f} s after {origin}: {fate}; the {age} build is whole", flush=True)
            last = found
        time_a_build(trial, 1999)
        print("The next build succeeded, and cleared the debris away.")


if __name__ == "__main__":
    main()
