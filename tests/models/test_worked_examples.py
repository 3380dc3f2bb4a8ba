"""dbt's unit tests, which stand beside the models of the method's rules."""

import shutil

from lifetab import PROJECT_DIR
from tests.support import dbt_build


def test_every_worked_example_passes(demo_output, tmp_path):
    # dbt takes the types of a model's inputs from a database in which they are built.
    for path in demo_output.with_suffix(".target").glob("work.duckdb*"):
        shutil.copy(path, tmp_path)
    result = dbt_build(tmp_path, "--select", "test_type:unit", command="test")
    assert result.returncode == 0, result.stdout
    files = [path.read_text("utf-8") for path in PROJECT_DIR.glob("models/**/unit_tests.yml")]
    assert result.stdout.count("[PASS in") == "".join(files).count("    model: ") > 0
