"""Faults that show only when the rows of all files are seen together."""

from collections.abc import Iterator
from functools import partial

from duckdb import DuckDBPyConnection

from lifetab.database import Row, fetch
from lifetab.readers.raw import RAW_TABLES
from lifetab.readers.spellings import age_text, period_text
from lifetab.readers.table import quoted

_SERIES = "year_from, year_to, area_key, sex, population_group"
# A population with no stated vintage counts as that of its own year, as in the models.
_SOURCE = "measure, is_provisional, data_as_of, coalesce(vintage, year_to), universe"
_RECORDS = "(select file_id from raw.files where format = 'death records')"
_WONDER = "(select file_id from raw.files where format = 'CDC WONDER')"
_PLAIN = "(select file_id from raw.files where format = 'plain layout')"

# Two counts of one cell that cannot both be true. A count with no race basis is compared with
# those of either basis, one basis at a time. Only series in which a first age repeats are searched.
_CONFLICTS = f"""
with cells as not materialized (
    select *, hash({_SERIES}, {_SOURCE} {{more}}) as series
    from raw.{{table}}
    where lower is not null and not is_partial and coalesce(race_basis, $basis) = $basis
),
suspects as (
    select series from cells group by series
    having count(*) > bit_count(bit_or(1::hugeint << least(age + 1, 126)))
)
select {_SERIES}, measure, age, age_end,
    arg_min(file_id, upper) as file_id, arg_min(line, upper) as line,
    arg_max(file_id, lower) as other_file_id, arg_max(line, lower) as other_line
from cells semi join suspects using (series)
group by {_SERIES}, {_SOURCE}, age, age_end {{more}}
having max(lower) > min(upper) * (1 + 1e-12)
"""

# Few series differ in their age groups, so each distinct set of groups is examined once.
_AGE_GRIDS = f"""
with cells as not materialized (
    select *, hash({_SERIES}, {_SOURCE}, race_basis) as series from raw.{{table}} where age >= 0
),
grids as (
    select series, bool_or(file_id in {_PLAIN}) as is_plain, sum(hash(age, age_end) >> 16) as grid
    from cells
    group by series
),
examples as (
    select min(series) as series, is_plain, count(*) as series_count
    from grids
    group by grid, is_plain
)
select {_SERIES}, measure, series, is_plain, series_count,
    list_sort(list((age, -age_end, file_id, line))) as cells
from cells inner join examples using (series)
group by all
order by {_SERIES}
"""

# Totals of each file's series, where the file has the people of nearly all ages.
_PAIRS = f"""
with deaths as (
    select {_SERIES}, file_id, min(line) as line, sum(value) as deaths,
        bool_or(value != round(value)) as has_fractions,
        bool_and(abs(value - round(value, 1)) < 1e-9) as has_one_decimal,
        sum(value) filter (age >= 85) as old_deaths,
        max(value) filter (age = 85 and age_end = 200) as open_deaths
    from raw.{{deaths}}
    where age >= 0 and measure like '%deaths' and status = 'exact' and not is_partial
    group by all
),
population as (
    select {_SERIES}, file_id as other_file_id, min(line) as other_line, sum(value) as people,
        sum(value) filter (age >= 85) as old_people
    from raw.{{population}}
    where age >= 0 and measure like '%population' and status = 'exact'
    group by all
    having min(age) <= {{youngest}} and max(age_end) >= 85
),
pairs as (
    from deaths inner join population using ({_SERIES})
)
"""
_TOO_MANY_DEATHS = _PAIRS + "from pairs where deaths > people and deaths >= 100"
_RATES = (
    _PAIRS
    + """
select * from pairs
where has_fractions and file_id in (select file_id from raw.files where not is_synthetic)
qualify bool_and(has_one_decimal and coalesce(open_deaths between 7000 and 25000, false))
        over (partition by file_id)
    or bool_and(deaths / people < 0.0002 or coalesce(old_deaths / old_people > 1, false))
        over (partition by file_id)
"""
)

