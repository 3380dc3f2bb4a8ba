"""From WONDER's Hispanic origin and race to population groups."""

import itertools
from dataclasses import dataclass
from functools import cached_property

from lifetab.readers.spellings import NOT_STATED, race_of
from lifetab.readers.table import BadValue, quoted, words
from lifetab.readers.wonder.axes import Axis, filter_values
from lifetab.readers.wonder.query import Query

Part = frozenset[str]  # the origins, or the races, that a row covers

UNSTATED = "unstated"
_ORIGINS = frozenset(["hispanic", "nh", UNSTATED])
_RACES = {
    "bridged": frozenset(["aian", "api", "black", "white"]),
    "single": frozenset(["aian", "asian", "black", "nhopi", "white", "multiracial"]),
}
_CODES = {
    "2135 2": "hispanic",
    "2186 2": "nh",
    "2186 5": "nh",
    "1002 5": "aian",
    "2054 5": "black",
    "2106 3": "white",
    "a pi": "api",
    "a": "asian",
    "m": "multiracial",
    "hispanic or latino": "hispanic",
    "not hispanic or latino": "nh",
    **dict.fromkeys(
        [*NOT_STATED, "not available", "not reported", "origin unknown or not stated"], UNSTATED
    ),
}


def _category(text: str) -> str:
    category = _CODES.get(words(text)) or race_of(text)
    if category is None:
        raise BadValue(
            f"{quoted(text)} is not a Hispanic origin or race that lifetab knows. Export again by "
            "Hispanic Origin and Single Race 6, or the bridged Race."
        )
    return category


@dataclass
class Groups:
    query: Query

    @cached_property
    def basis(self) -> str | None:
        """Single or bridged race: the race variable's, or else the database's."""
        named = self.query.grouping("race") or self.query.filter("race")
        dataset = words(self.query.footer.dataset)
        name = words(named.name) if named else ""
        if not named and self.query.subject != "deaths":
            return None
        is_single = any(word in dataset for word in ("single race", "provisional", "expanded"))
        is_single |= dataset.startswith("synthetic") and name != "race" and "bridged" not in dataset
        return "single" if "single" in name or (is_single and "bridged" not in name) else "bridged"

    @cached_property
    def all_races(self) -> Part:
        return _RACES[self.basis or "single"]

    @cached_property
    def origins(self) -> Part:
        chosen = self._chosen("origin", _ORIGINS)
        is_everyone = self.query.subject == "population" and chosen | {UNSTATED} == _ORIGINS
        return _ORIGINS if is_everyone else chosen

    @cached_property
    def races(self) -> Part:
        return self._chosen("race", self.all_races)

    def _chosen(self, kind: str, everyone: Part) -> Part:
        limit = self.query.filter(kind)
        return frozenset(filter_values(self.query, limit, _category)) if limit else everyone

    def axes(self) -> tuple[Axis, Axis]:
        return self._axis("origin", self.origins), self._axis("race", self.races)

    def _axis(self, kind: str, chosen: Part) -> Axis:
        def place(label: str, code: str) -> Part:
            if not (label or code):
                return chosen
            category = _category(label or code)
            if category not in chosen and (kind, category) != ("race", UNSTATED):
                raise BadValue(
                    f"{quoted(label or code)} is not among the categories that the footer says "
                    "this export covers. Export it again."
                )
            return frozenset([category])

        rows = self.query.table.parse(place, *self.query.columns(kind))
        expected = [frozenset([category]) for category in sorted(chosen - {UNSTATED})]
        if kind == "origin" and UNSTATED in chosen:
            expected.append(frozenset([UNSTATED]))
        return Axis(rows, expected if self.query.grouping(kind) else [])

    def name(self, origins: Part, races: Part) -> str:
        """The label of the people of these origins and races."""
        origin = "" if origins >= _ORIGINS else "_and_".join(sorted(origins))
        if races >= self.all_races:
            return {"": "all", "nh": "non_hispanic"}.get(
                origin, origin.replace("nh", "non_hispanic")
            )
        race = "_and_".join(sorted(races))
        return f"{origin}_{race}" if origin else f"{race}_any_origin"

    @cached_property
    def wanted(self) -> list[tuple[Part, Part]]:
        """The groups to keep: all that the export covers, and the usual groups within it."""
        by_origin, by_race = self.query.grouping("origin"), self.query.grouping("race")
        origins = [frozenset([o]) for o in self.origins - {UNSTATED}] if by_origin else []
        races = [frozenset([r]) for r in self.races - {UNSTATED}] if by_race else []
        is_whole = self.races >= self.all_races
        found = []
        for origin in origins or [self.origins]:
            if not races or (origin == {"hispanic"} and is_whole):
                found.append((origin, self.races))
            else:
                found += itertools.product([origin], races)
        if is_whole and self.origins >= _ORIGINS:
            found.append((self.origins, self.races))
        return list(dict.fromkeys(found))

    def memberships(self, origins: Part, races: Part, is_subtotal: bool) -> list[str]:
        """The groups that a row counts towards. A subtotal counts only as itself."""
        return [
            self.name(*group)
            for group in self.wanted
            if (origins, races) == group
            or (
                not is_subtotal
                and origins <= group[0]
                and (races <= group[1] or group[1] >= self.all_races)
            )
        ]
