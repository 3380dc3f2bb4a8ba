"""Hide real counts that are known, and measure their estimates: python -m benchmarks.hidden DATA"""

import sys
from pathlib import Path

from benchmarks.added_files import build_matching
from lifetab import scratch

STATES = "wonder/state/final_2018_2021_*"
# The files, the counts to hide, and the bounds that they are left with.
CASES = {
    "States by month": ([STATES, "monthly/state_age5/2018_2021_*"], "month > 0", 10, 18),
    "Firearm suicides": ([STATES, "causes/firearm_suicide_by_*"], "cause != 'all'", 10, 18),
    "113 causes": (["wonder/national/cause113_201[04]*"], "cause != 'all'", 1, 9),
}
ERRORS = """
select count(*), sqrt(avg((value - truth.lower) ** 2))
from truth inner join int_cells using (source_id, age, age_end)
inner join int_hidden_cells using (cell_id)
"""


def main(data: Path) -> None:
    for name, (patterns, kind, lower, upper) in CASES.items():
        built = build_matching(data, patterns)
        chosen = f"{kind} and age >= 0 and lower = upper and lower between {lower} and {upper}"
        built.execute(f"create table truth as from int_observations where {chosen}")
        built.execute(
            f"update int_observations set lower = {lower}, upper = {upper} where {chosen}"
        )
        scratch.run(built, "int_hidden_cells", given=scratch.build_order("int_observations"))
        [(cells, error)] = built.execute(ERRORS).fetchall()
        print(f"{name}: {cells:,} counts of {lower}-{upper}, root mean squared error {error:.2f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
