"""The words that workbooks and the report share."""

CREDIT = "Computed with lifetab; not an NCHS publication."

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
GROUPS = NUMBERED_GROUPS | {"nh_api": "Non-Hispanic Asian and Pacific Islander"}

TABLE_TYPES = {"complete": "Complete", "abridged": "Abridged", "smoothed": "Smoothed"}

# The letters of the `marks` column in sql/tables.sql: a short name, and what it means.
MARKS = {
    "s": ("synthetic data", "made-up counts that describe no real population"),
    "p": ("provisional", "the death counts are not final"),
    "e": ("estimated", "the oldest ages, or all ages of a smoothed table, come from a model"),
    "o": ("older population", "the population is that of an earlier year"),
}


def group_name(group: str) -> str:
    """A group of the user's own keeps its label."""
    return GROUPS.get(group, group)


def mark_names(marks: str) -> list[str]:
    """The short names of the marks that occur in `marks`, once each."""
    return [name for letter, (name, _) in MARKS.items() if letter in marks]


def title_suffix(marks: str) -> str:
    """What a title must say for a copy of the table not to mislead."""
    names = mark_names("".join(set(marks) & {"s", "p"}))
    return f" [{'; '.join(names)}]" if names else ""


def source_note(marks: str, *remarks: str) -> str:
    """The one cell under a table. The workbook reader knows our files by how it starts."""
    meanings = [
        f"{name.capitalize()}: {meaning}."
        for letter, (name, meaning) in MARKS.items()
        if letter in marks
    ]
    return "\n".join([f"SOURCE: {CREDIT}", *meanings, *remarks])


def age_label(age: int, width: int | None) -> str:
    """An age interval as the official tables print it: between two exact ages."""
    return f"{age} and older" if width is None else f"{age}\N{EN DASH}{age + width}"
