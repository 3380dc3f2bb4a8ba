"""The regions file, which groups areas into larger ones."""

import graphlib
import re
from collections import defaultdict
from collections.abc import Callable
from itertools import count

import pandas as pd

from lifetab.readers import areas, spellings
from lifetab.readers.areas import Area
from lifetab.readers.columns import AREAS, MEASURES, Columns
from lifetab.readers.groupings import Ground, infer_groupings, overlapping
from lifetab.readers.header import Header
from lifetab.readers.reading import Reading
from lifetab.readers.table import BadValue, Table, quoted
from lifetab.seeds import read_seed

Place = tuple[str | None, int | None]
"""A region's grouping, and its order in that."""

_COLUMNS = ["region_key", "area_key", "grouping", "grouping_order"]
_ORDERED = "Ordered regions"


def is_regions(header: Header) -> bool:
    return header.has("region") and header.has(*AREAS) and not header.has("year", "age", *MEASURES)


def read_regions(header: Header) -> Reading:
    table = header.rows()
    columns = Columns(table)
    parser, positions = columns.area() or (areas.parse_area, [None])
    regions = table.parse(spellings.parse_name, table.find("region"))
    names = set(regions.values)

    def member(text: str, *others: str) -> Area:
        is_region = text in names and not areas.named_area(text) and not text.isdigit()
        if is_region and parser is areas.parse_county:
            # A health district often bears the name of one of its counties.
            is_region = parser(text, *others).area_type != "county"
        return areas.custom_area(text) if is_region else parser(text, *others)

    members = table.parse(member, *positions)
    places = table.parse(_place, table.find("grouping"), table.find("order"))
    table.stop_if_faulty()
    place_of: dict[str, Place] = {}
    for line, region, place in zip(table.lines, regions.codes, places.codes, strict=True):
        name = regions.values[region]
        if place_of.setdefault(name, places.values[place]) != places.values[place]:
            raise table.error(
                f"the region {quoted(name)} has had another grouping or order. Give it the same "
                "on every row; two regions need two names.",
                line,
            )
    by_name: dict[str, set[Area]] = defaultdict(set)
    for region, area in zip(regions.codes, members.codes, strict=True):
        by_name[regions.values[region]].add(members.values[area])

    reading = Reading("regions", f"{len(by_name):,} regions", len(table), areas=set(members.values))
    columns.note_unmatched_counties(reading)
    pairs = []
    for name, inside in by_name.items():
        region = _region(table, name, inside)
        reading.areas.add(region)
        pairs += [(region.area_key, area.area_key, *place_of[name]) for area in sorted(inside)]
    reading.add("regions", pd.DataFrame(pairs, columns=_COLUMNS, dtype=object))
    return reading


def _place(grouping: str, order: str) -> Place:
    if not re.fullmatch(r"(-?\d{1,9}(\.0*)?)?", order):
        raise BadValue(f"the order is {quoted(order)}. Write a whole number, or leave it blank.")
    name = spellings.parse_label(grouping) or (_ORDERED if order else None)
    return name, int(float(order)) if order else None


def _region(table: Table, name: str, inside: set[Area]) -> Area:
    """A region is a state if it has that state's name, or its code and only its counties."""
    parents = {area.parent_area_key for area in inside}
    state = areas.named_area(name) or areas.STATES.get(name.zfill(2))
    if state and (len(name) > 2 or parents == {state.area_key} or state == areas.NATION):
        if state != areas.NATION and parents & ({"00", *areas.STATES} - {state.area_key}):
            raise table.error(
                f"the region {quoted(name)} has a state's name but holds areas outside that "
                "state. Give it another name."
            )
        return state
    return areas.custom_area(name)


