"""Feeds a model's rows to Great Expectations, and words what fails."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection

from lifetab import database
from lifetab.engine.expectations import validator
from lifetab.engine.expectations.evidence import Discretion
from lifetab.engine.expectations.suites import BETWEEN, Expectation, Suite, Sum, layer_of
from lifetab.engine.project import project

CHUNK_ROWS = 500_000
FEW_ROWS = 20_000

_NO_FAULTS = Expectation("finds no fault in the input", "", BETWEEN, {"max_value": 0})

_Measurement = tuple[Expectation, int, Callable[[], str]]
"""An expectation, the figure that it judges, and the words for a failure."""


@dataclass(frozen=True)
class Result:
    """The outcome of one expectation on one model."""

    layer: str
    model: str
    expectation: Expectation
    row_count: int
    failure_count: int
    evidence: str

    @property
    def messages(self) -> list[str]:
        """What to tell the user; nothing if it passed."""
        if not self.failure_count:
            return []
        if self.expectation is _NO_FAULTS:
            return self.evidence.split("\0")
        return [
            f"{self.model} ({self.layer} layer) fails the expectation "
            f'"{self.expectation.description}": {self.evidence}.'
        ]


def check(
    connection: DuckDBPyConnection, model: str, suite: Suite, schema: str = "main"
) -> list[Result]:
    """Run a suite on the table of that name."""
    return _Checker(connection, schema, model, suite).results()


def check_model(connection: DuckDBPyConnection, model: str) -> list[str]:
    """Run the expectations in a model's YAML on a scratch build, and return the failures."""
    suite = Suite(layer_of(project().folders(model)), **project().expectations(model))
    return [message for result in check(connection, model, suite) for message in result.messages]


