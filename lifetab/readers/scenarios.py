"""The scenarios of lifetab.yml: a cause, cut by a share at some ages."""

from typing import Any

from lifetab.errors import InputError
from lifetab.readers.causes import is_all_causes
from lifetab.readers.raw import OPEN_END
from lifetab.readers.spellings import parse_age
from lifetab.readers.table import BadValue, quoted
from lifetab.seeds import read_seed

KEYS = ("name", "cause", "reduction", "ages")


def scenario_row(given: dict[str, str], place: str) -> dict[str, Any]:
    """A row of raw.scenarios. The models know which causes there are."""
    if missing := [key for key in KEYS[:3] if key not in given]:
        raise InputError(f"{place}: there is no {missing[0]}. Add one.")
    try:
        reduction = float(given["reduction"])
    except ValueError:
        reduction = -1
    if not 0 <= reduction <= 1:
        raise InputError(
            f"{place}: the reduction is {quoted(given['reduction'])}. Write a share from 0 to 1, "
            "like 0.3 for 30%."
        )
    bands = [band for band in read_seed("age_bands") if band["standard_weight"]]
    edges = {int(band["age"]) for band in bands} | {OPEN_END}
    try:
        age, age_end = parse_age(given.get("ages", "all"))
    except BadValue:
        age, age_end = -1, 0
    if not {max(age, 0), age_end} <= edges or not age_end:
        raise InputError(
            f"{place}: the ages are {quoted(given['ages'])}. Write one of "
            f"{', '.join(band['age_band'] for band in bands)}, or a run of them like 15-64."
        )
    return {
        "place": place,
        "scenario": given["name"],
        "cause": "all" if is_all_causes(given["cause"]) else given["cause"],
        "reduction": reduction,
        "age": max(age, 0),
        "age_end": age_end,
    }
