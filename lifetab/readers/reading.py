"""What a reader makes of one file."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from lifetab.readers.areas import Area
from lifetab.readers.numbers import Status
from lifetab.readers.raw import ALL_AGES, TABLE_OF_MEASURE
from lifetab.readers.spellings import period_text
from lifetab.readers.table import Coded, Table

_STATUS_TEXT = pd.Categorical(["exact", "absent", "hidden", "absent", "not_applicable"])
_ENDS = {"period": ("year_from", "year_to"), "age": ("age", "age_end")}


@dataclass
class Reading:
    """Rows for the raw tables, and what to tell the user about their file.

    A frame may leave out any column whose default in `lifetab.readers.raw` is right.
    """

    format: str
    description: str = ""
    row_count: int = 0
    is_synthetic: bool = False
    is_public: bool = False
    """Anyone may have its counts, so they need no protection."""
    is_by_month: bool = False
    """Whatever counts of whole years it has are the totals of its months."""
    exported_on: datetime.date | None = None
    frames: list[tuple[str, pd.DataFrame]] = field(default_factory=list)
    areas: set[Area] = field(default_factory=set)
    notices: list[tuple[str, str]] = field(default_factory=list)

    def add(self, table: str, frame: pd.DataFrame) -> None:
        if len(frame):
            self.frames.append((table, frame))

    def observe(self, measure: str, frame: pd.DataFrame) -> None:
        """Add counts that have a `Status` and bounds, unless blank. Causes are kept apart."""
        if (is_blank := frame["status"] == Status.BLANK).any():
            frame = frame[~is_blank]
        frame = frame.assign(measure=pd.Categorical([measure]).repeat(len(frame)))
        if "cause" in frame:
            has_cause = frame["cause"].notna()
            self.add("cause_deaths", frame[has_cause])
            frame = frame[~has_cause].drop(columns=["cause_list", "cause"])
        self.add(TABLE_OF_MEASURE[measure], frame)


def key_columns(**keys: Coded[Any]) -> dict[str, Any]:
    """Parsed values as columns of the raw tables. `period` and `age` take intervals, of which
    None is all ages, and `area` takes an `Area`. Any other key takes text, and keeps its name."""
    columns: dict[str, Any] = {}
    for name, parsed in keys.items():
        if name in _ENDS:
            ends = parsed.array(lambda interval: (interval or ALL_AGES)[:2], np.int16)
            columns |= dict(zip(_ENDS[name], ends.reshape(-1, 2).T, strict=True))
        elif name == "area":
            columns["area_key"] = parsed.labels(lambda area: area and area.area_key)
        else:
            columns[name] = parsed.labels()
    return columns


def key_frame(table: Table, **keys: Coded[Any]) -> pd.DataFrame:
    """The line and the `key_columns` of each row. Stops if the table has faults."""
    table.stop_if_faulty()
    return pd.DataFrame({"line": table.lines, **key_columns(**keys)})


def cite(frame: pd.DataFrame, row: int, names: dict[int, str]) -> str:
    """The file and line that a row came from."""
    return f"{names[frame['file_id'][row]]}, line {frame['line'][row]}"


def with_values(frame: pd.DataFrame) -> pd.DataFrame:
    """Counts in the form of the raw tables: the status as text, and a value where it is exact."""
    status = frame["status"].to_numpy()
    has_bounds = status < Status.UNKNOWN
    return frame.assign(
        status=_STATUS_TEXT.take(status),
        value=np.where(status == Status.EXACT, frame["lower"], np.nan),
        lower=np.where(has_bounds, frame["lower"], np.nan),
        upper=np.where(has_bounds, frame["upper"], np.nan),
    )


def sum_counts(frame: pd.DataFrame, keys: list[str], **others: tuple[str, str]) -> pd.DataFrame:
    """Add up the counts that share keys. Bounds add, and a sum with a hidden part is hidden."""
    sums = frame.groupby(keys, dropna=False, observed=True, sort=False).agg(
        line=("line", "min"),
        status=("status", "max"),
        lower=("lower", "sum"),
        upper=("upper", "sum"),
        parts=("line", "size"),
        **others,
    )
    is_mixed = (sums["status"] == Status.ABSENT) & (sums.pop("parts") > 1)
    sums["status"] = np.where(is_mixed, Status.HIDDEN, sums["status"])
    return sums.reset_index()


def scope_text(areas: Iterable[Area], periods: Iterable[tuple[int, int]]) -> str:
    """Where and when, in a few words: "51 states, 2018-2021"."""
    distinct = list({area.area_key: area for area in areas}.values())
    places = []
    plurals = {"nation": "", "state": "states", "county": "counties", "custom": "custom areas"}
    for area_type, plural in plurals.items():
        found = [area for area in distinct if area.area_type == area_type]
        if len(found) == 1:
            places.append(found[0].area_name or f"county {found[0].area_code}")
        elif found:
            places.append(f"{len(found):,} {plural}")
    spans = sorted(set(periods))
    years = [first for first, last in spans if first == last]
    if len(years) > 1 and years == list(range(years[0], years[0] + len(spans))):
        when = period_text(years[0], years[-1])
    else:
        when = ", ".join(period_text(a, b) + (" pooled" if a != b else "") for a, b in spans)
    return f"{' and '.join(places)}, {when}"
