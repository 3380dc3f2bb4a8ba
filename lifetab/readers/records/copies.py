"""Files of records that share years and areas. Each death must count once, as last known."""

from typing import NamedTuple

from duckdb import DuckDBPyConnection

FEW, ENOUGH = 10, 50
"""Under the first many deaths, files may agree by chance. From the second, a near copy shows."""

_FILES = """
with dated as (
    select file_id, sum(hash(year, month, first_day, last_day)::hugeint) as days
    from lifetab_dates group by file_id
)
select file_id, sum(deaths),
    sum(hash(year, area_key, sex, population_group, age)::hugeint * deaths),
    any_value(days), sum(hash(age, code)::hugeint * deaths), bool_or(is_provisional),
    sum(deaths * list_contains($unknown::integer[], code)::integer)
from lifetab_counts left join dated using (file_id) where not is_repeat group by file_id
"""

# For two files' year, in the areas that both have: their deaths, and the share of each on days that
# the other covers. `scatter` is how far their cells are from one proportion: near 1 for different
# deaths, by chance, and far less if one file is a version of the other.
_PAIRS = """
with cells as (
    select file_id, year, area_key, sex, age, sum(deaths) as deaths,
        bool_and(is_provisional) as is_provisional, max(race_basis) as basis
    from lifetab_counts where not is_repeat group by all
),
places as (
    select file_id, year, area_key, bool_and(is_provisional) as is_provisional, max(basis) as basis
    from cells group by all
),
sides as (
    select own.file_id, other.file_id as other_id, year, area_key, sex, age,
        sum(if(cells.file_id = own.file_id, deaths, 0)) as mine, sum(deaths) - mine as theirs,
        bool_or(own.is_provisional > other.is_provisional) as is_earlier,
        bool_or(own.basis is distinct from other.basis) as is_rebased
    from places as own inner join places as other using (year, area_key)
    inner join cells using (year, area_key)
    where own.file_id != other.file_id and cells.file_id in (own.file_id, other.file_id)
    group by own.file_id, other.file_id, year, area_key, sex, age
),
pairs as (
    select file_id, other_id, year, sum(mine) as deaths, sum(theirs) as others, count(*) as cells,
        avg((mine - ratio * theirs) ** 2 / ratio / (mine + theirs)) as scatter,
        bool_or(is_earlier) as is_earlier, bool_or(is_rebased) as is_rebased
    from (select *, sum(mine) over pair / sum(theirs) over pair as ratio from sides
        window pair as (partition by file_id, other_id, year))
    group by all
),
months as (
    select file_id, year, month, min(first_day) as first_day, max(last_day) as last_day,
        sum(deaths) / sum(sum(deaths)) over (partition by file_id, year) as share
    from lifetab_dates group by file_id, year, month
),
days as (
    select own.file_id, other.file_id as other_id, year, sum(own.share * greatest(
        least(own.last_day, other.last_day) - greatest(own.first_day, other.first_day) + 1, 0
    ) / (own.last_day - own.first_day + 1)) as share
    from months as own inner join months as other using (year) group by all
)
select pairs.*, coalesce(own.share, 1), coalesce(other.share, 1)
from pairs left join days as own using (file_id, other_id, year)
left join days as other
    on (pairs.other_id, pairs.file_id, pairs.year) = (other.file_id, other.other_id, other.year)
order by all
"""

_ACCOUNT = """
insert into raw.record_accounts
select file_id, unnest([$outcome, 'used']), unnest([sum(deaths), -sum(deaths)]) from lifetab_counts
where not is_repeat and file_id = $file and year = coalesce($year, year) group by file_id
"""


class _File(NamedTuple):
    file_id: int
    deaths: int
    people: int
    days: int | None
    causes: int
    is_provisional: bool
    unknown_causes: int


