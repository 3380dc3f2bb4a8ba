"""Published indexes of counties. They hold no counts by age, and are refused by name."""

import re
from typing import NoReturn

from lifetab.errors import InputError
from lifetab.readers.header import Header
from lifetab.readers.text import TextSheet

_SVI = "the CDC/ATSDR Social Vulnerability Index"
_URBAN_RURAL = "NCHS's urban-rural classification of counties"
_URBAN_RURAL_LINE = re.compile(r"\d{5} [A-Z]{2} .{105} [1-6.] [1-6.] [1-6.]\s*")


def is_index(header: Header) -> bool:
    is_classes = header.has("ctyfips") and header.has("code2023", "code2013")
    return (header.has("rpl_themes") or is_classes) and not header.has("age")


def refuse_index(header: Header) -> NoReturn:
    _refuse(header.sheet.name, _SVI if header.has("rpl_themes") else _URBAN_RURAL)


def is_index_text(sheet: TextSheet) -> bool:
    with sheet.open() as stream:
        return bool(_URBAN_RURAL_LINE.fullmatch(stream.readline()))


def refuse_index_text(sheet: TextSheet) -> NoReturn:
    _refuse(sheet.name, _URBAN_RURAL)


def _refuse(name: str, what: str) -> NoReturn:
    raise InputError(
        f"{name} is {what}, which lifetab does not read. Move it out of the input folder. To "
        "group areas by it, write a regions file with the columns region and area."
    )
