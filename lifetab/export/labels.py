"""The words that workbooks and the report share."""

from collections import defaultdict
from collections.abc import Iterable

from lifetab.database import Row
from lifetab.published import CREDIT

SEXES = {"total": "Both sexes", "male": "Male", "female": "Female"}

# In the order of the official national tables, which are numbered by it.
NUMBERED_GROUPS = {
    "all": "All origins and races",
    "hispanic": "Hispanic",
    "nh_aian": "Non-Hispanic American Indian and Alaska Native",
    "nh_asian": "Non-Hispanic Asian",
    "nh_black": "Non-Hispanic Black",
    "nh_white": "Non-Hispanic White",
}
GROUPS = NUMBERED_GROUPS | {
    "nh_api": "Non-Hispanic Asian and Pacific Islander",
    "nh_nhopi": "Non-Hispanic Native Hawaiian and Other Pacific Islander",
    "nh_multiracial": "Non-Hispanic multiracial",
    "non_hispanic": "Non-Hispanic",
}

# Each kind of area that has summary files of its own: their title, and the end of their names.
KINDS = {
    "state": ("States", ""),
    "county": ("Counties", "-counties"),
    "custom": ("Custom areas", "-custom"),
}

# The letters of the `marks` column in sql/tables.sql: a short name, and what it means.
MARKS = {
    "s": ("synthetic data", "made-up counts that describe no real population"),
    "p": ("provisional", "the death counts are not final"),
    "e": (
        "estimated",
        "the oldest ages, or all ages of a smoothed or modelled table, come from a model",
    ),
    "m": ("modelled", "the place's own deaths are steadied with those of similar places"),
    "o": ("older population", "the population is carried forward from an earlier year"),
    "c": ("caution", "a figure needs care, for the reason that is given with it"),
}


def group_name(group: str) -> str:
    """A group of the user's own keeps its label."""
    return GROUPS.get(group, group)


def mark_names(marks: str) -> list[str]:
    """The short names of the marks that occur in `marks`, once each."""
    return [name for letter, (name, _) in MARKS.items() if letter in marks]


def title_suffix(marks: str) -> str:
    """What a title must say for a copy of the table not to mislead."""
    names = mark_names("".join(set(marks) & {"s", "p", "c"}))
    return f" [{'; '.join(names)}]" if names else ""


def source_note(marks: str, *remarks: str) -> str:
    """The one cell under a table. The workbook reader knows our files by how it starts."""
    meanings = [
        f"{name.capitalize()}: {meaning}."
        for letter, (name, meaning) in MARKS.items()
        if letter in marks
    ]
    return "\n".join([f"SOURCE: {CREDIT}", *meanings, *remarks])


def caution_notes(tables: Iterable[Row]) -> list[str]:
    """Each caution of these tables once, with the sexes and groups that it is for."""
    owners: dict[str, list[str]] = defaultdict(list)
    for table in tables:
        group = table["population_group"]
        owner = table["sex"] if group == "all" else f"{group_name(group)} {table['sex']}"
        if table["caution"] and owner not in owners[table["caution"]]:
            owners[table["caution"]].append(owner)
    return [f"Caution ({', '.join(names)}): {caution}" for caution, names in owners.items()]


def age_label(age: int, width: int | None) -> str:
    """An age interval as the official tables print it: between two exact ages."""
    return f"{age} and older" if width is None else f"{age}\N{EN DASH}{age + width}"
