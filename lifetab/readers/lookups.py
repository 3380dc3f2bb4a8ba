"""The files that hold no counts: regions, cause sets and classification ratios."""

import graphlib
from collections import defaultdict
from collections.abc import Callable

import numpy as np
import pandas as pd

from lifetab.readers import areas, causes, spellings
from lifetab.readers.areas import Area
from lifetab.readers.columns import Columns, has_column
from lifetab.readers.numbers import read_numbers
from lifetab.readers.plain import MEASURES
from lifetab.readers.reading import Reading
from lifetab.readers.table import BadValue, Table, column_key, data_rows, quoted
from lifetab.sources import ALL_AGES

_RATIO_RANGE = (0.2, 5)


def is_regions(header: list[str]) -> bool:
    has_area = has_column(header, "area", "county", "state")
    has_more = has_column(header, "year", "age", *MEASURES)
    return "region" in map(column_key, header) and has_area and not has_more


def read_regions(sheet: Table) -> Reading:
    table, _ = data_rows(sheet)
    parser, positions = Columns(table).area() or (areas.parse_area, [None])
    regions = table.parse(_required("region"), table.find("region"))
    names = set(regions.values)

    def member(text: str, *others: str) -> Area:
        is_region = text in names and not areas.named_area(text) and not text.isdigit()
        return areas.custom_area(text) if is_region else parser(text, *others)

    members = table.parse(member, *positions)
    table.stop_if_faulty()
    by_name: dict[str, set[Area]] = defaultdict(set)
    for region, area in zip(regions.codes, members.codes, strict=True):
        by_name[regions.values[region]].add(members.values[area])

    reading = Reading("regions", f"{len(by_name):,} regions", len(table), areas=set(members.values))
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


def is_cause_sets(header: list[str]) -> bool:
    return "causeset" in map(column_key, header) and has_column(header, "icd10")


def read_cause_sets(sheet: Table) -> Reading:
    table, _ = data_rows(sheet)
    names = table.parse(_required("cause_set"), table.find("cause set"))
    codes = table.parse(causes.parse_codes, Columns(table)["icd10"])
    table.fault_at(
        names.where(lambda name: name in (causes.RANKABLE, causes.CUSTOM)),
        "lifetab uses this name for a list of its own. Give the cause set another.",
    )
    table.stop_if_faulty()
    description = f"cause sets for death records: {', '.join(names.values)}"
    reading = Reading("cause sets", description, len(table))
    sets = {
        "cause_set": [names.values[code] for code in names.codes],
        "codes": [codes.values[code] for code in codes.codes],
    }
    reading.add("cause_sets", pd.DataFrame(sets))
    return reading


def _required(name: str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if not text:
            raise BadValue(f"the {name} is blank. Name it on every row.")
        return spellings.parse_label(text)

    return parse


def is_ratios(header: list[str]) -> bool:
    has_ratio = bool({"ratio", "classificationratio"} & set(map(column_key, header)))
    return (
        has_ratio and has_column(header, "population_group") and not has_column(header, *MEASURES)
    )


def read_ratios(sheet: Table) -> Reading:
    table, _ = data_rows(sheet)
    columns = Columns(table)
    groups = table.parse(spellings.parse_group, columns["population_group"])
    sexes = table.parse(spellings.parse_sex, columns["sex"])
    ages = table.parse(lambda text: spellings.parse_age(text or "all"), columns["age"])
    is_unreliable = table.parse(spellings.parse_flag, table.find("flagged unreliable"))
    ratios = read_numbers(
        table, table.find("ratio", "classification ratio") or 0, "fraction"
    ).values
    table.fault_at(
        ~((ratios >= _RATIO_RANGE[0]) & (ratios <= _RATIO_RANGE[1])),
        "the ratio is not between {} and {}. Write it like 1.03.".format(*_RATIO_RANGE),
    )
    table.stop_if_faulty()
    frame = pd.DataFrame(
        {
            "line": table.lines,
            "population_group": groups.labels(),
            "sex": sexes.labels(),
            "age": ages.array(lambda age: age[0]),
            "age_end": ages.array(lambda age: age[1]),
            "ratio": np.where(is_unreliable.where(bool), 1.0, ratios),
        }
    )
    # A ratio for all ages serves only where the group and sex have none by age.
    is_total = frame["age"] == ALL_AGES[0]
    keys = [frame["population_group"], frame["sex"]]
    frame = frame[~is_total | is_total.groupby(keys, observed=True).transform("all")]
    frame = frame.assign(age=frame["age"].clip(0))
    description = "classification ratios, which replace the shipped ones"
    reading = Reading("classification ratios", description, len(table))
    reading.add("classification_ratios", frame.drop_duplicates(list(frame.columns.drop("line"))))
    return reading
