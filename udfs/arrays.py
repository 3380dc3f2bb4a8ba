"""The array types that kernels take and return."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
"""One row per table and one column per age."""

Vector = NDArray[np.float64]
"""One number per table."""

Array = NDArray[Any]
"""Of more dimensions, or of more than one type."""

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Texts = NDArray[np.str_]

OK = "ok"
"""The status of a table that a kernel could compute. Any other status says what went wrong."""


@dataclass(frozen=True)
class Lists:
    """Lists of any lengths, end to end: list i is values[offsets[i]:offsets[i + 1]]."""

    values: Vector
    offsets: Integers

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, row: int) -> Vector:
        return self.values[self.offsets[row] : self.offsets[row + 1]]

    @property
    def lengths(self) -> Integers:
        return np.diff(self.offsets)

    @property
    def rows(self) -> Integers:
        """For each value, the list that it belongs to."""
        return np.repeat(np.arange(len(self)), self.lengths)


def require_width(name: str, matrix: Matrix, *widths: int) -> None:
    """Refuse a list with a missing or repeated age, which would shift every later age."""
    if matrix.shape[1] not in widths:
        expected = " or ".join(map(str, widths))
        raise ValueError(f"{name} has {matrix.shape[1]} values, not {expected}")
