"""The demo: seeded synthetic counts, written as input files for the real readers.

The places have real names, but their sizes and death rates are made up.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import pandas as pd

from lifetab.demo import months, plain, prevalence, records, wonder
from lifetab.demo.nation import split_into_groups, sum_to_nation
from lifetab.demo.simulation import Simulation, simulate
from lifetab.engine.project import project

__all__ = ["Simulation", "simulate", "simulate_states", "write_demo", "write_states"]

YEARS = (2019, 2020, 2021)
MISTYPED = "Demo District"

# FIPS code: (name, population, region). They range from large to too small for a table.
COUNTIES = {
    "49035": ("Salt Lake County, UT", 600_000, "Demo North"),
    "49011": ("Davis County, UT", 180_000, "Demo North"),
    "49057": ("Weber County, UT", 110_000, "Demo North"),
    "49053": ("Washington County, UT", 80_000, "Demo South"),
    "49021": ("Iron County, UT", 40_000, "Demo South"),
    "49025": ("Kane County, UT", 3_000, "Demo South"),
}
# The county whose deaths come as a line list.
REGISTRY = {"49005": 130_000}


def write_demo(folder: Path) -> Path:
    """Write all the demo's input files, and return the folder."""
    states = simulate_states()
    write_states(folder, states)
    nation = sum_to_nation(states)
    groups = split_into_groups(nation)
    has_medicare = groups.keys["population_group"].isin(["nh_black", "nh_white"])
    plain.write(
        folder / "medicare.csv", *map(plain.medicare, [states, nation, groups.where(has_medicare)])
    )
    plain.write(folder / "causes.csv", *map(plain.causes, [states, nation, groups]))
    plain.write(folder / "nation/counts.csv", *map(plain.counts, [nation, groups]))
    plain.write(folder / "nation/infants.csv", *map(plain.linked_infants, [nation, groups]))
    plain.write(folder / "prevalence.csv", prevalence.survey(states))
    months.write_months(folder / "months", states)
    _write_counties(folder / "counties")
    records.write_registry(folder / "registry", simulate(REGISTRY, YEARS[-1:], seed=3))
    _write_mistyped_district(folder / "mistyped_district.csv")
    return folder


def simulate_states(
    codes: Sequence[str] | None = None, years: Sequence[int] = YEARS, seed: int = 0
) -> Simulation:
    """The states with these FIPS codes, by default all 51. Each is far larger than it really is, so
    that the cross-checks do not take it for the real state and doubt its made-up death rates."""
    usual = pd.read_csv(project().seeds["usual_life_expectancy"], dtype={"area_key": str})
    sizes = 2.5 * usual.query("year == 2019 and sex == 'total'").set_index("area_key")["population"]
    return simulate({code: sizes[code] for code in codes or _states()["area_code"]}, years, seed)


def write_states(folder: Path, states: Simulation, suppress: bool = True) -> Path:
    """The WONDER exports that a user would make for state tables. No Medicare counts."""
    names = dict(zip(_states()["area_code"], _states()["area_name"], strict=True))
    grids = {"age1": plain.SINGLE_YEARS, "age5": plain.FIVE_YEARS, "age10": plain.TEN_YEARS}
    for name, grid in [*grids.items(), ("totals", None)]:
        wonder.write_deaths(folder / f"states/deaths_{name}.txt", states, names, grid, suppress)
    wonder.write_births(folder / "states/births.txt", states, names)
    return folder


def _write_counties(folder: Path) -> None:
    names = {code: name for code, (name, _, _) in COUNTIES.items()}
    counties = simulate({code: size for code, (_, size, _) in COUNTIES.items()}, YEARS, seed=1)
    for name, grid in [("age5", plain.FIVE_YEARS), ("age10", plain.TEN_YEARS), ("totals", None)]:
        wonder.write_deaths(folder / f"deaths_{name}.txt", counties, names, grid)
    regions = [{"region": region, "area": code} for code, (_, _, region) in COUNTIES.items()]
    pd.DataFrame(regions).to_csv(folder / "regions.csv", index=False)
    # The income classes are made up too.
    classes = [
        {"region": f"Demo {name} income", "area": code, "grouping": "Demo income", "order": order}
        for order, name in enumerate(["lower", "middle", "higher"], start=1)
        for code in list(COUNTIES)[order - 1 :: 3]
    ]
    pd.DataFrame(classes).to_csv(folder / "income_classes.csv", index=False)
    poverty = {"area": [*COUNTIES, *REGISTRY], "demo_poverty": [9, 6, 10, 11, 16, 12, 14]}
    pd.DataFrame(poverty).to_csv(folder / "attributes.csv", index=False)


def _write_mistyped_district(path: Path) -> None:
    """One count has a digit too many, for the cross-checks to find."""
    rows = plain.counts(simulate({MISTYPED: 120_000}, YEARS[-1:], seed=2), plain.ABRIDGED)
    rows.loc[(rows["sex"] == "male") & (rows["age"] == "40-44"), "deaths"] *= 10
    plain.write(path, rows)


@cache
def _states() -> pd.DataFrame:
    areas = pd.read_csv(project().seeds["states"], dtype={"area_code": str})
    return areas[areas["area_code"] != "00"]
