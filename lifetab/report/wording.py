"""The public's words for the names in the marts, and the line that credits the sources."""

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
# Names from the code that a reason or a caution may hold.
CODE_NAMES = {
    r" \((?:[a-z]+_[a-z_]+|group: all)\)": "",  # the setting behind a rule
    **{rf"\b{code}\b": name for code, name in GROUPS.items() if "_" in code},
}

CDC = "CDC, National Center for Health Statistics"
CENSUS = "U.S. Census Bureau"
OWN = "the publisher's own data"
SOURCES = {
    "CDC WONDER": (CDC, CENSUS),  # WONDER's populations are the Census Bureau's
    "shipped counts": (CDC, CENSUS),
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
    return _replaced(text, ATTRIBUTES | CODE_NAMES)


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
