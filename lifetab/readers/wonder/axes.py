"""The dimensions of a WONDER export: area, sex, age and the categories that are summed away.

A dimension comes from its columns, from the footer's filter, or else covers everyone. On a
subtotal row its cells are blank, and it covers whatever the filter lets through.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from lifetab.readers import areas
from lifetab.readers.areas import Area
from lifetab.readers.raw import AGE_NOT_STATED, ALL_AGES, OPEN_END
from lifetab.readers.spellings import Interval, parse_age, parse_sex
from lifetab.readers.table import BadValue, Coded, quoted, words
from lifetab.readers.wonder.footer import Filter
from lifetab.readers.wonder.query import Query

T = TypeVar("T")

_AGE_STARTS = {
    "single": list(range(101)),
    "five": [0, 1, *range(5, 101, 5)],
    "ten": [0, 1, *range(5, 86, 10)],
    "age": [0, 1, 5, 10, 15, 20, *range(25, 86, 10)],  # Compressed Mortality
}
_INFANT_AGES = ["1d", "1-6d", "7-27d", "28-364d"]


@dataclass(frozen=True)
class Axis:
    """Each row's place on a dimension, or None for a row that is of no use."""

    rows: Coded[Any]
    expected: list[Any] = field(default_factory=list)  # places that the query covers, shown or not


def filter_values(query: Query, limit: Filter, parser: Callable[[str], T]) -> list[T]:
    try:
        return [parser(value) for value in limit.values]
    except BadValue:
        raise query.refusal(
            f"is limited to {limit}, which lifetab cannot interpret. Export again without that "
            "limit."
        ) from None


def area_axis(query: Query) -> Axis:
    limits = [f for kind in ("region", "state", "county") for f in query.filters.get(kind, [])]
    chosen = [area for limit in limits for area in filter_values(query, limit, _chosen_area)]
    split_states = {area.parent_area_key for area in chosen if area.area_type == "county"}
    if split_states and query.grouping("state") and not query.grouping("county"):
        raise query.refusal(
            f"is grouped by state but limited to some counties, {limits[-1]}, so its rows are "
            "not whole states. Export again, grouped by County."
        )
    is_grouped = query.grouping("state") or query.grouping("county")
    if chosen and "region" in query.groupings and not is_grouped and "region" not in query.filters:
        raise query.refusal(
            f"is grouped by region but limited to {limits[-1]}, so its rows are not whole "
            "regions. Export again, grouped by State."
        )
    whole: Area | None = areas.NATION
    if len(chosen) == 1:
        whole = chosen[0]
    elif chosen and {area.area_key for area in chosen} != set(areas.STATES):
        is_total = is_grouped or "region" in query.groupings
        whole = None if is_total else _area_of_several(chosen)

    def place(county: str, code: str, state: str, state_code: str, *regions: str) -> Area | None:
        if county or code:
            if words(county).startswith("unidentified counties"):
                return areas.custom_area(county)
            return areas.parse_area(code or county, "county", "", county)
        if state or state_code:
            area = areas.parse_area(state_code or state, "state")
            if state and areas.named_area(state) not in (None, area):
                raise BadValue(
                    f"{quoted(state)} does not have the code {state_code}. Export again."
                )
            return None if area.area_key in split_states else area
        if named := [region for region in regions if region]:
            return None if is_grouped or len(named) < len(regions) else areas.custom_area(named[-1])
        return whole

    regions = [g.code if g.label is None else g.label for g in query.groupings.get("region", [])]
    columns = [*query.columns("county"), *query.columns("state"), *regions]
    states = chosen if all(area.area_type == "state" for area in chosen) else []
    is_by_state = query.grouping("state") and not query.grouping("county")
    hides_rows = query.subject == "deaths" and not query.footer.shows_suppressed
    expected = (
        (states if chosen else [*areas.STATES.values()]) if is_by_state and hides_rows else []
    )
    return Axis(query.table.parse(place, *columns), expected)


def _chosen_area(value: str) -> Area:
    """An area of a filter, like `Hawaii (15)` or `Census Region 1: Northeast (CENS-R1)`."""
    name = re.sub(r" ?\([^()]*\)$", "", value)
    if found := re.search(r"\((\d{2}|\d{5})\)$", value):
        return areas.parse_area(found[1], "", "", name)
    return areas.named_area(name) or areas.custom_area(name)


