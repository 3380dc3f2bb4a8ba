"""Time the first call of `lifetab.compute` in a process: `python -m benchmarks.compute`."""

import json
import time

from lifetab import compute
from lifetab.demo import plain, simulate

if __name__ == "__main__":
    counts = plain.counts(simulate({"49005": 130_000}, [2022]), plain.ABRIDGED)
    wall, cpu = time.perf_counter(), time.process_time()
    assert len(compute(counts.assign(is_synthetic=True))["life_expectancy"])
    print(
        json.dumps(
            {"seconds": time.perf_counter() - wall, "cpu_seconds": time.process_time() - cpu}
        )
    )
