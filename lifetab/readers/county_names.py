"""The names of counties, and the FIPS codes that a name may stand for."""

import re
import unicodedata
from collections import defaultdict
from functools import cache

from lifetab.readers.table import words
from lifetab.seeds import read_seed

NAME_OF_CODE = {row["area_code"]: row["county_name"] for row in read_seed("counties")}

# Registries still write Dade for the county that has been Miami-Dade since 1997.
_RENAMED = {"12025": "12086"}
_KIND = re.compile(
    r" (county|parish|city and borough|borough|census area|municipality|planning region|city)$"
)
_SHORT = {"saint": "st", "sainte": "ste"}


def codes_named(state_code: str, name: str, needs_kind: bool = False) -> list[str]:
    """The counties of a state that go by this name, with its kind (County, Parish, city) or,
    unless `needs_kind`, without."""
    whole, bare = _index()
    plain = _plain(name)
    if found := whole.get((state_code, _key(plain))):
        return found
    if needs_kind:
        return []
    # The kind is often wrong, as in Orleans County. A city is never taken for its county.
    stem = _key(plain if plain.endswith(" city") else _KIND.sub("", plain))
    return whole.get((state_code, stem)) or bare.get((state_code, stem), [])


def is_county_name(name: str) -> bool:
    """Whether any state has a county of this name."""
    return _key(_plain(name)) in _all_names()


def _plain(name: str) -> str:
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c)
    )
    plain = " ".join(
        _SHORT.get(word, word) for word in words(letters.replace("&", " and ")).split()
    )
    plain = re.sub(r" (co|cnty)$", " county", plain)
    return re.sub(r"^(city|county|parish) of (.+)", r"\2 \1", plain)


def _key(plain: str) -> str:
    """De Kalb is DeKalb."""
    return plain.replace(" ", "")


_Index = dict[tuple[str, str], list[str]]


@cache
def _index() -> tuple[_Index, _Index]:
    """The codes of each state's names, with their kind and without."""
    whole: _Index = defaultdict(list)
    bare: _Index = defaultdict(list)
    for code, name in NAME_OF_CODE.items():
        plain = _plain(name)
        whole[code[:2], _key(plain)].append(_RENAMED.get(code, code))
        bare[code[:2], _key(_KIND.sub("", plain))].append(_RENAMED.get(code, code))
    return dict(whole), dict(bare)


@cache
def _all_names() -> set[str]:
    return {name for index in _index() for _, name in index}