class _Pair(NamedTuple):
    file: int
    other: int
    year: int
    deaths: int
    others: int
    cells: int
    scatter: float
    is_earlier: bool
    is_rebased: bool
    own_share: float
    other_share: float

    @property
    def ratio(self) -> float:
        """Of the files' deaths on the days that both cover."""
        return self.deaths * self.own_share / max(self.others * self.other_share, 1)

    @property
    def is_version(self) -> bool:
        """The cells agree beyond chance, or each file has all the deaths of some shared days."""
        is_alike = self.scatter < min(0.6, 1 - 3 * (2 / self.cells) ** 0.5)
        is_doubled = min(self.own_share, self.other_share) < 0.9 and 0.8 <= self.ratio <= 1.25
        return self.deaths * self.own_share >= ENOUGH and (is_alike or is_doubled)


class Overlaps:
    """`id_scopes` has, for each file with ids, the set of files among which those are unique."""

    def __init__(
        self,
        connection: DuckDBPyConnection,
        tables: tuple[str, ...],
        names: dict[int, str],
        id_scopes: dict[int, str],
    ) -> None:
        self._connection, self._tables = connection, tables
        self._names, self._scopes = names, id_scopes
        self.notices: dict[int, str] = {}
        self.faults: dict[frozenset[int], str] = {}

    def drop_copies(self, unknown_codes: list[int]) -> None:
        """Of files with the same deaths, keep a final one, and then that with the most causes."""
        rows = self._connection.execute(_FILES, {"unknown": unknown_codes}).fetchall()
        kept: dict[int, _File] = {}
        for file in sorted(map(_File._make, rows), key=lambda f: (*f[-2:], f.file_id)):
            first = kept.setdefault(file.people, file)
            is_recoded = file.causes != first.causes and file.unknown_causes < file.deaths
            if (
                first is file
                or self._are_told_apart(file.file_id, first.file_id)
                or len({file.days, first.days} - {None}) > 1
                or (is_recoded and file.deaths < FEW)
            ):
                continue
            if is_recoded and file[-2:] == first[-2:]:
                self._refuse(file.file_id, first.file_id, "hold the same deaths with other causes")
            self._drop(file.file_id, first.file_id, None, "copy of another file")

    def compare_years(self) -> None:
        """Final records replace their provisional version. Other files are added up, unless one
        may repeat the other."""
        dropped: set[tuple[int, int]] = set()
        for pair in map(_Pair._make, self._connection.execute(_PAIRS).fetchall()):
            file, other, year = pair[:3]
            if self._are_told_apart(file, other) or dropped & {(file, year), (other, year)}:
                continue
            shares_days = pair.own_share > 0.01
            if pair.is_version and pair.is_earlier and pair.own_share > 0.98 and pair.ratio <= 1.1:
                dropped.add((file, year))
                self.faults.pop(frozenset((file, other)), None)
                self._drop(file, other, year, "replaced by final records")
            elif pair.is_rebased:
                if pair.scatter > 1e-9 or pair.deaths != pair.others:
                    self._refuse(file, other, f"give different deaths of {year} on two race bases")
            elif pair.is_version:
                self._refuse(file, other, f"seem to hold some of the same deaths of {year}")
            elif pair.is_earlier and shares_days and (pair.ratio < 2 or pair.other_share == 1):
                self._refuse(file, other, f"hold provisional and final deaths of {year}")
            elif file > other and shares_days:
                self.notices.setdefault(
                    file,
                    f"Has records for the same years and areas as {self._names[other]}. Files of "
                    "records are added up: make sure that no death is in two of them.",
                )

    def _are_told_apart(self, file: int, other: int) -> bool:
        return file in self._scopes and self._scopes[file] == self._scopes.get(other)

    def _refuse(self, file: int, other: int, what: str) -> None:
        self.faults[frozenset((file, other))] = (
            f"{self._names[file]} and {self._names[other]} {what}, so lifetab cannot tell which "
            "to count. Remove the older file. If they hold different deaths, give them as one "
            "extract with an id in lifetab.yml, or join them in one file."
        )

    def _drop(self, file: int, kept: int, year: int | None, outcome: str) -> None:
        self._connection.execute(_ACCOUNT, {"outcome": outcome, "file": file, "year": year})
        for table in self._tables:
            self._connection.execute(
                f"delete from {table} where file_id = ? and year = coalesce(?, year)", [file, year]
            )
        which = f" in {year}" if year else ""
        self.notices[file] = (
            f"Holds the same deaths{which} as {self._names[kept]}, so they count once."
        )