# WONDER leaves out only counts under 10, which do not lie between two of 100 or more.
_DELETED_ROWS = f"""
with exports as (
    from raw.deaths where file_id in {_WONDER}
),
absent as ( -- a row that was left out cites the footer
    from exports
    qualify line = max(line) over (partition by file_id) and (status = 'absent' or value = 0)
),
large as (
    select {_SERIES}, file_id, age, age_end from exports where value >= 100 and age > 0
)
select absent.* from absent
semi join (select * exclude (age) rename (age_end as age) from large) as below
    using ({_SERIES}, file_id, age)
semi join (select * exclude (age_end) rename (age as age_end) from large) as above
    using ({_SERIES}, file_id, age_end)
"""

_OVERLAPPING_RATIOS = """
select a.file_id, a.line, b.file_id as other_file_id, b.line as other_line
from raw.classification_ratios as a
inner join raw.classification_ratios as b using (population_group, sex)
where a.age < b.age_end and b.age < a.age_end and (a.file_id, a.line) < (b.file_id, b.line)
"""


class Consistency:
    def __init__(self, connection: DuckDBPyConnection) -> None:
        self._rows = partial(fetch, connection)
        self._files = dict(connection.execute("select file_id, path from raw.files").fetchall())
        self._areas = dict(
            connection.execute("select area_key, area_name from raw.areas").fetchall()
        )
        sizes = ", ".join(f"(select count(*) from raw.{table}) as {table}" for table in RAW_TABLES)
        self._filled = {table for table, size in self._rows(f"select {sizes}")[0].items() if size}

    def _with_rows(self, *tables: str) -> list[str]:
        return [table for table in tables if table in self._filled]

    def faults(self) -> list[str]:
        found = [*self._conflicts(), *self._age_grids(), *self._magnitudes(), *self._others()]
        return list(dict.fromkeys(found))

    def _examples(self, query: str, files: str, **parameters: object) -> list[Row]:
        """The first row for each file or pair of files, with the number of rows like it."""
        return self._rows(
            f"select *, count(*) over (partition by {files}) as found from ({query}) "
            f"qualify row_number() over (partition by {files} order by line) = 1 order by {files}",
            **parameters,
        )

    def _where(self, row: Row, prefix: str = "") -> str:
        return f"{self._files[row[prefix + 'file_id']]}, line {row[prefix + 'line']}"

    def _series(self, row: Row) -> str:
        group = "" if row["population_group"] == "all" else f", {quoted(row['population_group'])}"
        period = period_text(row["year_from"], row["year_to"])
        return f"{self._areas[row['area_key']]}, {period}, {row['sex']}{group}"

    def _conflicts(self) -> Iterator[str]:
        for table in self._with_rows("deaths", "population", "births", "medicare", "cause_deaths"):
            more = ", cause_list, cause" if table == "cause_deaths" else ""
            # Counted records cannot contradict each other.
            if not self._rows(f"select 1 from raw.{table} where file_id not in {_RECORDS} limit 1"):
                continue
            bases = self._rows(f"select distinct race_basis from raw.{table} order by all")
            for basis in [row["race_basis"] for row in bases if row["race_basis"]] or ["single"]:
                query = _CONFLICTS.format(table=table, more=more)
                for row in self._examples(query, "file_id, other_file_id", basis=basis):
                    yield (
                        f"{self._where(row)} and {self._where(row, 'other_')} give different "
                        f"{row['measure']} for {self._series(row)}, "
                        f"{age_text(row['age'], row['age_end'])}{_more(row['found'], 'cells')}. "
                        "Remove the one that is wrong or out of date. If both are right, tell "
                        "them apart with a column is_provisional, vintage or race_basis."
                    )

    def _age_grids(self) -> Iterator[str]:
        for table in self._with_rows("deaths", "population", "medicare"):
            seen: set[tuple[int, bool]] = set()
            for row in self._rows(_AGE_GRIDS.format(table=table)):
                if (problem := self._age_problem(row)) and problem[:2] not in seen:
                    seen.add(problem[:2])
                    yield problem[2]

    def _age_problem(self, row: Row) -> tuple[int, bool, str] | None:
        """The first pair of crossing age groups, or the first gap, in order of age."""
        what = f"{row['measure']} of {self._series(row)}{_more(row['series_count'], 'series')}"
        around: list[tuple[int, int, int, int]] = []  # the groups that hold the current age
        reached = row["cells"][0][0]
        for age, minus_end, file_id, line in row["cells"]:
            age_end = -minus_end  # sorted with the wider of two groups first
            where = f"{self._files[file_id]}, line {line}"
            around = [cell for cell in around if cell[1] > age]
            if around and around[-1][1] < age_end:
                other = around[-1]
                return file_id, True, (
                    f"{where}: {age_text(age, age_end)} overlap {age_text(*other[:2])} "
                    f"({self._files[other[2]]}, line {other[3]}) in the {what}. Make each age "
                    "group end before the next begins, as in 5-9 and 10-14."
                )  # fmt: skip
            if age > reached and row["is_plain"]:
                return file_id, False, (
                    f"{where}: there is a gap before this row, at {age_text(reached, age)}, in "
                    f"the {what}. Give every age, with 0 for none or Suppressed for 1-9, and write "
 "a group with both its ends, like 5-9."
                )  # fmt: skip
            around.append((age, age_end, file_id, line))
            reached = max(reached, age_end)
        return None

    def _magnitudes(self) -> Iterator[str]:
        ordinary = {"deaths": "deaths", "population": "population", "youngest": 5}
        medicare = {"deaths": "medicare", "population": "medicare", "youngest": 70}
        pair = "file_id, other_file_id"
        has_fractions = self._rows("select 1 from raw.deaths where value != floor(value) limit 1")
        rates = self._examples(_RATES.format(**ordinary), "file_id") if has_fractions else []
        for row in rates:
            yield (
                f"{self._where(row)}: the deaths of {self._series(row)} have decimals and do not "
                "fit the population, so they look like rates. Give counts of deaths."
            )
        for tables in (ordinary, medicare):
            if not self._filled >= {tables["deaths"], tables["population"]}:
                continue
            for row in self._examples(_TOO_MANY_DEATHS.format(**tables), pair):
                if row["file_id"] in [rate["file_id"] for rate in rates]:
                    continue
                # About 1 in 100 dies: swapped columns give a ratio near 100, thousands near 10.
                ratio = row["deaths"] / row["people"]
                is_swapped = ratio > 35 if tables is ordinary else ratio < 35
                reasons = ["deaths and population are swapped", "the population is in thousands"]
                likely, otherwise = reasons if is_swapped else reversed(reasons)
                yield (
                    f"{self._where(row)}: the deaths of {self._series(row)}"
                    f"{_more(row['found'], 'series')} are {ratio:,.1f} times its population "
                    f"({self._where(row, 'other_')}). Most likely {likely}, or else {otherwise} "
                    "or the deaths are rates. Give both as plain counts."
                )

    def _others(self) -> Iterator[str]:
        for row in self._examples(_DELETED_ROWS, "file_id"):
            yield (
                f"{self._files[row['file_id']]}: there is no row for {self._series(row)}, "
                f"{age_text(row['age'], row['age_end'])}, though the ages beside it have 100 "
                "deaths or more, so it was deleted and not suppressed. Export the file again."
            )
        for row in self._examples(_OVERLAPPING_RATIOS, "file_id"):
            yield (
                f"{self._where(row)} and {self._where(row, 'other_')} both give a classification "
                "ratio for one group, sex and age. Keep one set of ratios, for all years."
            )


def _more(count: int, noun: str) -> str:
    return f" (and {count - 1:,} more {noun})" if count > 1 else ""
