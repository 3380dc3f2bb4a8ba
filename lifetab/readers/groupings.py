"""Groupings: the sets of regions that are ranked together, of which no two share an area."""

from collections.abc import Iterator
from itertools import islice

Ground = frozenset[str]

_MOST_TRIES = 20_000


def overlapping(grounds: dict[str, Ground]) -> tuple[str, str] | None:
    """Two regions that share an area, if any do."""
    holders: dict[str, str] = {}
    for region, ground in grounds.items():
        for area in sorted(ground):
            if holders.setdefault(area, region) != region:
                return holders[area], region
    return None


def infer_groupings(grounds: dict[str, Ground]) -> list[list[str]]:
    """Sort regions that state no grouping, taking them in the order given.

    A set that divides all their ground between it is a grouping. Any other region joins the first
    of the remaining groupings that it does not overlap, and whose regions nest as deeply.
    """
    left, groupings = dict(grounds), []
    while left and (found := next(filter(None, islice(_divisions(left), _MOST_TRIES)), None)):
        groupings.append(found)
        left = {region: ground for region, ground in left.items() if region not in found}
    depths: dict[str, int] = {}
    for region in sorted(grounds, key=lambda region: len(grounds[region])):
        inner = (depth for other, depth in depths.items() if grounds[other] < grounds[region])
        depths[region] = 1 + max(inner, default=0)
    others: list[list[str]] = []
    for region, ground in left.items():
        for grouping in others:
            if depths[grouping[0]] == depths[region] and not any(
                ground & left[r] for r in grouping
            ):
                grouping.append(region)
                break
        else:
            others.append([region])
    return groupings + others


def _divisions(grounds: dict[str, Ground]) -> Iterator[list[str] | None]:
    """Search for regions that hold every area once. Each step that finds none yields None."""
    holders: dict[str, list[str]] = {}
    for region, ground in grounds.items():
        for area in ground:
            holders.setdefault(area, []).append(region)
    areas = sorted(holders, key=lambda area: (len(holders[area]), area))
    stack: list[tuple[list[str], Ground]] = [([], frozenset())]
    while stack:
        chosen, covered = stack.pop()
        wanted = next((area for area in areas if area not in covered), "")
        yield None if wanted else chosen
        for region in reversed(holders.get(wanted, [])):
            if not grounds[region] & covered:
                stack.append(([*chosen, region], covered | grounds[region]))
