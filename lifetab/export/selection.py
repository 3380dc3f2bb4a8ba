"""The --year and --area filters of `export` and `report`."""

import argparse
import re
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path
from unicodedata import normalize

from duckdb import DuckDBPyConnection

from lifetab.database import Row, fetch
from lifetab.errors import LifetabError

Area = tuple[str, str]  # type and code: a custom area may have a state's code

MOST_CHOICES = 10
_KIND = re.compile(r" (county|parish|(city and )?borough|census area|municipality|city)\b")
SQL_FOLDER = Path(__file__).parent / "sql"


def add_filters(parser: argparse.ArgumentParser, area_help: str) -> None:
    parser.add_argument(
        "--year",
        action="append",
        default=[],
        help="only this year, with pooled periods that end in it, or one such as 2019-2023 "
        "(repeatable)",
    )
    parser.add_argument(
        "--area",
        action="append",
        default=[],
        help=f"{area_help}: a postal code, FIPS code or name (repeatable)",
    )


def select(connection: DuckDBPyConnection, years: Sequence[str], areas: Sequence[str]) -> None:
    """Creates the temporary relations that outputs query.

    Beside those of sql/tables.sql, `asked_periods` holds the periods to show (all, with no
    filter) and `asked_areas` the areas that were named (none, with no filter).
    """
    connection.execute((SQL_FOLDER / "tables.sql").read_text(encoding="utf-8"))
    connection.execute(
        "create or replace temp table asked_periods as select unnest(?::varchar[]) as period",
        [_periods(connection, years)],
    )
    known = fetch(connection, "select * from named_areas") if areas else []
    found = list(dict.fromkeys(find_area(known, text) for text in areas))
    connection.execute(
        "create or replace temp table asked_areas as "
        "select unnest(?::varchar[]) as area_type, unnest(?::varchar[]) as area_code",
        [[kind for kind, _ in found], [code for _, code in found]],
    )


def _periods(connection: DuckDBPyConnection, years: Sequence[str]) -> list[str]:
    """Of the life tables, and of the rates and causes, which need none."""
    sources = ["marked_tables where is_built", "mortality_rates", "leading_causes"]
    query = " union ".join(f"select period, year::varchar from {name}" for name in sources)
    built = connection.execute(f"{query} order by all").fetchall()
    for year in years:
        if not any(year in names for names in built):
            listed = ", ".join(period for period, _ in built)
            raise LifetabError(f"--year {year}: this build has no table for it. It has {listed}.")
    return [period for period, last in built if not years or period in years or last in years]


def find_area(known: Sequence[Row], text: str) -> Area:
    """The one area that `text` names. `custom:06` settles a clash with another type's code."""
    searches = (
        [area for area in known if key(text) and key(text) in map(key, _names(area))]
        for key in (str, str.casefold, name_key)
    )
    matches = next(filter(None, searches), [])
    if len(matches) == 1:
        return matches[0]["area_type"], matches[0]["area_code"]
    if matches:
        choices = ", ".join(
            f"{area['area_type']}:{area['area_code']} ({area['area_name']})" for area in matches
        )
        raise LifetabError(f"--area {text}: several areas match. Give one of {choices}.")
    names = [area["area_name"] for area in known]
    near = [name for name in names if name_key(text) in name_key(name)] if name_key(text) else []
    near = sorted(near)[:MOST_CHOICES] or get_close_matches(text, names, n=1)
    hint = f" Did you mean {'; '.join(near)}?" if near else ""
    raise LifetabError(
        f"--area {text}: this build has no such area. Give a postal code, a FIPS code or a name "
        f"from the `areas` mart.{hint}"
    )


def name_key(name: str) -> str:
    """A name without its kind, case, accents, spaces or punctuation."""
    plain = normalize("NFKD", name).casefold().replace("saint", "st")
    return "".join(filter(str.isalnum, _KIND.sub("", plain)))


def _names(area: Row) -> list[str]:
    code = area["area_code"]
    names = [code, f"{area['area_type']}:{code}", area["area_name"], area["short_name"]]
    if area["area_type"] == "nation":
        names.append("US")
    elif area["area_type"] == "state":
        names.append(area["postal_code"])
    elif area["area_type"] == "county":
        names.append(area["area_name"].partition(",")[0])
        names.append(f"{names[-1]}, {area['parent_name']}")
    return names
