"""Helpers that the tests share."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from lifetab import PROJECT_DIR

STATE_FILES = ("wonder/state/final_2018_2021_*", "wonder/births/births_2007_2024_state_year.csv")
"""The real exports behind the 2018-2021 state tables."""

posix_only = pytest.mark.skipif(os.name == "nt", reason="needs links, limits or signals of POSIX")


def gather(source, folder, *patterns):
    """Copy the files under `source` that match the glob patterns into an input folder."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for pattern in patterns:
        paths = sorted(Path(source).glob(pattern))
        assert paths, f"nothing matches {pattern} in {source}"
        for path in paths:
            shutil.copyfile(path, folder / path.name)
    return folder


def lifetab(*arguments, **options):
    """Run the command in a process of its own, capturing what it prints."""
    command = [sys.executable, "-m", "lifetab", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **options)


def dbt_build(folder, *arguments, command="build", **environment):
    """Run plain `dbt build`, or another command, in the checkout, working in `folder`."""
    inherited = {name: value for name, value in os.environ.items() if "LIFETAB_" not in name}
    ours = {"DBT_TARGET_PATH": folder, "DBT_LOG_PATH": folder, **environment}
    ours["LIFETAB_SECRET"] = os.environ["LIFETAB_SECRET"]
    ours["LIFETAB_WORK"] = folder / "work.duckdb"
    return subprocess.run(
        [
            sys.executable,
            "-c",
            "from dbt.cli.main import cli; cli()",
            command,
            "--no-use-colors",
            *arguments,
        ],
        cwd=PROJECT_DIR,
        env=inherited | {name: str(value) for name, value in ours.items()},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
