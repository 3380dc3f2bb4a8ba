"""Real data, and the full builds that all tests and all xdist workers share."""

import gc
import os
import shutil
from pathlib import Path

import duckdb
import pytest
from filelock import FileLock

from lifetab import database
from lifetab.cli import main
from tests.support import dbt_build, lifetab

pytest_plugins = ["tests.support.builds"]

# As in the `lifetab` command, and before NumPy loads: its threads would spin against the workers.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["LIFETAB_SECRET"] = "the secret of the tests, and of no build"
gc.set_threshold(500_000)

# The longest files, which start first so that the workers finish together. The first two make the
# shared builds side by side, before any other file has to wait for one.
FIRST = (
    "commands/test_demo.py",
    "accuracy/test_public_counts.py",
    "accuracy/test_state_tables.py",
    "models/test_protection.py",
    "commands/test_unpublished.py",
)
FOLDERS = ("accuracy", "report", "models", "commands", "engine", "", "export", "readers", "udfs")


def pytest_configure(config):
    config.option.loadscopereorder = False  # xdist would start with the files of most tests


def pytest_collection_modifyitems(items):
    order = {Path(__file__).parent / name: place for place, name in enumerate(FIRST + FOLDERS)}
    items.sort(key=lambda item: order.get(item.path, order.get(item.path.parent, len(FIRST))))


@pytest.fixture(scope="session", autouse=True)
def _one_core_for_each_worker():
    """The other workers have the other cores. Builds in a process of their own still use all."""
    options = database.options
    with pytest.MonkeyPatch.context() as patch:
        if "PYTEST_XDIST_WORKER" in os.environ:
            patch.setattr(database, "options", lambda: options() | {"threads": 1})
        yield


@pytest.fixture(scope="session", autouse=True)
def _one_cache_for_the_run(once):
    """The builds share dbt's parse, and leave the user's cache alone."""
    os.environ["XDG_CACHE_HOME"] = str(once("cache", Path.mkdir))


@pytest.fixture(scope="session")
def real_data():
    """The folder of real WONDER, Census and NCHS files."""
    folder = os.environ.get("LIFETAB_DATA")
    if not folder:
        pytest.skip("set LIFETAB_DATA to a folder of real WONDER, Census and NCHS files")
    assert Path(folder).is_dir(), f"LIFETAB_DATA is {folder}, which is not a folder"
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def once(tmp_path_factory):
    """`once(name, make)` gives a folder that `make(folder)` fills once for the whole run."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def made(name, make):
        folder, outcome = shared / name, shared / f"{name}.outcome"
        with FileLock(shared / f"{name}.lock"):
            if not outcome.exists():
                try:
                    make(folder)
                except Exception as error:
                    outcome.write_text(f"could not make {name}: {error!r}")
                    raise
                outcome.write_text("")
        if failure := outcome.read_text():
            pytest.fail(failure)
        return folder

    return made


def _published(once, name, command):
    def build(folder):
        result = command(folder)
        assert result.returncode == 0, result.stdout + result.stderr
        folder.with_suffix(".log").write_text(result.stdout)

    return once(name, build)


@pytest.fixture(scope="session")
def real_output(once):
    """The build of the public counts. What it printed is beside it, in real_output.log."""
    return _published(once, "real_output", lambda out: lifetab("build", "--output", out))


@pytest.fixture(scope="session")
def demo_input(once):
    """The input files of the synthetic demo."""
    return once("demo_input", lambda folder: main(["init", str(folder), "--demo"]))


@pytest.fixture(scope="session")
def demo_output(demo_input, once):
    """The demo as plain `dbt build` publishes it. Beside it are demo_output.log and .target/."""

    def build(out):
        return dbt_build(out.with_suffix(".target"), LIFETAB_INPUT=demo_input, LIFETAB_OUTPUT=out)

    return _published(once, "demo_output", build)


@pytest.fixture(scope="module")
def demo_work(demo_output, tmp_path_factory):
    """A copy of the demo's working database, with every model."""
    copy = shutil.copytree(
        demo_output.with_suffix(".target"),
        tmp_path_factory.mktemp("work") / "target",
        ignore=lambda _, names: [name for name in names if not name.startswith("work.duckdb")],
    )
    with duckdb.connect(copy / "work.duckdb") as connection:
        yield connection
