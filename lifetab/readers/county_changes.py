"""Counties are renamed, merged and split, and each source adopts a change in its own time.

Where a period's deaths and population are on different sides of a change, both go to the smallest
area that both cover. So do all years, if windows of them are to be pooled across the change.
"""

from collections import defaultdict
from collections.abc import Iterator, Set
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection

from lifetab.readers import areas
from lifetab.readers.areas import Area
from lifetab.readers.county_names import NAME_OF_CODE
from lifetab.readers.raw import OPEN_END
from lifetab.readers.spellings import period_text
from lifetab.seeds import read_seed

Codes = frozenset[str]
Period = tuple[int, int]

_TABLES = ("deaths", "population", "births", "medicare", "cause_deaths", "monthly_deaths")
_IS_CAUSE = {"cause_deaths": "true", "monthly_deaths": "cause is not null"}
_DENOMINATORS = ("population", "births")
_PERIOD = ["year_from", "year_to"]
_RELEASE = [*_PERIOD, "measure", "vintage", "universe", "is_provisional", "data_as_of"]
_OF_ONE_ROW = ["file_id", "line", "area_key", "status", "value", "lower", "upper", "cell_key"]
_KEY_SUMS = {"cell_key": ("cell_key", "sum"), "keys": ("cell_key", "count")}
# Death certificates can take this many years to adopt a new county.
_LAG = 2

_RENAMED = "All their counts are given as {whole}."
_JOINED = (
    "The counts of {when} do not all go by the same codes, so they are taken together, as {whole}, "
    "and no part has a table of its own."
)
_MOVES = "One code therefore stands for other ground in some years than in others."
_SET_ASIDE = "The deaths of {when} take only the population that goes by the same codes."
_UNMATCHED = (
    "The deaths of {when} may cover other ground than their population does. If so, give the "
    "deaths of all those counties."
)


@dataclass(frozen=True)
class Change:
    """The old codes and the new ones cover the same ground, which `whole` stands for."""

    year: int
    kind: str
    old: Codes
    new: Codes
    whole: str

    @cached_property
    def codes(self) -> Codes:
        return self.old | self.new

    def side(self, codes: Codes, period: Period, is_deaths: bool) -> str:
        """Which codes some counts go by. Those that both sides share are told by the year."""
        has_old, has_new = bool(codes - self.new), bool(codes - self.old)
        if has_old or has_new:
            return "both" if has_old and has_new else "old" if has_old else "new"
        if self.kind == "merged":
            return "old" if is_deaths and period[1] < self.year else "new"
        return "old" if period[0] <= self.year + _LAG else "new"

    def covers(self, codes: Codes) -> bool:
        return codes >= self.old or codes >= self.new

    @property
    def area(self) -> Area:
        if self.whole in NAME_OF_CODE:
            return areas.county(self.whole)
        names = [NAME_OF_CODE[code].removesuffix(" County") for code in sorted(self.codes)]
        name = f"{_listed(names)} Counties, {areas.POSTAL_CODES[self.whole[:2]]}"
        return areas.county(self.whole, name)

    def __str__(self) -> str:
        return f"{_named(self.old)} became {_named(self.new)} in {self.year}"


CHANGES = [
    Change(
        int(row["year"]),
        row["kind"],
        frozenset(row["old_codes"].split()),
        frozenset(row["new_codes"].split()),
        row["whole_code"],
    )
    for row in read_seed("county_changes")
    if row["kind"] != "regrouped"
]


