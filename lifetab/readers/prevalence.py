"""The columns `prevalence` and `sample_size` of the plain layout."""

import numpy as np
import pandas as pd

from lifetab.readers.columns import Columns
from lifetab.readers.numbers import Status, read_numbers
from lifetab.readers.reading import Reading
from lifetab.readers.table import Mask

_SERIES = ["year_from", "year_to", "area_key", "sex", "population_group"]


def prevalence_rows(columns: Columns, keys: pd.DataFrame, has_cause: Mask) -> pd.DataFrame:
    """The rows that give an unhealthy share, for raw.prevalence."""
    table = columns.table
    columns.require("age", "the survey's age groups, like 18-34 and 75+")
    shares = read_numbers(table, columns.require("prevalence", "a share"), "fraction").values
    is_given = ~np.isnan(shares)
    table.fault_at(
        shares > 1, "prevalence is above 1. Write it as a share, like 0.12, not a percentage."
    )
    table.fault_at(
        is_given & (keys["age"].to_numpy() < 0),
        "prevalence is given with no age group. Write its ages, like 18-34, or leave it blank.",
    )
    table.fault_at(
        is_given & has_cause,
        "prevalence is given for one cause of death. Give it on the rows for all causes only.",
    )
    sizes = np.full(len(table), np.nan)
    if (column := columns["sample_size"]) is not None:
        numbers = read_numbers(table, column, "count")
        sizes = numbers.values
        table.fault_at(
            is_given & ((sizes < 1) | (numbers.status == Status.HIDDEN)),
            "sample_size is hidden or below 1. Write the number of people surveyed in this age "
            "group, or leave it blank.",
        )
    rows = keys[["line", *_SERIES, "age", "age_end"]]
    return rows.assign(prevalence=shares, sample_size=sizes)[is_given]


def note_repeated_samples(reading: Reading, rows: pd.DataFrame) -> None:
    """Warn where one sample seems to be written at each age of its group."""
    sampled = rows[rows["sample_size"].notna() & (rows["prevalence"] > 0)]
    same = [*_SERIES, "prevalence", "sample_size"]
    repeats = sampled.merge(sampled, left_on=[*same, "age"], right_on=[*same, "age_end"])
    if len(repeats):
        message = (
            f"Line {repeats['line_x'].min()} has the same prevalence and sample_size as the age "
            "before it. If they are one sample, give it on one row, like 18-34, or the intervals "
            "of healthy years will be too narrow."
        )
        reading.notices.append(("sample_repeated", message))
