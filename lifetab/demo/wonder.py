"""Writes a simulation the way CDC WONDER exports deaths and births."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from lifetab.demo import plain
from lifetab.demo.simulation import Simulation

GROUPINGS: dict[Sequence[int], str] = {
    plain.SINGLE_YEARS: "Single-Year Ages",
    plain.FIVE_YEARS: "Five-Year Age Groups",
    plain.TEN_YEARS: "Ten-Year Age Groups",
}
NOT_APPLICABLE = "Not Applicable"


def write_deaths(
    path: Path,
    simulation: Simulation,
    names: Mapping[str, str],
    grid: Sequence[int] | None,
    suppress: bool = True,
) -> None:
    """Deaths and population by area, year, sex and age; with no grid, for all ages together."""
    if grid is None:
        rows = simulation.keys.assign(
            deaths=simulation.deaths.sum(axis=1) + simulation.unstated_deaths,
            population=simulation.population.sum(axis=1),
        )
    else:
        rows = plain.counts(simulation, grid).sort_values(["area", "year", "sex"], kind="stable")
    groups = _groups(rows, names)
    population = rows["population"].astype("string").fillna(NOT_APPLICABLE)
    if grid is not None:
        ages = _ages(grid)
        groups[GROUPINGS[grid]] = rows["age"].map({k: label for k, (label, _) in ages.items()})
        groups[f"{GROUPINGS[grid]} Code"] = rows["age"].map({k: c for k, (_, c) in ages.items()})
        if grid[-1] > 85:
            # WONDER has no population within 85+.
            oldest = plain.age_labels(grid)[grid.index(85) :]
            population = population.mask(rows["age"].isin(oldest), NOT_APPLICABLE)
    deaths = rows["deaths"].astype(str).mask(rows["deaths"].between(1, 9) & suppress, "Suppressed")
    measures = pd.DataFrame({"Deaths": deaths, "Population": population})
    _write(path, "Synthetic Underlying Cause of Death, Single Race", groups, measures)


def write_births(path: Path, simulation: Simulation, names: Mapping[str, str]) -> None:
    """Births of both sexes by area and year."""
    rows = plain.births(simulation).groupby(["area", "year"], as_index=False)["births"].sum()
    measures = pd.DataFrame({"Births": rows["births"].astype(str)})
    _write(path, "Synthetic Natality", _groups(rows, names), measures)


def _groups(rows: pd.DataFrame, names: Mapping[str, str]) -> pd.DataFrame:
    level = "County" if len(rows["area"].iloc[0]) == 5 else "State"
    year = rows["year"].astype(str)
    groups = {level: rows["area"].map(names), f"{level} Code": rows["area"]}
    groups |= {"Year": year, "Year Code": year}
    if "sex" in rows:
        groups |= {"Sex": rows["sex"].str.title(), "Sex Code": rows["sex"].str[0].str.upper()}
    return pd.DataFrame(groups)


def _ages(grid: Sequence[int]) -> dict[str, tuple[str, str]]:
    """WONDER's label and code for each age label of the plain layout."""
    ages = {age: (f"{age} years", age) for age in plain.age_labels(grid)}
    if grid == plain.SINGLE_YEARS:
        ages |= {"0": ("< 1 year", "0"), "1": ("1 year", "1"), "100+": ("100+ years", "100")}
    else:
        ages["0"] = ("< 1 year", "1")
    return ages | {"unknown": ("Not Stated", "NS")}


def _write(path: Path, dataset: str, groups: pd.DataFrame, measures: pd.DataFrame) -> None:
    footer = ["---", f"Dataset: {dataset}", "Query Parameters:"]
    if "County" in groups:
        counties = groups["County"] + " (" + groups["County Code"] + ")"
        footer.append(f"States: {'; '.join(counties.unique())}")
    footer += [
        f"Group By: {'; '.join(groups.columns[::2])}",
        "Show Totals: Disabled",
        "Show Zero Values: True",
        "Show Suppressed: True",
        "---",
        f"Query Date: Jun 1, {int(groups['Year'].max()) + 2} 12:00:00 PM",
        "---",
    ]
    header = ['"Notes"', *(f'"{name}"' for name in groups.columns), *measures.columns]
    cells = np.hstack([('"' + groups + '"').to_numpy(), measures.to_numpy()]).tolist()
    lines = ["\t".join(header), *("\t" + "\t".join(row) for row in cells)]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join([*lines, *(f'"{line}"' for line in footer), ""]), encoding="utf-8")
