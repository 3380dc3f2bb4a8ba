"""What the counting needs to know of a file of death records."""

import datetime
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from duckdb import DuckDBPyConnection

from lifetab.readers.reading import Reading
from lifetab.readers.records.counts import Lookup
from lifetab.readers.records.file import RecordFile

OF_TERRITORIES = "died in a territory"

Field = tuple[Callable[..., Any], list[int | None]]
"""A parser, and the columns whose texts it takes."""


@dataclass
class Layout:
    """An open file, and how to read it. The records that do not count are already left out."""

    file: RecordFile
    reading: Reading
    fields: dict[str, Field]
    """year, area_key, sex, age, population_group, code, race_basis, and the flags"""
    dates: Sequence[tuple[str, int]] = ()
    """Columns that may say when in the year each death was, by their role in `dates.READERS`."""
    contributing: Sequence[int] = ()
    """Columns of contributing causes."""
    has_sure_dates: bool = False
    """The dates are known to be of death, even if they are all the same."""
    as_of: datetime.date | None = None
    """The day on which the records were drawn, if it is stated."""
    has_whole_states: bool = False
    """The file has all the deaths of each state, whichever counties it names."""
    has_county_groups: bool = True
    """With whole states: whether counties are counted by population group too."""
    inspect: Callable[[dict[str, Lookup]], None] = field(default=lambda _: None)
    """Judges the parsed values, before they are counted."""


class RecordSheet(NamedTuple):
    """Death records that are recognised, but wait until all other files are read."""

    name: str
    open: Callable[[DuckDBPyConnection, Path], AbstractContextManager[Layout]]
    """Takes a scratch folder."""


def constant(value: object) -> Field:
    return lambda: value, []
