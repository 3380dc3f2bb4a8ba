"""Coverage and error of small-area life expectancy at birth, where the truth is known.

`python -m benchmarks.simulation` prints the table in docs/small-areas.md.
"""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import synthetic
from lifetab import scratch
from lifetab.engine.project import project

SIZES = (5_000, 10_000, 25_000, 50_000, 100_000, 500_000)
# Withholding is off, since it would hide the worst estimates.
SETTINGS = {"min_person_years": 0, "max_interval_width": 1000, "complete_min_person_years": 10**9}
SCORES = """
select
    truth.size,
    tables.table_type,
    count(*) as tables,
    avg((abs(ex - true_ex) <= {{ z_95() }} * se_ex)::int) as coverage,
    avg(ex - true_ex) as bias,
    sqrt(avg((ex - true_ex) ^ 2)) as rmse
from truth
inner join int_tables as tables using (area_code)
inner join int_table_rows using (table_id)
where age = 0
group by all
order by all
"""


def simulate(sizes: Sequence[int], areas_per_size: int, seed: int = 1) -> pd.DataFrame:
    """Draw areas, build their tables from a file as a user would, and score them by size."""
    rng = np.random.default_rng(seed)
    size = np.repeat(sizes, areas_per_size).astype(float)
    areas = synthetic.areas(len(size), rng)
    names = np.char.add("Synthetic area ", np.arange(len(size)).astype(str))
    counts = areas.counts(size, rng)
    counts["area"] = names[counts.pop("row")]
    with tempfile.TemporaryDirectory() as folder:
        counts.assign(year=2020, is_synthetic=True).to_parquet(Path(folder) / "counts.parquet")
        connection = scratch.build(folder, SETTINGS, "int_table_rows")
    truth = {"area_code": names, "size": size.astype(int), "true_ex": areas.life_expectancy}
    connection.register("truth", pd.DataFrame(truth))
    return connection.execute(project().render(SCORES).sql).df()


if __name__ == "__main__":
    print(simulate(SIZES, 4000).round(3).to_string(index=False))
