"""Measures tables in SQL, has Great Expectations judge the figures, and words what fails."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import duckdb
from duckdb import DuckDBPyConnection

from lifetab import database
from lifetab.engine.expectations import validator
from lifetab.engine.expectations.evidence import Discretion
from lifetab.engine.expectations.suites import BETWEEN, Expectation, Suite, Sum, layer_of
from lifetab.engine.project import project

CHUNK_ROWS = 500_000
FEW_ROWS = 20_000
EXAMPLES = 5

_Failure = tuple[int, list[str]]
"""How many rows or keys fail, and what to tell the user."""


class Table(NamedTuple):
    """A model to check."""

    name: str
    suite: Suite
    schema: str = "main"


@dataclass
class Result:
    """The outcome of one expectation, and the values that it is judged by."""

    expectation: Expectation
    row_count: int | None
    values: Sequence[Any]
    explain: Callable[[], _Failure]
    failure_count: int = 0
    messages: Sequence[str] = ()


def check(connection: DuckDBPyConnection, tables: Sequence[Table]) -> list[list[Result]]:
    """The results for each table. Expectations of the same type and bounds are judged together."""
    found = [_Checker(connection, table).measure() for table in tables]
    alike = defaultdict[tuple[str, str], list[tuple[Result, Any]]](list)
    for result in (result for results in found for result in results):
        kind = result.expectation.type, repr(result.expectation.kwargs)
        alike[kind] += [(result, value) for value in result.values]
    for pairs in filter(None, alike.values()):
        results, values = zip(*pairs, strict=True)
        for position in validator.unexpected(values, results[0].expectation):
            if not (result := results[position]).failure_count:
                result.failure_count, result.messages = result.explain()
    return found


def check_model(connection: DuckDBPyConnection, model: str) -> list[str]:
    """Run the expectations in a model's YAML on a scratch build, and return the failures."""
    if not (declared := project().expectations(model)):
        raise KeyError(f"{model} declares no expectations")
    suite = Suite(layer_of(project().folders(model)), **declared)
    [results] = check(connection, [Table(model, suite)])
    return [message for result in results for message in result.messages]