def flatten_regions(
    pairs: pd.DataFrame,
    known: dict[str, Area],
    names: dict[int, str],
    matched: Callable[[set[str]], set[str]],
) -> tuple[pd.DataFrame, list[str]]:
    """Expand regions within regions, give regions a parent and a grouping, and find areas that
    count twice. `matched` puts a region's counties under the codes that their counts have."""
    files = ", ".join(names[file_id] for file_id in pairs["file_id"].unique())
    by_region = pairs.groupby("region_key", sort=False)
    members = {str(key): set(rows["area_key"]) for key, rows in by_region}
    try:
        order = list(graphlib.TopologicalSorter(members).static_order())
    except graphlib.CycleError as error:
        name = quoted(known[error.args[1][0]].area_name)
        return pairs[:0], [f"{files}: the region {name} lies inside itself. Remove that row."]
    faults = []
    counties = {row["area_code"]: int(row["county_count"] or 0) for row in read_seed("states")}
    for key in (key for key in order if key in members):
        flat = set().union(*(members.get(member, {member}) for member in members[key]))
        members[key] = flat = matched(flat)
        if twice := sorted(area for area in flat if set(_ancestors(area, known)) & flat):
            faults.append(
                f"{files}: the region {quoted(known[key].area_name)} holds "
                f"{quoted(known[twice[0]].area_code)} and also an area that contains it, so its "
                "people would count twice. Remove one of them."
            )
        is_of_counties = key != "00" and all(known[area].area_type == "county" for area in flat)
        given = {k for k, area in known.items() if area.area_type == "county" and k[:2] == key}
        lacks_some = len(flat) < counties.get(key, 0) and bool(given - flat - {f"{key}999"})
        if is_of_counties and (lacks_some or len(flat) < 0.75 * counties.get(key, 0)):
            faults.append(
                f"{files}: the region {quoted(known[key].area_name)} has a state's name, but holds "
                "only some of that state's counties. Give it another name, or all the counties."
            )
        lineages = [_ancestors(area, known) for area in sorted(flat)]
        shared = [a for a in lineages[0] if a != key and all(a in other for other in lineages)]
        if shared and known[key].area_type == "custom" and not known[key].parent_area_key:
            known[key] = known[key]._replace(parent_area_key=shared[0])
    places, problems = _groupings(pairs, _grounds(members, known), known)
    faults += [f"{files}: {problem}" for problem in problems]
    rows = [
        (key, area, *places.get(key, (None, None)))
        for key, flat in members.items()
        for area in sorted(flat)
    ]
    return pd.DataFrame(rows, columns=_COLUMNS, dtype=object), faults


def _grounds(members: dict[str, set[str]], known: dict[str, Area]) -> dict[str, Ground]:
    """Each of the user's regions as its members, and all members of others that lie in those."""
    within = defaultdict(set)
    for area in set().union(*members.values()):
        for holder in (area, *_ancestors(area, known)):
            within[holder].add(area)
    return {
        key: frozenset().union(*(within[area] for area in flat))
        for key, flat in members.items()
        if known[key].area_type == "custom"
    }


def _groupings(
    pairs: pd.DataFrame, grounds: dict[str, Ground], known: dict[str, Area]
) -> tuple[dict[str, Place], list[str]]:
    places: dict[str, Place] = {}
    faults = []
    stated = pairs[pairs["grouping"].notna() & pairs["region_key"].isin(grounds)]
    for name, rows in stated.drop_duplicates(["region_key", *_COLUMNS[2:]]).groupby("grouping"):
        orders = dict(zip(rows["region_key"], rows["grouping_order"], strict=True))
        given = [order for order in orders.values() if order is not None]
        if shared := overlapping({key: grounds[key] for key in orders}):
            one, other = (quoted(known[key].area_name) for key in shared)
            faults.append(
                f"the regions {one} and {other} share an area, but are both in the grouping "
                f"{quoted(str(name))}. Give one of them another grouping."
            )
        if len(rows) > len(orders) or places.keys() & orders.keys():
            faults.append(
                f"a region of the grouping {quoted(str(name))} has another grouping or order in "
                "another file. Two regions need two names."
            )
        if given and len(set(given)) < len(orders):
            faults.append(
                f"the grouping {quoted(str(name))} is ordered, so give each of its regions an "
                "order of its own."
            )
        places |= {key: (str(name), order) for key, order in orders.items()}
    taken = {name for name, _ in places.values()}
    free = (name for number in count(1) if (name := f"Regions {number}") not in taken)
    others = {key: ground for key, ground in grounds.items() if key not in places}
    for grouping in infer_groupings(others):
        places |= dict.fromkeys(grouping, (next(free), None))
    return places, faults


def _ancestors(key: str, known: dict[str, Area]) -> list[str]:
    found: list[str] = []
    while (parent := known[key].parent_area_key) and parent not in found:
        found.append(key := parent)
    return found
