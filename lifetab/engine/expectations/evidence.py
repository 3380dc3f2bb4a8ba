"""Words the rows that fail a check. The text goes to logs, so it gives away no small count."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import cast

import duckdb
from duckdb import DuckDBPyConnection

from lifetab.database import literal
from lifetab.engine.settings import defaults

_COUNTS = ("value", "lower", "upper", "imputed")


@dataclass(frozen=True)
class Discretion:
    """What the settings let a failure say."""

    min_count: int
    is_strict: bool

    @classmethod
    def of(cls, connection: DuckDBPyConnection) -> "Discretion":
        """From raw.settings, or the defaults. A build has a secret if it may protect counts."""
        min_count, disclosure, has_secret = None, "", False
        with suppress(duckdb.CatalogException):
            query = "select min_count, disclosure from raw.settings"
            [(min_count, disclosure)] = connection.execute(query).fetchall()
            has_secret = bool(connection.execute("from raw.secret").fetchall())
        return cls(
            cast(int, defaults()["min_count"]) if min_count is None else min_count,
            disclosure == "strict" or (disclosure == "auto" and has_secret),
        )

    def number(self, rows: int) -> str:
        """A number of rows, each of which may stand for a death."""
        is_masked = self.is_strict and 0 < rows < self.min_count
        return f"fewer than {self.min_count:,}" if is_masked else f"{rows:,}"

    def examples(self, labels: Sequence[str]) -> str:
        """Under strict, one: a full list would give the number of rows."""
        return "; ".join(labels[:1] if self.is_strict else labels)

    def label(self, keys: Sequence[str], others: Sequence[str] = ()) -> str:
        """SQL for text such as `table_id = ..., age = 3, qx = nan`."""
        names = dict.fromkeys(keys if self.is_strict else [*keys, *others])
        parts = [f"{literal(f'{name} = ')} || {self._text(name)}" for name in names]
        return f"concat_ws(', ', {', '.join(parts)})" if parts else "'a row'"

    def _text(self, name: str) -> str:
        text = f"""coalesce("{name}"::varchar, 'null')"""
        if name.lower() not in _COUNTS and "deaths" not in name.lower():
            return text
        # Fractions are masked too, as an adjusted count is near the true one. So is a whole list.
        number = f"try_cast({text} as double)"
        return (
            f"case when {number} > 0 and {number} < {self.min_count} "
            f"then '(under {self.min_count})' "
            f"when {text}[1] in ('[', '{{') then '(not shown)' else {text} end"
        )
