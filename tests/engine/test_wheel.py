import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from lifetab import PROJECT_DIR

USE_THE_WHEEL = """
import sys
from pathlib import Path

import lifetab
from lifetab import demo
from lifetab import scratch

folder = demo.write_states(Path("in"), demo.simulate_states(["39"], [2020]))
tables = scratch.build(folder, select="coverage").sql("from coverage where is_built")
print(lifetab.PROJECT_DIR, sys.modules["lifetab.udfs"].__file__, len(tables), sep="\\n")
"""


@pytest.mark.skipif(not shutil.which("uv"), reason="uv builds the wheel")
def test_the_wheel_is_one_package_that_carries_the_project(tmp_path):
    subprocess.run(["uv", "build", "--quiet", "--wheel", "-o", tmp_path, PROJECT_DIR], check=True)
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    assert [path.name for path in site.iterdir() if path.suffix != ".dist-info"] == ["lifetab"]
    assert sorted(path.name for path in site.glob("lifetab/dbt/*")) == [
        "dbt_project.yml",
        "docs",
        "macros",
        "models",
        "profiles.yml",
        "seeds",
        "selectors.yml",
        "tests",
    ]

    printed = subprocess.check_output(
        [sys.executable, "-c", USE_THE_WHEEL],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(site)},
        text=True,
    )
    # Three sexes, each with a complete and an abridged table.
    expected = [site / "lifetab/dbt", site / "lifetab/udfs/__init__.py", 6]
    assert printed.splitlines() == list(map(str, expected))
