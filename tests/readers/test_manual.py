"""The manual's example files load, and its limits are the real ones."""

import re
from pathlib import Path

from lifetab.readers import limits
from tests.readers.support import load

PAGE = (Path(__file__).parents[2] / "docs/inputs.md").read_text(encoding="utf-8")


def test_the_examples_are_read_as_what_they_illustrate():
    loaded = load(*re.findall(r"```csv\n(.*?)```", PAGE, re.DOTALL))
    assert loaded.rows("format", "files") == [
        ("attributes",),
        ("cause sets",),
        ("classification ratios",),
        ("plain layout",),
        ("regions",),
    ]


def test_the_stated_limits_are_those_in_force():
    stated = PAGE.partition("## Limits")[2]
    for figure in (
        f"| {limits.MAX_FILES:,} |",
        f"| {limits.MAX_FILE_BYTES >> 30} GB |",
        f"{limits.MAX_UNPACKED_BYTES >> 30} GB in all",
        f"{limits.MAX_PACKING_RATIO} times",
        f"{limits.MAX_TABLE_CELLS // 10**6} million cells, {limits.MAX_COLUMNS:,} columns",
        f"{limits.MAX_LINE_CHARACTERS:,} characters",
    ):
        assert figure in stated
