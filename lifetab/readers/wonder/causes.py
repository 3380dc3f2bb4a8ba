"""The causes of death that a WONDER export is grouped by or limited to."""

import hashlib
import re

from lifetab.readers import causes
from lifetab.readers.spellings import parse_label
from lifetab.readers.table import words
from lifetab.readers.wonder.axes import Axis
from lifetab.readers.wonder.footer import Filter
from lifetab.readers.wonder.query import Query

ALL_CAUSES = (None, None)  # otherwise a row's place is its cause list and its cause


def cause_axis(query: Query) -> Axis:
    grouping, limits = query.grouping("cause"), query.filters.get("cause", [])
    if grouping is None:
        name = " and ".join(map(_filter_name, limits))
        return Axis(query.table.parse(lambda _: (name, name) if name else ALL_CAUSES, None))

    list_name = re.sub(r"(?i)^ucd - ", "", grouping.name)
    by_code = bool(re.fullmatch(r"(underlying )?cause of death", words(list_name)))
    for limit in limits:
        if not words(limit.name).endswith(words(list_name)) and not by_code:
            raise query.refusal(
                f"is grouped by {grouping.name} but limited to {limit}, so its rows are parts of "
                "causes. Export again with the grouping or the limit, not both."
            )
    is_113 = "113" in list_name or query.is_of_leading_causes

    def place(label: str, code: str) -> tuple[str | None, str | None] | None:
        if not (label or code):
            return None if limits else ALL_CAUSES
        name = causes.split_label(parse_label(label or code))[0]
        if not is_113:
            return list_name, f"{name} ({code})" if by_code and label and code else name
        listed = causes.listed_cause(code or label)
        if listed and (listed.cause_list == causes.RANKABLE or not limits):
            return listed.cause_list, listed.name
        # The list nests. Any other row is of use only if the user picked it out.
        return (name, name) if limits else None

    ranked = [(causes.RANKABLE, name) for name in causes.rankable_codes()]
    rows = query.table.parse(place, grouping.label, grouping.code)
    return Axis(rows, ranked if query.is_of_leading_causes else [])


def _filter_name(limit: Filter) -> str:
    """A name for the causes that a filter picks, the same in every export that picks them."""
    labels = [causes.split_label(value) for value in limit.values]
    if all(codes for _, codes in labels):
        picked = frozenset().union(*(codes for _, codes in labels))
        sets = {n: s.underlying for n, s in causes.shipped_sets().items() if not s.contributing}
        for name, codes in (causes.rankable_codes() | sets).items():
            if picked == codes:
                return name
    names = [name for name, _ in labels]
    if len("; ".join(names)) <= 120:
        return "; ".join(names)
    digest = hashlib.sha256("; ".join(sorted(limit.values)).encode()).hexdigest()[:6]
    return f"{names[0][:60]} and {len(names) - 1} other causes (set {digest})"
