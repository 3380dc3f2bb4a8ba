"""The example queries of the manual run on the demo and return rows."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from lifetab.published import open_published

DOCS = Path(__file__).parents[1] / "docs"
EXAMPLES = [
    sql
    for page in (
        *("marts.md", "decomposition.md", "disclosure.md", "cross-checks.md", "counties.md"),
        *("comparing-areas.md", "rates.md", "trends.md", "healthy-years.md"),
        *("recent-months.md", "excess-deaths.md", "small-areas.md", "../README.md"),
    )
    for sql in re.findall(r"```sql\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)
]


@pytest.mark.parametrize("sql", EXAMPLES, ids=lambda sql: sql.splitlines()[0].strip("- "))
def test_an_example_query_returns_rows(demo_output, sql):
    with open_published(demo_output) as connection:
        assert connection.sql(sql).fetchall()


def test_the_manual_lists_every_mart(demo_output):
    page = (DOCS / "marts.md").read_text(encoding="utf-8")
    with open_published(demo_output) as connection:
        marts = {name for (name,) in connection.sql("show tables").fetchall()}
    assert marts <= set(re.findall(r"\w+", " ".join(re.findall(r"(?m)^\| (`.*?) \|", page))))


def test_the_description_of_each_mart_ends_with_a_query_of_it(demo_output):
    rows = {}
    with open_published(demo_output) as connection:
        marts = connection.sql("select table_name, comment from duckdb_tables()").fetchall()
        for name, comment in marts:
            sql = comment.rpartition("\n\n")[2]
            assert re.search(rf"\bfrom {name}\b", sql), name
            rows[name] = connection.sql(sql).fetchall()
    # The demo has no official table. The test of `validation` runs its query.
    assert [name for name in rows if not rows[name]] == ["validation"]


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R with its duckdb package")
def test_the_lines_for_r_read_the_marts(demo_output):
    [code] = re.findall(r"```r\n(.*?)```", (DOCS / "notebooks.md").read_text("utf-8"), re.DOTALL)
    code = code.replace("out/", f"{demo_output}/") + "cat(nrow(at_birth))"
    result = subprocess.run(["Rscript", "-e", code], capture_output=True, text=True, check=False)
    if "there is no package" in result.stderr:
        pytest.skip("needs R's packages DBI and duckdb")
    with open_published(demo_output) as connection:
        rows = connection.sql("from life_expectancy where age = 0 and is_preferred").fetchall()
    assert result.stdout == str(len(rows)), result.stderr
