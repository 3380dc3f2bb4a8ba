"""Print the time and peak memory of each case. The exit status is 1 if one misses or fails."""

import argparse
import os
import platform
import tempfile
from pathlib import Path

from benchmarks.cases import CASES, Skipped, Workspace
from benchmarks.measure import StepFailed

ROW = "{:<34} {:>8} {:>8} {:>8}  {}"


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog="\n".join(f"{name:<15}{case.__doc__}" for name, case in CASES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("cases", nargs="*", metavar="case", help="default: all")
    parser.add_argument("--keep", type=Path, help="keep inputs and outputs in this folder")
    args = parser.parse_args()
    if unknown := [name for name in args.cases if name not in CASES]:
        parser.error(f"no case named {', '.join(unknown)}; choose from {', '.join(CASES)}")

    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores")
    print(ROW.format("case", "wall s", "CPU s", "peak GB", "target"))
    with tempfile.TemporaryDirectory(prefix="lifetab-benchmarks-") as temporary:
        workspace = Workspace(args.keep or Path(temporary))
        outcomes = [report(name, workspace) for name in args.cases or CASES]
    return 0 if all(outcomes) else 1


def report(name: str, workspace: Workspace) -> bool:
    """Run one case and print its rows. False if it failed or missed a target."""
    is_good = True
    try:
        for result in CASES[name](workspace):
            usage = result.usage
            figures = (f"{x:.2f}" for x in (usage.seconds, usage.cpu_seconds, usage.gigabytes))
            verdict = {True: " (met)", False: " (MISSED)", None: ""}[result.is_met]
            print(ROW.format(result.label, *figures, result.target + verdict), flush=True)
            is_good &= result.is_met is not False
    except Skipped as reason:
        print(f"{name}: skipped: {reason}", flush=True)
    except StepFailed as failure:
        print(f"{name}: FAILED: {failure}", flush=True)
        return False
    return is_good


if __name__ == "__main__":
    raise SystemExit(main())
