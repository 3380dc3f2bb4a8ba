"""Synthetic death records, as a registry's extract or in NCHS's fixed width."""

from pathlib import Path

import numpy as np
import pandas as pd

from lifetab.demo import plain
from lifetab.demo.simulation import Simulation

# An underlying cause, a contributing one, and their share of deaths.
_CAUSES = [
    ("I219", "I10", 0.5),
    ("C349", "J449", 0.44),
    ("X42", "T404", 0.04),
    ("X44", "T436", 0.02),
]

MAPPING = """\
extracts:
  - files: registry.csv
    id: SFN
    date_of_death: {column: DOD, format: "%m/%d/%Y"}
    age: {column: AGE, unit: AGETYPE, units: {1: years, 2: months}}
    sex: {column: SEX, values: {1: male, 2: female}}
    state: STATEC
    county: COUNTYC
    icd10: ACME_UC
    contributing: [RAC1]
    residents_of: UT
    is_synthetic: true
"""
SCENARIOS = """scenarios:
  - {name: Overdoses down 30%, cause: Drug overdose, reduction: 0.3, ages: 15-64}
  - {name: Heart disease down 35%, cause: Heart disease, reduction: 0.35}
  - {name: All deaths down 5%, cause: all, reduction: 0.05}
"""


def deaths(simulation: Simulation, seed: int = 0) -> pd.DataFrame:
    """One row per death, in random order: year, area, sex, age, icd10, contributing and date."""
    random = np.random.default_rng(seed)
    cells = random.permutation(
        np.repeat(np.arange(simulation.deaths.size), simulation.deaths.ravel())
    )
    series, ages = np.divmod(cells, simulation.deaths.shape[1])
    rows = simulation.keys[["year", "area", "sex"]].iloc[series].reset_index(drop=True)
    underlying, contributing, shares = map(np.array, zip(*_CAUSES, strict=True))
    causes = random.choice(len(shares), len(rows), p=shares)
    days = pd.to_timedelta(random.integers(365, size=len(rows)), "D")
    return rows.assign(
        age=ages,
        icd10=underlying[causes],
        contributing=contributing[causes],
        date=pd.to_datetime(rows["year"].astype(str)) + days,
    )


def as_registry(rows: pd.DataFrame) -> pd.DataFrame:
    """Deaths of Utah's counties, under the names and codes that MAPPING describes."""
    return pd.DataFrame(
        {
            "SFN": [f"{year}{number:06}" for number, year in enumerate(rows["year"], 1)],
            "DOD": rows["date"].dt.strftime("%m/%d/%Y"),
            "AGE": rows["age"].where(rows["age"] > 0, 3),
            "AGETYPE": np.where(rows["age"] > 0, 1, 2),
            "SEX": np.where(rows["sex"] == "male", 1, 2),
            "STATEC": "UT",
            "COUNTYC": rows["area"].str[2:],
            "ACME_UC": rows["icd10"],
            "RAC1": rows["contributing"],
        }
    )


def as_fixed_width(rows: pd.DataFrame, width: int = 817, **fields: "pd.Series[str] | str") -> bytes:
    """NCHS's layout. A further field, such as at_29="UT", is named for its first position."""
    ages = rows["age"].where(rows["age"] > 0, 1003) + 1000
    texts: dict[str, pd.Series[str] | str] = {
        "at_20": "1",
        "at_65": rows["date"].dt.month.astype(str).str.zfill(2),
        "at_69": rows["sex"].str[0].str.upper(),
        "at_70": ages.astype(str),
        "at_102": rows["year"].astype(str),
        "at_146": rows["icd10"],
        "at_344": rows["icd10"],
        "at_349": rows["contributing"],
        "at_484": "998",
    }
    lines = np.full((len(rows), width + 1), ord(" "), np.uint8)
    lines[:, -1] = ord("\n")
    for name, text in (texts | fields).items():
        letters = np.atleast_1d(np.asarray(text, dtype="S"))
        block = letters.view(np.uint8).reshape(len(letters), -1)
        start = int(name.removeprefix("at_")) - 1
        lines[:, start : start + block.shape[1]] = np.where(block == 0, ord(" "), block)
    return lines.tobytes()


def write_registry(folder: Path, counties: Simulation) -> None:
    """An extract with a repeated id, visitors and open cases; its mapping and population."""
    population = plain.by_age(counties.keys, plain.ABRIDGED, population=counties.population)
    plain.write(folder / "population.csv", population)
    rows = as_registry(deaths(counties))
    rows.loc[:44, "ACME_UC"] = "R99"
    visitors = rows.head(12).assign(SFN=lambda r: r["SFN"] + "V", STATEC="NV")
    pd.concat([rows, rows.head(1), visitors]).to_csv(folder / "registry.csv", index=False)
    (folder / "lifetab.yml").write_text(MAPPING + SCENARIOS, encoding="utf-8")