class CountyMatcher:
    """Rewrites the raw tables, and keeps the notices and the areas that result."""

    def __init__(
        self, connection: DuckDBPyConnection, known: dict[str, Area], public: Set[object]
    ) -> None:
        self._connection, self._known, self._public = connection, known, public
        self._said: dict[tuple[Change, str], set[Period]] = defaultdict(set)
        self._gone: dict[str, Change] = {}

    @property
    def notices(self) -> list[str]:
        return [
            f"{change}. "
            + text.format(
                when=_listed([period_text(*p) for p in sorted(periods)]), whole=change.whole
            )
            for (change, text), periods in self._said.items()
        ]

    def match(self) -> None:
        [(first,)] = self._connection.execute("select min(year_from) from raw.deaths").fetchall()
        for change in CHANGES:
            is_early = first is not None and first <= change.year + _LAG
            has_ended_code = (change.old - change.new) & self._known.keys()
            if has_ended_code or (is_early and change.old & change.new & self._known.keys()):
                self._match(change)

    def members(self, keys: set[str]) -> set[str]:
        """A region's members, with an area that was matched in place of its parts."""
        for change in set(self._gone.values()):
            if change.covers(frozenset(keys)):
                keys = keys - {code for code in change.codes if code in self._gone} | {change.whole}
        return keys

    def extend_attributes(self) -> None:
        """An area with no value of its own takes the mean of those on the other side."""
        for change in CHANGES:
            for code in (change.codes | {change.whole}) & self._known.keys():
                if code not in change.old & change.new:
                    others = change.old if code in change.new else change.new
                    self._connection.execute(
                        "insert into raw.attributes "
                        "select min(file_id), min(line), $code, attribute, avg(value) "
                        "from raw.attributes where list_contains($others, area_key) "
                        "group by attribute having not bool_or(area_key = $code)",
                        {"code": code, "others": [code, *others]},
                    )

    def _match(self, change: Change) -> None:
        codes = ", ".join(f"'{code}'" for code in change.codes)
        tables = {
            table: self._connection.execute(
                f"select rowid, *, {_IS_CAUSE.get(table, 'false')} as is_cause "
                f"from raw.{table} where area_key in ({codes})"
            ).df()
            for table in _TABLES
        }
        deaths = _codes_by_period(tables["deaths"])
        if change.kind == "renamed":
            if not change.codes <= self._known.keys():
                return
            joined = {period for rows in tables.values() for period in _periods(rows)}
        else:
            population = _counted(tables["population"])
            joined = {
                period
                for period in deaths
                if self._must_join(change, period, deaths[period], population)
            }
        sides = {change.side(codes, period, is_deaths=True) for period, codes in deaths.items()}
        if len(sides) > 1 and change.kind != "renamed":
            [(is_pooled,)] = self._connection.sql(
                "select pool_years > 1 from raw.settings"
            ).fetchall()
            if is_pooled:
                joined |= {period for period, codes in deaths.items() if change.covers(codes)}
            elif change.old & change.new and joined != deaths.keys():
                self._said[change, _MOVES] |= deaths.keys()
        if not joined:
            return
        apart = deaths.keys() - joined
        for table, rows in tables.items():
            taken, kept = [], []
            for period in _periods(rows):
                near = _nearest(period, set(deaths)) if table in _DENOMINATORS else set()
                if period in joined or near & joined:
                    taken.append(_of_period(rows, period))
                    # The deaths of an overlapping period may still need the parts.
                    if near & apart and not change.old & change.new:
                        kept += taken[-1].query("area_key != @change.whole")["rowid"].tolist()
            if taken:
                self._join(change, table, pd.concat(taken), kept)
        self._known.setdefault(change.whole, change.area)
        for code in change.codes - {change.whole}:
            if not any(code in deaths[period] for period in apart):
                self._gone[code] = change
        text = _RENAMED if change.kind == "renamed" else _JOINED
        self._said[change, text] |= joined

    def _must_join(
        self, change: Change, period: Period, codes: Codes, population: pd.DataFrame
    ) -> bool:
        near = _nearest(period, set(_periods(population)))
        side = change.side(codes, period, is_deaths=True)
        like: list[pd.DataFrame] = []
        unlike: list[pd.DataFrame] = []
        for _, rows in population.groupby(_RELEASE, dropna=False):
            if (own := next(_periods(rows))) in near:
                is_like = change.side(frozenset(rows["area_key"]), own, is_deaths=False) == side
                (like if is_like else unlike).append(rows)
        if not unlike:
            return False
        shared = change.old & change.new
        whole = (next(_periods(rows)) for rows in like if _has_every_age(rows))
        years = {year for first, last in whole for year in range(first, last + 1)}
        if years >= set(range(period[0], period[1] + 1)):
            if len(others := pd.concat(unlike).query("area_key in @shared")):
                self._delete("population", others)
                self._said[change, _SET_ASIDE].add(period)
            return False
        if change.covers(codes) and (side != "old" or codes >= change.old):
            return any(change.covers(frozenset(rows["area_key"])) for rows in unlike)
        if codes & shared:
            self._said[change, _UNMATCHED].add(period)
        return False

    def _join(self, change: Change, table: str, rows: pd.DataFrame, kept: list[int]) -> None:
        """Sum each release that covers the ground. A file that does so alone is summed alone."""
        rows = rows.assign(release=rows.groupby([*_RELEASE, "is_cause"], dropna=False).ngroup())
        counted = _counted(rows)[["release", "file_id", "area_key"]].drop_duplicates()
        codes: dict[tuple[int, int], set[str]] = defaultdict(set)
        for release, file_id, code in counted.itertuples(index=False):
            codes[release, file_id].add(code)
            codes[release, 0].add(code)
        whole = {
            key
            for key, found in codes.items()
            # A code that both sides share may be a part, whose rest is in another file.
            if change.covers(frozenset(found))
            and (found == codes[key[0], 0] or not change.old & change.new)
        }
        # A part may have no deaths of the listed causes.
        whole |= {(release, 0) for release in rows["release"][rows["is_cause"]]}
        rows = rows[[(key := (n, 0)) in whole or key not in codes for n in rows["release"]]]
        self._delete(table, rows[~rows["rowid"].isin(kept)])
        parts = rows.merge(counted[["release", "area_key"]].drop_duplicates())
        files = zip(parts["release"], parts["file_id"], strict=True)
        parts["source"] = [key[1] if key in whole else 0 for key in files]
        sums = _summed(parts.drop(columns="rowid"), self._public).assign(area_key=change.whole)
        if len(sums):
            added = ["release", "source", "is_cause"]
            self._connection.register("lifetab_rows", sums.drop(columns=added))
            self._connection.execute(f"insert into raw.{table} by name from lifetab_rows")
            self._connection.unregister("lifetab_rows")

    def _delete(self, table: str, rows: pd.DataFrame) -> None:
        self._connection.execute(
            f"delete from raw.{table} where rowid in (select unnest(?::bigint[]))",
            [rows["rowid"].tolist()],
        )


