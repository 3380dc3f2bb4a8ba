"""The key columns of the plain layout, under their usual names."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from lifetab.readers import areas
from lifetab.readers.areas import Area
from lifetab.readers.county_names import is_county_name
from lifetab.readers.raw import TABLE_OF_MEASURE
from lifetab.readers.reading import Reading
from lifetab.readers.table import Table, quoted

NAMES = {
    "year": ["year", "years", "period", "yr", "data year", "year of death", "death year"],
    "area": ["area", "area code", "fips", "fips code", "geoid", "geography", "location"],
    "county": ["county fips", "county code", "county", "county name"],
    "state": [
        "state fips",
        "state code",
        "state abbr",
        "state abbreviation",
        "state",
        "state name",
    ],
    "area_name": ["area name"],
    "area_type": ["area type"],
    "parent_area": ["parent area", "parent", "parent area code"],
    "sex": ["sex", "gender"],
    "age": [
        "age",
        "ages",
        "age years",
        "age at death",
        "age group",
        "age groups",
        "age band",
        "age range",
    ],
    "population_group": ["population group", "group", "race ethnicity", "race", "ethnicity"],
    "cause": ["cause", "cause of death"],
    "icd10": ["icd10", "icd", "icd10 code", "icd10 codes", "underlying cause", "ucod"],
    "vintage": ["vintage", "population vintage"],
    "race_basis": ["race basis"],
    "is_provisional": ["is provisional", "provisional"],
    "is_synthetic": ["is synthetic", "synthetic"],
    "is_public": ["is public"],
    "data_as_of": ["data as of"],
    "date_of_death": [
        *("date of death", "death date", "dod", "date died", "death dt", "dth date"),
        *("event date", "date"),
    ],
    "month": ["month of death", "death month", "monthdth", "dod mo", "dod month", "month"],
    "week": ["week of death", "death week", "mmwr week", "week"],
    "quarter": ["quarter of death", "death quarter", "quarter", "qtr"],
    "start_date": ["start date", "period start", "from date", "date from", "begin date"],
    "end_date": ["end date", "period end", "to date", "date to", "through", "data through"],
    "certificate": [
        *("sfn", "state file number", "death id", "record id"),
        *(f"{a} {b}" for a in ("certificate", "cert") for b in ("id", "number", "no")),
    ],
    "resident_status": ["restatus", "resident status", "residence status", "res status"],
    "is_resident": ["is resident", "resident", "us resident", "state resident"],
    "is_foreign": ["foreign resident", "is foreign resident", "nonresident", "is nonresident"],
    "deaths": ["deaths", "death", "death count", "number of deaths", "n deaths", "total deaths"],
    "population": ["population", "pop", "population count", "total population"],
    "births": ["births", "live births", "number of births", "birth count"],
}
"""The usual names of each role's column. A role that is not here goes by its own name."""

AREAS = ("area", "county", "state")
MEASURES = tuple(TABLE_OF_MEASURE)


@dataclass
class Columns:
    """Finds columns by role, and remembers which were used."""

    table: Table

    def __post_init__(self) -> None:
        self._used: set[int | None] = set()

    def __getitem__(self, role: str) -> int | None:
        return self.claim(self.find(role))

    def find(self, role: str) -> int | None:
        """The column of a role, which is not yet taken to be used."""
        return self.table.find(*NAMES.get(role, [role]))

    def claim(self, position: int | None) -> int | None:
        self._used.add(position)
        return position

    def require(self, role: str, hint: str) -> int:
        position = self[role]
        if position is None:
            raise self.table.error(f"there is no column {role}. Add one: {hint}.")
        return position

    def unclaimed(self) -> list[int]:
        return [i for i in range(len(self.table.header)) if i not in self._used]

    def unused(self) -> list[int]:
        """The columns that no role has claimed, and that hold anything."""
        return [i for i in self.unclaimed() if self.table.is_filled(i).any()]

    def names(self, positions: list[int]) -> str:
        return ", ".join(quoted(self.table.header[i] or f"column {i + 1}") for i in positions)

    def area(self) -> tuple[Callable[..., Area], list[int | None]] | None:
        """The parser of a row's area and the columns that it takes; None if there are none."""
        kind, parent, name = self["area_type"], self["parent_area"], self["area_name"]
        if (area := self["area"]) is not None:
            return areas.parse_area, [area, kind, parent, name]
        if (county := self["county"]) is not None:
            if name is None:
                name = self.claim(self.table.find("county name", "county"))
            name = None if name == county else name
            return areas.parse_county, [county, self["state"], name, kind]
        if (state := self["state"]) is not None:
            return areas.parse_state, [state]
        return None if name is None else (areas.parse_area, [name, kind, parent])

    def note_areas(self, reading: Reading, places: list[Area]) -> None:
        """Keep a file's areas, and warn where a name may have been taken for the wrong kind."""
        found = reading.areas
        found.update(filter(None, places))
        types = Counter(area.area_type for area in found)
        parents = {area.parent_area_key for area in found}
        states = [a.area_name for a in found if a.area_type == "state" and a[0] not in parents]
        if states and types["custom"] > types["state"] and self["area_type"] is None:
            message = (
                f"Among areas of your own, {', '.join(sorted(states))} read as a state. If that is "
                "wrong, add a column area_type that says custom."
            )
            reading.notices.append(("area_assumed", message))
        self.note_unmatched_counties(reading)

    def note_unmatched_counties(self, reading: Reading) -> None:
        """Warn of names that look like counties, but join with no FIPS code."""
        if self["area_type"] is None and (message := self._unmatched_counties(reading.areas)):
            reading.notices.append(("county_unmatched", message))

    def _unmatched_counties(self, found: set[Area]) -> str | None:
        own = [area for area in found if area.area_type == "custom"]
        if self.find("area") is None and self.find("county") is not None:
            names = sorted(area.area_code for area in own if area.parent_area_key in areas.STATES)
            if names and len(own) < len(found):
                return (
                    f"{', '.join(map(quoted, names[:5]))}{' and others' * (len(names) > 5)}: no "
                    "county has such a name, so each is an area of your own. If one is a county, "
                    "correct its spelling, as its counts are missing from that county."
                )
        stateless = [a for a in own if not a.parent_area_key and is_county_name(a.area_code)]
        is_called_county = self.find("area") is None or any(
            area.area_code.lower().endswith((" county", " parish")) for area in stateless
        )
        if is_called_county and len(stateless) > len(own) / 2:
            return (
                "Its counties have no state, so they are areas of your own and join with no FIPS "
                "code. To join them, give the columns state and county."
            )
        return None