class _Checker:
    def __init__(self, connection: DuckDBPyConnection, table: Table) -> None:
        self.connection, self.model, self.suite = connection, table.name, table.suite
        self.table = f'"{table.schema}"."{table.name}"'
        self.row_count: int | None = None

    def measure(self) -> list[Result]:
        try:
            if self.suite.no_faults:
                faults = database.messages(self.connection, self.table)
                expectation = _is_zero("finds no fault in the input")
                return [Result(expectation, None, [len(faults)], lambda: (len(faults), faults))]
            self.row_count = self._number(f"select count(*) from {self.table}")
            return [*self._whole_table(self.row_count), *self._rows()]
        except duckdb.Error as error:
            reason = str(error)
            return [self._figure(_is_zero("can be checked"), 1, lambda: reason)]

    @cached_property
    def _discretion(self) -> Discretion:
        return Discretion.of(self.connection)

    def _whole_table(self, rows: int) -> Iterator[Result]:
        """The number of rows, unique keys and the identities: one figure each."""

        def found() -> str:
            return f"it has {self._discretion.number(rows)} rows"

        if self.suite.row_count is not None:
            planned = self._number(f"select ({self.suite.row_count}\n)")
            yield self._figure(
                _is_zero("has the planned number of rows"),
                int(rows != planned),
                lambda: f"{found()}, not {self._discretion.number(planned)}",
            )
        elif self._needs_rows():
            yield self._figure(_is_zero("is not empty"), int(not rows), found)
        if self.suite.keys and self.suite.unique:
            keys = _names(self.suite.keys)
            repeats = f"select {keys} from {self.table} group by {keys} having count(*) > 1"
            description = f"has one row per {', '.join(self.suite.keys)}"
            # No key repeats if no key's hash does, which takes less memory to see.
            hashes = self._number(f"select count(distinct hash({keys})) from {self.table}")
            yield self._none_of(repeats, self.suite.keys, description, "repeated", hashes < rows)
        for name, arguments in self.suite.sums.items():
            identity = Sum(**arguments)
            mismatches = identity.mismatches(self.table)
            is_tried = identity.copied and rows > FEW_ROWS
            is_copy = is_tried and self._number(identity.has_same_rows(self.table))
            description = name.replace("_", " ")
            yield self._none_of(mismatches, identity.by, description, "sums differ", not is_copy)

    def _needs_rows(self) -> bool:
        if self.suite.not_empty_if:
            return bool(self._number(f"select exists ({self.suite.not_empty_if}\n)"))
        return not self.suite.may_be_empty

    def _none_of(
        self, query: str, keys: Sequence[str], description: str, what: str, may_find: bool
    ) -> Result:
        """The expectation that a query for some keys finds none."""
        count = self._number(f"select count(*) from ({query})") if may_find else 0

        def evidence() -> str:
            names = [key if key.isidentifier() else f"key_{i + 1}" for i, key in enumerate(keys)]
            rows = self.connection.execute(
                f"select {self._discretion.label(names)} from ({query}) as found ({_names(names)}) "
                f"order by 1 limit {EXAMPLES}"
            ).fetchall()
            shown = self._discretion.examples([label for (label,) in rows])
            return f"{self._discretion.number(count)} {what}, such as {shown}"

        return self._figure(_is_zero(description), count, evidence)

    def _figure(self, expectation: Expectation, count: int, evidence: Callable[[], str]) -> Result:
        def explain() -> _Failure:
            return count, [self._message(expectation, evidence())]

        return Result(expectation, self.row_count, [count], explain)

    def _rows(self) -> Iterator[Result]:
        """Every row passes if the two most extreme values of each checked column do."""
        # A window sorts every column of its query, so those with one are taken apart.
        queries = defaultdict(list)
        for each in self.suite.row_expectations():
            queries[bool(re.search(r"\bover\b", each.sql))].append(each)
        for expectations in queries.values():
            columns = ", ".join(f"{each.sql} as c{i}" for i, each in enumerate(expectations))
            extremes = ", ".join(each.extremes(f"c{i}") for i, each in enumerate(expectations))
            query = f"select {extremes} from (select {columns} from {self.table})"
            [pairs] = self.connection.execute(query).fetchall()
            for each, pair in zip(expectations, pairs, strict=True):
                values = pair if self.row_count else []
                yield Result(each, self.row_count, values, partial(self._failing_rows, each))

    def _failing_rows(self, expectation: Expectation) -> _Failure:
        """Have every row judged, to count those that fail and name the first."""
        named = set(re.findall(r"\w+", expectation.sql))
        columns = [name for name in self.connection.table(self.table).columns if name in named]
        label = self._discretion.label(self.suite.keys, columns)
        rows = self.connection.sql(f"select {expectation.sql}, {label} from {self.table}")
        count, examples = 0, []
        for chunk in rows.to_arrow_reader(CHUNK_ROWS):
            positions = validator.unexpected(chunk[0].to_pylist(), expectation)
            count += len(positions)
            examples += [chunk[1][position].as_py() for position in positions[:EXAMPLES]]
        shown = self._discretion.examples(examples[:EXAMPLES])
        failed, total = map(self._discretion.number, (count, self.row_count or 0))
        return count, [self._message(expectation, f"{failed} of {total} rows, such as {shown}")]

    def _message(self, expectation: Expectation, evidence: str) -> str:
        return (
            f"{self.model} ({self.suite.layer} layer) fails the expectation "
            f'"{expectation.description}": {evidence}.'
        )

    def _number(self, sql: str) -> int:
        return int(self.connection.execute(sql).fetchall()[0][0] or 0)


def _is_zero(description: str) -> Expectation:
    """The expectation that a number of faults is 0."""
    return Expectation(description, "", BETWEEN, {"max_value": 0})


def _names(columns: Sequence[str]) -> str:
    return ", ".join(f'"{column}"' for column in columns)