def _summed(rows: pd.DataFrame, public: Set[object]) -> pd.DataFrame:
    """Bounds add. A sum is unknown if a part is, but a cause or an unstated age may have no row."""
    keys = [column for column in rows.columns if column not in _OF_ONE_ROW]
    best = rows.assign(
        room=rows["upper"] - rows["lower"],
        parts=rows.groupby(["release", "source"])["area_key"].transform("nunique"),
    ).sort_values("room", kind="stable")
    sums = (
        best.drop_duplicates([*keys, "area_key"])
        .sort_values("file_id", key=lambda ids: ids.isin(public), kind="stable")
        .groupby(keys, dropna=False, as_index=False)
        .agg(
            file_id=("file_id", "first"),
            line=("line", "first"),
            lower=("lower", "sum"),
            upper=("upper", "sum"),
            given=("upper", "size"),
            parts=("parts", "first"),
            bounded=("upper", "count"),
            status=("status", "max"),
            **(_KEY_SUMS if "cell_key" in rows else {}),
        )
    )
    if "cell_key" in sums:
        sums["cell_key"] = sums["cell_key"].where(sums.pop("keys") > 0)
    may_lack_rows = sums["is_cause"] | (sums["age_end"] == 0)
    is_known = sums.pop("bounded") == sums.pop("given").where(may_lack_rows, sums.pop("parts"))
    is_exact = is_known & (sums["lower"] == sums["upper"])
    return sums.assign(
        status=np.select(
            [is_exact, is_known, sums["status"] == "not_applicable"],
            ["exact", "hidden", "not_applicable"],
            "absent",
        ),
        value=sums["lower"].where(is_exact),
        lower=sums["lower"].where(is_known),
        upper=sums["upper"].where(is_known),
    )


def _counted(rows: pd.DataFrame) -> pd.DataFrame:
    """CDC WONDER lists a county that has ended, with no counts."""
    return rows[rows["upper"].notna()]


def _periods(rows: pd.DataFrame) -> Iterator[Period]:
    return ((int(first), int(last)) for first, last in rows[_PERIOD].drop_duplicates().to_numpy())


def _of_period(rows: pd.DataFrame, period: Period) -> pd.DataFrame:
    return rows[(rows["year_from"] == period[0]) & (rows["year_to"] == period[1])]


def _codes_by_period(rows: pd.DataFrame) -> dict[Period, Codes]:
    rows = _counted(rows)
    return {period: frozenset(_of_period(rows, period)["area_key"]) for period in _periods(rows)}


def _nearest(period: Period, others: set[Period]) -> set[Period]:
    """The periods that overlap this one, or else those that are nearest to it."""
    gaps = {other: max(other[0] - period[1], period[0] - other[1], 0) for other in others}
    return {other for other, gap in gaps.items() if gap == min(gaps.values())}


def _has_every_age(population: pd.DataFrame) -> bool:
    by_age = population[population["age"] >= 0]
    return bool((by_age["age"] == 0).any() and (by_age["age_end"] == OPEN_END).any())


def _listed(texts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(texts[:-1]), texts[-1]]))


def _named(codes: Codes) -> str:
    return _listed([f"{NAME_OF_CODE[code]} ({code})" for code in sorted(codes)])
