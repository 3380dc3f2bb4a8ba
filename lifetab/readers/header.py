"""An opening line of a sheet, taken for its header."""

from collections.abc import Iterator
from typing import NamedTuple

from lifetab.readers.columns import NAMES
from lifetab.readers.sheets import Sheet
from lifetab.readers.table import Table, column_key, data_rows


class Header(NamedTuple):
    sheet: Sheet
    line: int
    delimiter: str
    names: list[str]

    @property
    def keys(self) -> list[str]:
        """The names without case, spaces or punctuation."""
        return [column_key(name) for name in self.names]

    def has(self, *roles: str) -> bool:
        """Whether there is a column for any of these roles of `NAMES`, or of one of these names."""
        wanted = {column_key(name) for role in roles for name in NAMES.get(role, [role])}
        return not wanted.isdisjoint(self.keys)

    def table(self) -> Table:
        """All that stands under the header."""
        return self.sheet.table(self.line, self.delimiter, self.names)

    def rows(self) -> Table:
        """The rows of data under the header, without notes and repeats of the header."""
        return data_rows(self.table())


def possible_headers(sheet: Sheet) -> Iterator[Header]:
    return (Header(sheet, *found) for found in sheet.headers())
