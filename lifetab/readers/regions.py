"""The regions file, which groups areas into larger ones."""

import graphlib
from collections import defaultdict

import pandas as pd

from lifetab.readers import areas, spellings
from lifetab.readers.areas import Area
from lifetab.readers.columns import AREAS, MEASURES, Columns
from lifetab.readers.header import Header
from lifetab.readers.reading import Reading
from lifetab.readers.table import Table, quoted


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
    table.stop_if_faulty()
    by_name: dict[str, set[Area]] = defaultdict(set)
    for region, area in zip(regions.codes, members.codes, strict=True):
        by_name[regions.values[region]].add(members.values[area])

    reading = Reading("regions", f"{len(by_name):,} regions", len(table), areas=set(members.values))
    columns.note_unmatched_counties(reading)
    pairs = []
    for name, inside in by_name.items():
        region = _region(table, name, inside)
        reading.areas.add(region)
        pairs += [(region.area_key, area.area_key) for area in inside]
    reading.add("regions", pd.DataFrame(sorted(pairs), columns=["region_key", "area_key"]))
    return reading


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
    pairs: pd.DataFrame, known: dict[str, Area], names: dict[int, str]
) -> tuple[pd.DataFrame, list[str]]:
    """Expand regions within regions, give regions a parent, and find areas that count twice."""
    files = ", ".join(names[file_id] for file_id in pairs["file_id"].unique())
    members = {str(key): set(rows["area_key"]) for key, rows in pairs.groupby("region_key")}
    try:
        order = list(graphlib.TopologicalSorter(members).static_order())
    except graphlib.CycleError as error:
        name = quoted(known[error.args[1][0]].area_name)
        return pairs[:0], [f"{files}: the region {name} lies inside itself. Remove that row."]
    faults = []
    for key in (key for key in order if key in members):
        flat = set().union(*(members.get(member, {member}) for member in members[key]))
        members[key] = flat
        if twice := sorted(area for area in flat if set(_ancestors(area, known)) & flat):
            faults.append(
                f"{files}: the region {quoted(known[key].area_name)} holds "
                f"{quoted(known[twice[0]].area_code)} and also an area that contains it, so its "
                "people would count twice. Remove one of them."
            )
        lineages = [_ancestors(area, known) for area in sorted(flat)]
        shared = [a for a in lineages[0] if a != key and all(a in other for other in lineages)]
        if shared and known[key].area_type == "custom" and not known[key].parent_area_key:
            known[key] = known[key]._replace(parent_area_key=shared[0])
    rows = [(key, area) for key, flat in members.items() for area in sorted(flat)]
    return pd.DataFrame(rows, columns=["region_key", "area_key"]), faults


def _ancestors(key: str, known: dict[str, Area]) -> list[str]:
    found: list[str] = []
    while (parent := known[key].parent_area_key) and parent not in found:
        found.append(key := parent)
    return found
