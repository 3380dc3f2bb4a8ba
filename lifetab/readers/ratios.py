"""The user's classification ratios, which replace the shipped ones."""

import numpy as np

from lifetab.readers import spellings
from lifetab.readers.columns import MEASURES, Columns
from lifetab.readers.header import Header
from lifetab.readers.numbers import read_numbers
from lifetab.readers.raw import ALL_AGES, OPEN_END
from lifetab.readers.reading import Reading, key_frame
from lifetab.readers.table import BadValue, quoted

_NAMES = ("ratio", "classification ratio")
_RATIO_RANGE = (0.2, 5)


def is_ratios(header: Header) -> bool:
    return header.has(*_NAMES) and header.has("population_group") and not header.has(*MEASURES)


def read_ratios(header: Header) -> Reading:
    table = header.rows()
    columns = Columns(table)
    groups = table.parse(spellings.parse_group, columns["population_group"])
    sexes = table.parse(spellings.parse_sex, columns["sex"])
    ages = table.parse(_ages, columns["age"], table.find("age end"))
    if columns["age"] is None and table.find("age from") is not None:
        raise table.error("there is no column age. Write each age group there, like 15-24 or 95+.")
    is_unreliable = table.parse(
        spellings.parse_flag, table.find("is unreliable", "flagged unreliable")
    )
    ratios = read_numbers(table, table.find(*_NAMES) or 0, "fraction").values
    table.fault_at(
        ~((ratios >= _RATIO_RANGE[0]) & (ratios <= _RATIO_RANGE[1])),
        "the ratio is not between {} and {}. Write it like 1.03.".format(*_RATIO_RANGE),
    )
    frame = key_frame(table, population_group=groups, sex=sexes, age=ages)
    frame["ratio"] = np.where(is_unreliable.where(bool), 1.0, ratios)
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