class _Checker:
    def __init__(
        self, connection: DuckDBPyConnection, schema: str, model: str, suite: Suite
    ) -> None:
        self.connection, self.model, self.suite = connection, model, suite
        self.table = f'"{schema}"."{model}"'
        self.row_count, self._may_repeat = self._count_rows()

    def _count_rows(self) -> tuple[int, bool]:
        """The number of rows, and whether a key may repeat: none does if no key's hash does."""
        if not (self.suite.keys and self.suite.unique):
            return self._number(f"select count(*) from {self.table}"), True
        query = f"select hash({_names(self.suite.keys)}) from {self.table}"
        hashes = np.sort(self.connection.sql(query).to_arrow_table()[0].to_numpy())
        return len(hashes), bool((hashes[1:] == hashes[:-1]).any())

    def results(self) -> list[Result]:
        return [*self._table_results(), *self._row_results()]

    @cached_property
    def _discretion(self) -> Discretion:
        return Discretion.of(self.connection)

    def _table_results(self) -> list[Result]:
        """The row count, unique keys and the identities: one measured figure each."""
        measured = list(self._measurements())
        if not measured:
            return []
        figures = pa.record_batch({f"c{i}": [m[1]] for i, m in enumerate(measured)})
        verdicts = validator.validate(figures, [(m[0].type, m[0].kwargs) for m in measured])
        return [
            self._result(expectation, failures, evidence() if failures else "")
            for (expectation, _, evidence), (failures, _) in zip(measured, verdicts, strict=True)
        ]

    def _measurements(self) -> Iterator[_Measurement]:
        def found() -> str:
            return f"it has {self._discretion.number(self.row_count)} rows"

        if self.suite.no_faults:
            faults = database.messages(self.connection, self.table)
            yield _NO_FAULTS, len(faults), lambda: "\0".join(faults)
        elif self.suite.row_count is not None:
            planned = self._number(f"select ({self.suite.row_count}\n)")
            bounds = {"min_value": planned, "max_value": planned}
            yield (
                Expectation("has the planned number of rows", "", BETWEEN, bounds),
                self.row_count,
                lambda: f"{found()}, not {self._discretion.number(planned)}",
            )
        elif self._needs_rows():
            yield Expectation("is not empty", "", BETWEEN, {"min_value": 1}), self.row_count, found
        if self.suite.keys and self.suite.unique:
            keys = _names(self.suite.keys)
            repeats = f"select {keys} from {self.table} group by {keys} having count(*) > 1"
            description = f"has one row per {', '.join(self.suite.keys)}"
            yield self._none_of(repeats, self.suite.keys, description, "repeated", self._may_repeat)
        for name, arguments in self.suite.sums.items():
            identity = Sum(**arguments)
            mismatches = identity.mismatches(self.table)
            is_tried = identity.copied and self.row_count > FEW_ROWS
            is_copy = is_tried and self._number(identity.has_same_rows(self.table))
            description = name.replace("_", " ")
            yield self._none_of(mismatches, identity.by, description, "sums differ", not is_copy)

    def _none_of(
        self, query: str, keys: Sequence[str], description: str, what: str, may_find: bool
    ) -> _Measurement:
        """The expectation that a query for some keys finds none."""
        count = self._number(f"select count(*) from ({query})") if may_find else 0

        def evidence() -> str:
            names = [key if key.isidentifier() else f"key_{i + 1}" for i, key in enumerate(keys)]
            rows = self.connection.execute(
                f"select {self._discretion.label(names)} from ({query}) as found ({_names(names)}) "
                f"order by 1 limit {validator.EXAMPLES}"
            ).fetchall()
            shown = self._discretion.examples([label for (label,) in rows])
            return f"{self._discretion.number(count)} {what}, such as {shown}"

        return Expectation(description, "", BETWEEN, {"max_value": 0}), count, evidence

    def _needs_rows(self) -> bool:
        if self.suite.not_empty_if:
            return bool(self._number(f"select exists ({self.suite.not_empty_if}\n)"))
        return not self.suite.may_be_empty

    def _row_results(self) -> list[Result]:
        expectations = list(self.suite.row_expectations())
        if not expectations:
            return []
        configurations = [(each.type, each.kwargs) for each in expectations]
        failures = [0] * len(expectations)
        if self.row_count <= FEW_ROWS or not self._extremes_pass(expectations):
            for rows in self._chunks([each.sql for each in expectations]):
                for index, (count, _) in enumerate(validator.validate(rows, configurations)):
                    failures[index] += count
        return [
            self._result(each, count, self._evidence(each, count) if count else "")
            for each, count in zip(expectations, failures, strict=True)
        ]

    def _extremes_pass(self, expectations: Sequence[Expectation]) -> bool:
        """Every row passes if each column's two most extreme values do."""
        # A window sorts every column of its query, so those with one are taken apart.
        windowed = [each for each in expectations if re.search(r"\bover\b", each.sql)]
        if 0 < len(windowed) < len(expectations):
            others = [each for each in expectations if each not in windowed]
            return self._extremes_pass(windowed) and self._extremes_pass(others)
        columns = ", ".join(f"{each.sql} as c{i}" for i, each in enumerate(expectations))
        extremes = ", ".join(
            f"unnest({each.extremes(f'c{i}')}) as c{i}" for i, each in enumerate(expectations)
        )
        query = f"select {extremes} from (select {columns} from {self.table})"
        [batch] = self.connection.sql(query).to_arrow_table().combine_chunks().to_batches()
        verdicts = validator.validate(batch, [(each.type, each.kwargs) for each in expectations])
        return not any(count for count, _ in verdicts)

    def _evidence(self, expectation: Expectation, count: int) -> str:
        """Read the table again, this time with its keys, to name the first rows that fail."""
        named = set(re.findall(r"\w+", expectation.sql))
        columns = [name for name in self.connection.table(self.table).columns if name in named]
        label = self._discretion.label(self.suite.keys, columns)
        examples: list[str] = []
        for rows in self._chunks([expectation.sql, label]):
            [(_, positions)] = validator.validate(
                rows.select([0]), [(expectation.type, expectation.kwargs)]
            )
            examples += [rows[1][position].as_py() for position in positions]
        shown = self._discretion.examples(examples[: validator.EXAMPLES])
        failed, total = map(self._discretion.number, (count, self.row_count))
        return f"{failed} of {total} rows, such as {shown}"

    def _chunks(self, expressions: Sequence[str]) -> Iterator[pa.RecordBatch]:
        columns = ", ".join(f"{sql} as c{index}" for index, sql in enumerate(expressions))
        rows = self.connection.sql(f"select {columns} from {self.table}")
        yield from rows.to_arrow_reader(CHUNK_ROWS)

    def _number(self, sql: str) -> int:
        return int(self.connection.execute(sql).fetchall()[0][0] or 0)

    def _result(self, expectation: Expectation, failures: int, evidence: str) -> Result:
        return Result(self.suite.layer, self.model, expectation, self.row_count, failures, evidence)


def _names(columns: Sequence[str]) -> str:
    return ", ".join(f'"{column}"' for column in columns)
