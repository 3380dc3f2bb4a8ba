"""Write the input folder of a case: `python -m benchmarks.inputs NAME FOLDER`."""

import os
import re
import shutil
import sys
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pandas as pd

from benchmarks import synthetic
from lifetab.demo import plain, simulate
from lifetab.demo import records as demo_records
from lifetab.engine.project import project

SEX_LEVELS = {"female": 0.8, "male": 1.25}
COUNTIES = 3143
RECORDS = 130_000_000
RECORD_YEARS = range(1974, 2024)
CAUSES = ("I219", "I251", "I64", "C349", "C509", "C189", "J449", "G309", "E119", "X42", "R99")
OTHER_CAUSES = ("U071", "K703", "X74", "X95", "N185", "A419", "J189", "G20", "V892", "W19")
FIXED_WIDTH_RECORDS = 3_300_000

DEATHS, BIRTHS = "wonder/state/final_2018_2021_*", "wonder/births/births_2007_2024_state_year.csv"
SINCE_1999 = DEATHS, BIRTHS, "long_series/age1/*.txt", "wonder/state/bridged_*"
COPIED = {
    "states": (DEATHS, BIRTHS),
    "trend": (*SINCE_1999, "measures/healthy_life/acs_b18101_*_20??.csv"),
    "months": (*SINCE_1999, "monthly/state_age5/*"),
    "real_counties": (
        "counties/wonder_2019_2023/[cs]*",
        "counties/population/cc-est2023-agesex-all.zip",
    ),
    "registry": ("registry/[cdlr]*", BIRTHS),
}
"""The inputs that are files of LIFETAB_DATA as they stand."""


def real_files(pattern: str) -> list[Path]:
    if not (paths := sorted(Path(os.environ["LIFETAB_DATA"]).glob(pattern))):
        raise SystemExit(f"LIFETAB_DATA has no {pattern}")
    return paths


def copy_real(name: str, folder: Path) -> None:
    for pattern in COPIED[name]:
        for path in real_files(pattern):
            shutil.copyfile(path, folder / path.name)


def _states() -> pd.DataFrame:
    return pd.read_csv(project().seeds["states"], dtype={"area_code": str})


def tenfold(folder: Path) -> None:
    """The real exports, and copies with their years moved back so as to cover 1982-2021."""

    def copy(path: Path, years_back: int) -> None:
        # Counts are not quoted, so a quoted year is a label.
        text = re.sub(
            r'(?<=")20[012]\d(?= ?")',
            lambda year: str(int(year[0]) - years_back),
            path.read_text(encoding="latin-1"),
        )
        (folder / f"back_{years_back}_{path.name}").write_text(text, encoding="latin-1")

    [births] = real_files(BIRTHS)
    for path in real_files(DEATHS):
        for years_back in range(0, 40, 4):
            copy(path, years_back)
    for years_back in (0, 18, 36):
        copy(births, years_back)


def counties(folder: Path, count: int = COUNTIES) -> None:
    """Counts by sex for five years, with sizes spread like those of real counties.

    The build adds the both-sexes tables, and the states whose counties are all there.
    """
    rng = np.random.default_rng(0)
    codes = np.array(
        [
            f"{state.area_code}{2 * number + 1:03}"
            for state in _states().itertuples()
            for number in range(state.county_count)
        ][:count]
    )
    sizes = rng.lognormal(np.log(26_000), 1.5, len(codes)).clip(100, 1e7)
    parts = []
    for sex, level in SEX_LEVELS.items():
        areas = synthetic.areas(len(codes), rng, level)
        parts += [areas.counts(sizes / 2, rng).assign(year=y, sex=sex) for y in range(2019, 2024)]
    counts = pd.concat(parts)
    counts["area"] = codes[counts.pop("row")]
    counts.assign(is_synthetic=True).to_csv(folder / "synthetic_counties.csv", index=False)


