"""The user's classification ratios, which replace the shipped ones."""

import numpy as np
import pandas as pd

from lifetab.readers import spellings
from lifetab.readers.columns import Columns, has_column
from lifetab.readers.numbers import read_numbers
from lifetab.readers.plain import MEASURES
from lifetab.readers.raw import ALL_AGES, OPEN_END
from lifetab.readers.reading import Reading
from lifetab.readers.table import BadValue, Table, column_key, data_rows, quoted

_RATIO_RANGE = (0.2, 5)


def is_ratios(header: list[str]) -> bool:
    has_ratio = bool({"ratio", "classificationratio"} & set(map(column_key, header)))
    return (
        has_ratio and has_column(header, "population_group") and not has_column(header, *MEASURES)
    )


def read_ratios(sheet: Table) -> Reading:
    table, _ = data_rows(sheet)
    columns = Columns(table)
    groups = table.parse(spellings.parse_group, columns["population_group"])
    sexes = table.parse(spellings.parse_sex, columns["sex"])
    ages = table.parse(_ages, columns["age"], table.find("age end"))
    if columns["age"] is None and table.find("age from") is not None:
        raise table.error("there is no column age. Write each age group there, like 15-24 or 95+.")
    is_unreliable = table.parse(
        spellings.parse_flag, table.find("is unreliable", "flagged unreliable")
    )
    ratios = read_numbers(
        table, table.find("ratio", "classification ratio") or 0, "fraction"
    ).values
    table.fault_at(
        ~((ratios >= _RATIO_RANGE[0]) & (ratios <= _RATIO_RANGE[1])),
        "the ratio is not between {} and {}. Write it like 1.03.".format(*_RATIO_RANGE),
    )
    table.stop_if_faulty()
    frame = pd.DataFrame(
        {
            "line": table.lines,
            "population_group": groups.labels(),
            "sex": sexes.labels(),
            "age": ages.array(lambda age: age[0]),
            "age_end": ages.array(lambda age: age[1]),
            "ratio": np.where(is_unreliable.where(bool), 1.0, ratios),
        }
    )
    # A ratio for all ages serves only where the group and sex have none by age.
    is_total = frame["age"] == ALL_AGES[0]
    keys = [frame["population_group"], frame["sex"]]
    frame = frame[~is_total | is_total.groupby(keys, observed=True).transform("all")]
    frame = frame.assign(age=frame["age"].clip(0))
    description = "classification ratios, which replace the shipped ones"
    reading = Reading("classification ratios", description, len(table))
    reading.add("classification_ratios", frame.drop_duplicates(list(frame.columns.drop("line"))))
    return reading


def _ages(age: str, age_end: str) -> spellings.Interval:
    """An age group, or the half-open interval of the shipped seed, whose open end is 200."""
    first, end = spellings.parse_age(age or "all")
    if not age_end:
        return first, end
    if not (age_end.isascii() and age_end.isdigit() and first < int(age_end[:4]) <= OPEN_END):
        raise BadValue(f"age_end is {quoted(age_end)}. Write the first age after the group.")
    return first, int(age_end)
