"""Official life tables: those in the plain layout, and the merging of tables from all files."""

from functools import partial

import numpy as np
import pandas as pd

from lifetab.readers.columns import Columns
from lifetab.readers.numbers import read_numbers
from lifetab.readers.raw import OPEN_END
from lifetab.readers.reading import cite

VALUES = ["qx", "ex", "se_qx", "se_ex"]
TABLE_KEYS = ["year", "area_key", "sex", "population_group"]
_LAST_CLOSED_AGE = 99
_ROUNDING = 5.1e-6  # copies of the official tables round q to five decimals


def official_rows(columns: Columns, keys: pd.DataFrame) -> pd.DataFrame:
    """The rows of a file in the plain layout that have a `qx`."""
    table = columns.table
    columns.require("age", "single ages from 0 to 100+")
    frame = keys[["line", "area_key", "sex", "population_group", "age"]].assign(
        year=keys["year_to"]
    )
    for name in VALUES:
        column = columns[name]
        frame[name] = np.nan if column is None else read_numbers(table, column, "fraction").values
    is_given = frame["qx"].notna().to_numpy()
    width = keys["age_end"] - keys["age"]
    is_last = (keys["age_end"] == OPEN_END) & (keys["age"] > _LAST_CLOSED_AGE)
    table.fault_at(
        is_given & ((keys["age"] < 0) | ~((width == 1) | is_last)).to_numpy(),
        "qx is given for an age group. An official table has single ages, from 0 to 100+.",
    )
    table.fault_at(
        is_given & (keys["year_from"] != keys["year_to"]).to_numpy(),
        "qx is given for pooled years. Only an official table of one year can be used.",
    )
    return frame[is_given]


def merge_official(rows: pd.DataFrame, names: dict[int, str]) -> tuple[pd.DataFrame, list[str]]:
    """One row per table and age, from the most precise copy, and any faults found."""
    rows = rows.astype({"area_key": str, "sex": str, "population_group": str})
    rows["is_rounded"] = np.isclose(rows["qx"], rows["qx"].round(6), rtol=0, atol=1e-13)
    rows["is_rounded"] = rows.groupby([*TABLE_KEYS, "file_id"])["is_rounded"].transform("all")
    rows["lacks_qx"] = rows["qx"].isna()
    rows = rows.sort_values(["lacks_qx", "is_rounded", "file_id", "line"], ignore_index=True)
    cells = rows.groupby([*TABLE_KEYS, "age"])
    best = cells[["file_id", "line", "qx"]].transform("first")
    where = partial(cite, names=names)

    def firsts(frame: pd.DataFrame, is_bad: "pd.Series[bool]") -> list[int]:
        return list(frame[is_bad].drop_duplicates("file_id").index)

    faults = [
        f"{where(rows, row)}: qx is {rows['qx'][row]:g}, but a probability of dying is at most 1. "
        "Write it as a share, not per 1,000."
        for row in firsts(rows, rows["qx"] > 1)
    ]
    faults += [
        f"{where(best, row)} and {where(rows, row)} give different official values of qx for "
        "one table and age. Remove the file that is out of date."
        for row in firsts(rows, (rows["qx"] - best["qx"]).abs() > _ROUNDING)
    ]
    merged = cells[["file_id", "line", *VALUES]].first().dropna(subset="qx").reset_index()
    tables = merged.groupby(TABLE_KEYS)["age"]
    is_after_gap = merged["age"] != tables.cumcount()
    is_early_end = (merged["age"] == tables.transform("max")) & (merged["age"] < _LAST_CLOSED_AGE)
    faults += [
        f"{where(merged, row)}: this official table lacks ages next to age {merged['age'][row]}. "
        "It needs every single age from 0 to 100+: the file may be cut short."
        for row in firsts(merged, is_after_gap | is_early_end)
    ]
    return merged, faults
