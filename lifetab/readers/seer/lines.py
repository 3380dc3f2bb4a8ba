"""The lines of a SEER population file, checked and decoded a block at a time."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from lifetab.errors import InputError
from lifetab.readers.areas import POSTAL_CODES
from lifetab.readers.table import Integers, Mask
from lifetab.readers.text import TextSheet

AS_PUBLISHED = "Download the file again, and remove only whole years or counties from it."
EVACUEES = 99999  # the "county" of those displaced by hurricanes Katrina and Rita
NO_ORIGIN = 9
LINE = np.dtype(
    [(name, np.int32) for name in ("line", "county", "people")]
    + [(name, np.int8) for name in ("race", "origin", "sex", "age")]
)
Lines = NDArray[np.void]

_WIDTH = 26
_BLOCK = 2**23
_START = re.compile(r"\s*(19|20)\d\d[A-Z]{2}\d{5}[\d ]{2}\d{13}")
_FIELDS = {
    "year": (0, 4),
    "county": (6, 11),
    "race": (13, 14),
    "origin": (14, 15),
    "sex": (15, 16),
    "age": (16, 18),
    "people": (18, 26),
}
_DIGITS = [place for start, end in _FIELDS.values() for place in range(start, end)]
_POSTAL = np.array([POSTAL_CODES.get(f"{code:02}", "") for code in range(99)] + ["KR"], "S2")


def is_seer(sheet: TextSheet) -> bool:
    with sheet.open() as stream:
        return bool(_START.match(stream.read(200)))


def lines_by_year(sheet: TextSheet) -> dict[int, Lines]:
    blocks: dict[int, list[Lines]] = defaultdict(list)
    for numbers, characters in _blocks(sheet):
        fields = _decode(sheet.name, numbers, characters)
        years = fields.pop("year")
        lines = np.empty(len(numbers), LINE)
        for name, values in {"line": numbers, **fields}.items():
            lines[name] = values
        for year in np.flatnonzero(np.bincount(years)):
            blocks[int(year)].append(lines[years == year])
    return {year: np.concatenate(blocks.pop(year)) for year in sorted(blocks)}


def _blocks(sheet: TextSheet) -> Iterator[tuple[Integers, NDArray[np.uint8]]]:
    """The numbers of the lines that are not blank, and a row of characters for each."""
    first = 1
    with sheet.open() as stream:
        while block := stream.read(_BLOCK) + stream.readline():
            data = (block.removesuffix("\n") + "\n").encode("ascii", "replace")
            numbers = np.arange(first, first := first + data.count(b"\n"))
            if data[_WIDTH :: _WIDTH + 1] != b"\n" * len(numbers):
                texts = [text.strip(b" \t\x1a") for text in data.split(b"\n")[:-1]]
                widths = np.fromiter(map(len, texts), int)
                problem = f"the line does not have the {_WIDTH} characters of SEER's county files"
                _stop_at(sheet.name, numbers, (widths != 0) & (widths != _WIDTH), problem)
                numbers, data = numbers[widths > 0], b"".join(t + b"\n" for t in texts if t)
            yield numbers, np.frombuffer(data, np.uint8).reshape(-1, _WIDTH + 1)


def _decode(name: str, numbers: Integers, characters: NDArray[np.uint8]) -> dict[str, Integers]:
    digits = np.ascontiguousarray(characters.T) - np.uint8(ord("0"))
    _stop_at(name, numbers, digits[_DIGITS].max(axis=0) > 9, "a number holds another character")
    fields: dict[str, Integers] = {}
    for field, (start, end) in _FIELDS.items():
        fields[field] = np.zeros(len(numbers), np.int32)
        for place in range(start, end):
            fields[field] = fields[field] * 10 + digits[place]
    postal = np.ascontiguousarray(characters[:, 4:6]).view("S2")[:, 0]
    has_origin = fields["origin"] != NO_ORIGIN
    for field, is_bad in {
        "year": (fields["year"] < 1969) | (fields["year"] > 2100),
        "state": postal != _POSTAL[fields["county"] // 1000],
        "county": fields["county"] % 1000 == 0,
        "race": (fields["race"] < 1) | (fields["race"] > 3 + has_origin),
        "origin": has_origin & (fields["origin"] > 1),
        "sex": (fields["sex"] < 1) | (fields["sex"] > 2),
        "age": fields["age"] > 90,
    }.items():
        _stop_at(name, numbers, is_bad, f"the {field} is not one of SEER's codes")
    return fields


def _stop_at(name: str, numbers: Integers, is_bad: Mask, problem: str) -> None:
    if is_bad.any():
        raise InputError(f"{name}, line {numbers[is_bad.argmax()]}: {problem}. {AS_PUBLISHED}")
