"""The marts' texts are written for analysts. These are the words that the public gets instead."""

import re
from collections.abc import Sequence

from lifetab.database import Row
from lifetab.export.labels import GROUPS
from lifetab.published import CREDIT

# The columns of published files that name a grouping and its regions.
ATTRIBUTES = {
    r"^(RPL_THEME\w, group 1 of \d+)$": r"\1 (least vulnerable)",
    r"^(RPL_THEME\w, group (\d+) of \2)$": r"\1 (most vulnerable)",
    r"\bRPL_THEMES\b": "Social vulnerability",
    r"\bRPL_THEME(\d)\b": r"Social vulnerability theme \1",
    r"\bCODE(\d{4})\b": r"Urban-rural classes of \1",
}
TERMS = {
    r" \((?:[a-z]+_[a-z_]+|group: all)\)": "",  # the setting behind a rule
    r"\bvital route\b": "method of death records alone for the oldest ages",
    r"\b(?:medicare|prior_ratio|calibrated|brass) route\b": "method for the oldest ages",
    r"does not allow old_age_method: \w+": "does not allow the chosen method for the oldest ages",
    r"\bCensus vintage": "Census edition",
    r"(?<!Census )\bVintage (\d{4})": r"the \1 edition",
    r", sex total\b": ", both sexes",
    r", sex (male|female)\b": r", \1",
    r"(\d), total\b": r"\1, both sexes",
    r", group all\b": "",
    # What a caution tells the publisher to check is, for a reader, what may be wrong.
    r"; check that (its population) is of the same people(?:, and summed over the years)?": (
        r", so \1 may not match its deaths"
    ),
    r"; check that (its deaths and population) are of the same people and years": (
        r", so \1 may not match"
    ),
    r"; check that (the sexes[\w ]*) are not swapped": r", so \1 may be swapped",
    r"^(?:withheld|hidden): ": "",
    r"\b(\d+)(\d{3}) person-years": r"\1,\2 person-years",
    "`": "",
    r"\bthe (\w+) mart\b": r"the table of \1",
    **{rf"\b{code}\b(?!\.\w)": name for code, name in GROUPS.items() if "_" in code},
}
CODE_NAME = re.compile(r"(?<![\w/-])[a-z]+(?:_[a-z]+)+(?![\w/-]|\.\w)")

CDC = "CDC, National Center for Health Statistics"
CENSUS = "U.S. Census Bureau"
OWN = "the publisher's own data"
SOURCES = {
    "CDC WONDER": (CDC, CENSUS),  # WONDER's populations are the Census Bureau's
    "NCHS life table": (CDC,),
    "NCHS urban-rural classes": (CDC,),
    "Census estimates": (CENSUS,),
    "ACS": (CENSUS,),
    "ACS disability": (CENSUS,),
    "SEER populations": ("National Cancer Institute (SEER)", CENSUS),
    "Social Vulnerability Index": ("CDC/ATSDR Social Vulnerability Index",),
    "plain layout": (OWN,),
    "death records": (OWN,),
}


def public_name(name: str) -> str:
    return _replaced(name, ATTRIBUTES)


def public_cause(cause: str) -> str:
    """A cause's short name, unless that is an abbreviation that few would know."""
    return "Chronic lower respiratory diseases" if cause == "CLRD" else cause


def public_text(text: str) -> str:
    """Any name from the code that is left becomes words. A file's name stays as it is."""
    return CODE_NAME.sub(
        lambda name: name[0].replace("_", " "), _replaced(text, ATTRIBUTES | TERMS)
    )


def _replaced(text: str, words: dict[str, str]) -> str:
    for pattern, replacement in words.items():
        text = re.sub(pattern, replacement, text)
    return text


def source_line(files: Sequence[Row], has_real: bool = False) -> str:
    """Whom the counts are from. An agency is credited only for a file in a layout of its own."""
    is_synthetic = any(file["is_synthetic"] for file in files)
    if is_synthetic and not has_real:
        return f"Source: synthetic data that describe no real population. {CREDIT}"
    names = {
        name
        for file in files
        if not file["is_synthetic"]
        for name in (
            (CDC,) if file["description"].startswith("NCHS's") else SOURCES.get(file["format"], ())
        )
    }
    listed = "; ".join(sorted(names or {OWN}, key=lambda name: (name != CDC, name)))
    return f"Source: {listed}{'; synthetic data, where marked' * is_synthetic}. {CREDIT}"
