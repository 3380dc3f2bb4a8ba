"""Names of the user's own that differ only in case, spacing or punctuation are one name."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable

import pandas as pd
from duckdb import DuckDBPyConnection

from lifetab.readers.raw import RAW_TABLES
from lifetab.readers.table import quoted

OBSERVATIONS = tuple(
    f"raw.{table}"
    for table, columns in RAW_TABLES.items()
    if "population_group" in columns and "area_key" in columns
)
_CELL = ("year_from", "year_to", "area_key", "sex", "population_group", "age", "age_end", "file_id")


def spelling_key(name: str) -> str:
    """What is left of a name without case, spacing or punctuation. 1-2 is not 12, nor C+ C."""
    plain = unicodedata.normalize("NFKC", name).casefold()
    spaced = "".join(" " if unicodedata.category(c)[0] in "PZ" else c for c in plain)
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(spaced.split())) or name


def as_spelled(keys: "pd.Series[str]", known: Collection[str]) -> "pd.Series[str]":
    """Keys of areas, each in the spelling that it is known by, if there is one."""
    spellings = {spelling_key(key): key for key in known if ":" in key}
    own = (key for key in keys.unique() if key not in known and ":" in key)
    kept = {key: spellings[plain] for key in own if (plain := spelling_key(key)) in spellings}
    return keys.astype(str).replace(kept)


class Aliases:
    """The other spellings in one column of the raw tables, each with the spelling that is kept."""

    def __init__(self, connection: DuckDBPyConnection, column: str, names: Iterable[str]) -> None:
        self._connection, self._column = connection, column
        self.kept: dict[str, str] = {}
        self.notices: list[str] = []
        alike: dict[str, list[str]] = defaultdict(list)
        for name in sorted(set(names)):
            alike[spelling_key(name)].append(name)
        for spellings in alike.values():
            if len(spellings) > 1:
                self._settle(spellings)

    def _settle(self, spellings: list[str]) -> None:
        """The spelling that has a population is kept. Two that each have their own stay apart."""
        others = ", ".join(key for key in _CELL if key != self._column)
        peopled = self._connection.execute(
            f"select list(distinct {self._column}) from raw.population "
            f"where list_contains(?, {self._column}) group by {others}",
            [spellings],
        ).fetchall()
        shown = " and ".join(quoted(name.removeprefix("custom:")) for name in spellings)
        if any(len(names) > 1 for (names,) in peopled):
            self.notices.append(f"{shown} are kept apart, as one file gives each a population.")
            return

        def preference(name: str) -> tuple[int, bool, int]:
            own = name.removeprefix("custom:")
            return -peopled.count(([name],)), own.isupper() or own.islower(), len(own)

        kept = min(spellings, key=preference)
        self.kept |= {name: kept for name in spellings if name != kept}
        self.notices.append(
            f"{shown} differ only in case, spacing or punctuation, and are all taken for "
            f"{quoted(kept.removeprefix('custom:'))}."
        )

    def apply(self, tables: Iterable[str]) -> None:
        """Give every row of these tables the spelling that is kept."""
        for table in tables if self.kept else ():
            self._connection.execute(
                f"update {table} "
                f"set {self._column} = $kept[list_position($others, {self._column})] "
                f"where list_contains($others, {self._column})",
                {"others": list(self.kept), "kept": list(self.kept.values())},
            )
