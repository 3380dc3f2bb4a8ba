"""WONDER's tables saved again with no Notes column and no footer, read as the plain layout."""

import pandas as pd

from lifetab.errors import InputError
from lifetab.readers.header import Header
from lifetab.readers.numbers import HIDDEN_BOUNDS
from lifetab.readers.plain import is_plain, read_plain
from lifetab.readers.reading import Reading
from lifetab.readers.wonder.estimates import with_vintage
from lifetab.readers.wonder.export import read_wonder

_PLAIN_NAMES = {
    "yearlyjuly1stestimates": "Year",
    "states": "State",
    "statescode": "State Code",
    **dict.fromkeys(["singleyearages", "fiveyearagegroups", "tenyearagegroups"], "Age Group"),
}
_SERIES = ["year_from", "year_to", "area_key", "sex", "population_group"]


def is_population(header: Header) -> bool:
    return {"yearlyjuly1stestimates", "population"} <= set(header.keys) and not header.has("notes")


def read_population(header: Header) -> Reading:
    if header.table().texts(0).where(lambda text: text.startswith("Dataset:")).any():
        return read_wonder(header)
    names = [_PLAIN_NAMES.get(k, name) for k, name in zip(header.keys, header.names, strict=True)]
    reading = read_plain(header._replace(names=names))
    vintage = max(int(frame["year_to"].max()) for _, frame in reading.frames)
    reading.frames = [
        (
            table,
            frame if table != "population" or "vintage" in frame else with_vintage(frame, vintage),
        )
        for table, frame in reading.frames
    ]
    reading.description += "; from CDC WONDER, with no footer"
    message = (
        "Has lost WONDER's footer, so it is taken to be limited to no sex, race or origin that "
        "its columns do not show. Unless a column says otherwise, its vintage is its last year, "
        f"{vintage}. If in doubt, export it again and keep the footer."
    )
    reading.notices.append(("footer_missing", message))
    return reading


def is_deaths(header: Header) -> bool:
    keys = set(header.keys)
    has_pair = {"county", "countycode"} <= keys or {"state", "statecode"} <= keys
    return has_pair and {"agegroup", "deaths"} <= keys and is_plain(header)


def read_deaths(header: Header) -> Reading:
    """Refuse a table from which WONDER left out the small counts: a gap in it is not a zero."""
    reading = read_plain(header)
    # WONDER never shows a small count, so a table that has one is someone else's.
    reading.is_public |= not any(
        (frame["lower"].between(*HIDDEN_BOUNDS) & (frame["lower"] == frame["upper"])).any()
        for table, frame in reading.frames
        if table.endswith("deaths")
    )
    for table, frame in reading.frames:
        is_censored = table == "deaths" and frame["lower"].min() > HIDDEN_BOUNDS[1]
        if is_censored and (line := _line_after_gap(frame)):
            raise InputError(
                f"{header.sheet.name}, line {line}: an age group is missing before this row, and "
                "no row has under 10 deaths, so this looks like a CDC WONDER table that has lost "
                "its footer and its rows of 0-9 deaths. Those rows are not zeros, and only the "
                "footer says whether the deaths are of all causes. Export it again with Show Zero "
                "Values and Show Suppressed Values, and keep the footer."
            )
    return reading


def _line_after_gap(frame: pd.DataFrame) -> int | None:
    rows = frame[frame["age"] >= 0].sort_values("age", kind="stable")
    rows = rows.assign(reached=rows.groupby(_SERIES, observed=True)["age_end"].cummax())
    lines = rows["line"][rows["age"] > rows.groupby(_SERIES, observed=True)["reached"].shift()]
    return int(lines.min()) if len(lines) else None