def _area_of_several(chosen: list[Area]) -> Area:
    names = [areas.POSTAL_CODES.get(area.area_key, area.area_code) for area in chosen]
    parents = {area.parent_area_key for area in chosen}
    name = " + ".join(sorted(names))
    parent = parents.pop() if len(parents) == 1 else None
    return Area(f"custom:{name}", name, name, "custom", parent)


def sex_axis(query: Query) -> Axis:
    limit = query.filter("sex")
    chosen = set(filter_values(query, limit, parse_sex)) if limit else {"male", "female"}
    whole = next(iter(chosen)) if len(chosen) == 1 else "total"
    rows = query.table.parse(
        lambda label, code: parse_sex(label or code) if label or code else whole,
        *query.columns("sex"),
    )
    return Axis(rows, sorted(chosen) if query.grouping("sex") else [])


def age_axis(query: Query) -> Axis:
    grouping, limit = query.grouping("age"), query.filter("age")
    chosen = sorted(filter_values(query, limit, parse_age)) if limit else [ALL_AGES]
    if is_infant_query(query):
        chosen = [(0, 1)]
    spans: list[Interval] = []
    for start, end in chosen:
        joins = bool(spans) and spans[-1][1] >= start
        spans.append((spans.pop()[0] if joins else start, end))
    whole = spans[0] if len(spans) == 1 else None
    if grouping is None:
        if whole is None:
            raise query.refusal(
                f"adds up ages that are not consecutive, {limit}. Export again, grouped by age."
            )
        return Axis(query.table.parse(lambda _: whole, None))

    scheme = words(grouping.name).split()[0]
    starts, unstated = _AGE_STARTS[scheme], [AGE_NOT_STATED]
    if query.subject == "population":
        scheme = {"age": "single", "age group": "five"}.get(words(grouping.name), scheme)
        # The estimates end at 85+, and those of counties by single race start with 0-4.
        labels = query.table.texts(grouping.code if grouping.label is None else grouping.label)
        has_infants = not any(words(label).startswith("0 4") for label in labels.values)
        starts = [age for age in _AGE_STARTS[scheme] if age <= 85 and (has_infants or age != 1)]
        unstated = []
    groups = [*unstated, *zip(starts, [*starts[1:], OPEN_END], strict=True)]
    expected = [(a, b) for a, b in groups if any(start <= a and b <= end for start, end in spans)]

    def place(label: str, code: str) -> Interval | None:
        if not (label or code):
            return whole
        # The code 1 is age 1 in single years, and under 1 in age groups.
        code = {str(starts[-1]): f"{starts[-1]}+", "1": "1" if scheme == "single" else "0"}.get(
            code, code
        )
        age = parse_age(label or code)
        if age not in expected:
            raise BadValue(
                f"{quoted(label or code)} is not one of the {grouping.name} that the footer says "
                "this export covers in full. Export again, with all ages."
            )
        return age

    return Axis(query.table.parse(place, grouping.label, grouping.code), expected)


def is_infant_query(query: Query) -> bool:
    """Whether the export is by infant age, and so has births in its Population column."""
    limit = query.filter("infant_age")
    if limit and words(limit.values[0]) != "all infant ages" and len(limit.values) < 4:
        raise query.refusal(
            f"is limited to {limit}. Export again with all infant ages, or with all ages."
        )
    return bool(limit or query.grouping("infant_age"))


def summed_axes(query: Query) -> list[Axis]:
    """Groupings that are no key of a life table. Only their subtotals and sums are kept."""
    axes = []
    if infant := query.grouping("infant_age"):
        column = infant.label if infant.code is None else infant.code
        rows = query.table.parse(str.lower, column)
        axes.append(Axis(rows, [] if infant.code is None else _INFANT_AGES))
    for grouping in query.groupings.get("other", []):
        if "county" in query.groupings and re.search(r"\d{4}", grouping.name):
            continue  # a county has one level of urbanization
        if not (query.footer.shows_zeros and query.footer.shows_suppressed):
            raise query.refusal(
                f"is grouped by {grouping.name} and leaves out zero or suppressed rows, so its "
                "rows cannot be added up. Export again without that grouping."
            )
        column = grouping.code if grouping.label is None else grouping.label
        axes.append(Axis(query.table.parse(words, column)))
    return axes