def records(folder: Path) -> None:
    """One Parquet file a year of deaths in random order, and the states' populations."""
    rng = np.random.default_rng(0)
    codes = _states().area_code.to_numpy()
    per_year = RECORDS // len(RECORD_YEARS)
    sizes = rng.lognormal(0, 0.9, len(codes))
    sizes *= 50 * per_year / sizes.sum()
    cells = pd.concat(
        synthetic.areas(len(codes), rng, level).counts(sizes, rng).assign(sex=sex)
        for sex, level in SEX_LEVELS.items()
    )
    cells["area"] = codes[cells.pop("row")]
    cells["population"] = (cells.population * per_year / cells.deaths.sum()).round().astype(int)
    population = pd.concat(cells.drop(columns="deaths").assign(year=y) for y in RECORD_YEARS)
    population.assign(is_synthetic=True).to_csv(folder / "synthetic_population.csv", index=False)

    group = np.arange(len(cells)) % len(synthetic.GROUP_STARTS)
    starts, ends = synthetic.GROUP_STARTS[group], np.append(synthetic.GROUP_STARTS[1:], 111)[group]
    keys = cells[["area", "sex"]].astype("category")
    for year in RECORD_YEARS:
        cell = rng.choice(len(cells), per_year, p=cells.deaths / cells.deaths.sum())
        oldest = 85 + rng.triangular(0, 0, 21, per_year).astype(int)
        year_of_deaths = keys.iloc[cell].assign(
            year=year,
            age=np.where(starts[cell] == 85, oldest, rng.integers(starts[cell], ends[cell])),
            icd10=pd.Categorical.from_codes(rng.integers(len(CAUSES), size=per_year), CAUSES),
        )
        path = folder / f"synthetic_deaths_{year}.parquet"
        duckdb.from_df(year_of_deaths).write_parquet(str(path))


def fixed_width(folder: Path, by_county: bool = False) -> None:
    """One national year in NCHS's layout, zipped, with its population by sex and group."""
    rng = np.random.default_rng(0)
    states = _states().set_index("area_code")
    codes = [f"{c}{2 * n + 1:03}" for c in states.index for n in range(states.county_count[c])]
    sizes = rng.lognormal(0, 1.5, len(codes)) if by_county else np.ones(1)
    people = dict(zip(codes if by_county else ["00"], sizes / sizes.sum() * 3e8, strict=True))
    first = simulate(people, [2022])
    scale = FIXED_WIDTH_RECORDS / first.deaths.sum()
    country = simulate({code: size * scale for code, size in people.items()}, [2022])
    population = plain.by_age(country.keys, plain.ABRIDGED, population=country.population)
    plain.write(folder / "synthetic_population.csv", population)
    rows = demo_records.deaths(country)
    with (
        zipfile.ZipFile(folder / "synthetic.zip", "w", zipfile.ZIP_DEFLATED, True, 1) as archive,
        archive.open("synthetic_2022.txt", "w", force_zip64=True) as file,
    ):
        for start in range(0, len(rows), 200_000):
            part = rows.iloc[start : start + 200_000]
            fields: dict[str, Any] = {
                "at_146": rng.choice([*CAUSES, *OTHER_CAUSES], len(part)),
                "at_484": rng.choice(["100", "210"], len(part), p=[0.9, 0.1]),
                "at_489": rng.choice(["01", "02", "03", "05", "11", "20"], len(part)),
            }
            if by_county:
                fields["at_29"] = part.area.str[:2].map(states.postal_code)
                fields["at_35"] = part.area.str[2:]
            file.write(demo_records.as_fixed_width(part, 817, **fields))


WRITERS: dict[str, Callable[[Path], None]] = {
    **{name: partial(copy_real, name) for name in COPIED},
    "tenfold": tenfold,
    "counties": counties,
    "records": records,
    "fixed_width": fixed_width,
    "fixed_width_counties": partial(fixed_width, by_county=True),
}


def main(name: str, folder: Path) -> None:
    """The folder appears only once it is whole."""
    unfinished = folder.with_name(f"{folder.name}.partial")
    unfinished.mkdir(parents=True, exist_ok=True)
    WRITERS[name](unfinished)
    unfinished.rename(folder)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
