"""Feeds a model's rows to Great Expectations, and words what fails."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lifetab.engine.expectations import validator
from lifetab.engine.expectations.suites import BETWEEN, Expectation, Suite, Sum
from lifetab.engine.project import project

CHUNK_ROWS = 500_000


@dataclass(frozen=True)
class Result:
    """The outcome of one expectation on one model."""

    layer: str
    model: str
    expectation: Expectation
    row_count: int
    failure_count: int
    evidence: str

    def __str__(self) -> str:
        return (
            f"{self.model} ({self.layer} layer) fails the expectation "
            f'"{self.expectation.description}": {self.evidence}.'
        )


def check(connection: DuckDBPyConnection, model: str, suite: Suite) -> list[Result]:
    """Run a suite on the table of that name."""
    return _Checker(connection, model, suite).results()


def check_model(connection: DuckDBPyConnection, model: str) -> list[str]:
    """Run the expectations in a model's YAML on a scratch build, and return the failures."""
    declared = project().test_arguments(model, "expectations")
    if not declared:
        raise KeyError(f"{model} declares no expectations")
    failures = []
    for arguments in declared:
        rendered = dict(arguments)
        for query in arguments.keys() & {"row_count", "not_empty_if"}:
            rendered[query] = project().render(str(arguments[query])).sql
        rendered["holds"] = {
            name: project().render(sql).sql for name, sql in arguments.get("holds", {}).items()
        }
        results = check(connection, model, Suite(**rendered))
        failures += [str(result) for result in results if result.failure_count]
    return failures


class _Checker:
    def __init__(self, connection: DuckDBPyConnection, model: str, suite: Suite) -> None:
        self.connection, self.model, self.suite = connection, model, suite
        self.table = f'main."{model}"'
        self.row_count = self._number(f"select count(*) from {self.table}")

    def results(self) -> list[Result]:
        return [*self._table_results(), *self._row_results()]

    def _table_results(self) -> list[Result]:
        """The row count, unique keys and the identities: one measured figure each."""
        measured = list(self._measurements())
        if not measured:
            return []
        figures = pa.record_batch({f"c{i}": [m[1]] for i, m in enumerate(measured)})
        verdicts = validator.validate(figures, [(m[0].type, m[0].kwargs) for m in measured])
        return [
            self._result(expectation, failures, evidence if failures else "")
            for (expectation, _, evidence), (failures, _) in zip(measured, verdicts, strict=True)
        ]

    def _measurements(self) -> Iterator[tuple[Expectation, int, str]]:
        found = f"it has {self.row_count:,} rows"
        if self.suite.row_count is not None:
            planned = self._number(f"select ({self.suite.row_count}\n)")
            bounds = {"min_value": planned, "max_value": planned}
            expectation = Expectation("has the planned number of rows", "", BETWEEN, bounds)
            yield expectation, self.row_count, f"{found}, not {planned:,}"
        elif self._needs_rows():
            yield Expectation("is not empty", "", BETWEEN, {"min_value": 1}), self.row_count, found
        if self.suite.keys and self.suite.unique:
            keys = _names(self.suite.keys)
            repeats = f"select {keys} from {self.table} group by {keys} having count(*) > 1"
            description = f"has one row per {', '.join(self.suite.keys)}"
            yield self._none_of(repeats, self.suite.keys, description, "repeated")
        for name, arguments in self.suite.sums.items():
            identity = Sum(**arguments)
            mismatches = identity.mismatches(self.table)
            yield self._none_of(mismatches, identity.by, name.replace("_", " "), "sums differ")

    def _none_of(
        self, query: str, keys: Sequence[str], description: str, what: str
    ) -> tuple[Expectation, int, str]:
        """The expectation that a query for some keys finds none."""
        keys = [key if key.isidentifier() else f"key_{i + 1}" for i, key in enumerate(keys)]
        rows = self.connection.execute(
            f"select count(*) over (), {_label(keys)} from ({query}) as found ({_names(keys)}) "
            f"order by 2 limit {validator.EXAMPLES}"
        ).fetchall()
        count = rows[0][0] if rows else 0
        evidence = f"{count:,} {what}, such as {'; '.join(label for _, label in rows)}"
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
        for rows in self._chunks([each.sql for each in expectations]):
            for index, (count, _) in enumerate(validator.validate(rows, configurations)):
                failures[index] += count
        return [
            self._result(each, count, self._evidence(each, count) if count else "")
            for each, count in zip(expectations, failures, strict=True)
        ]

    def _evidence(self, expectation: Expectation, count: int) -> str:
        """Read the table again, this time with its keys, to name the first rows that fail."""
        named = set(re.findall(r"\w+", expectation.sql))
        columns = [name for name in self.connection.table(self.table).columns if name in named]
        label = _label(list(dict.fromkeys([*self.suite.keys, *columns])))
        examples: list[str] = []
        for rows in self._chunks([expectation.sql, label]):
            [(_, positions)] = validator.validate(
                rows.select([0]), [(expectation.type, expectation.kwargs)]
            )
            examples += [rows[1][position].as_py() for position in positions]
        shown = "; ".join(examples[: validator.EXAMPLES])
        return f"{count:,} of {self.row_count:,} rows, such as {shown}"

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


def _label(columns: Sequence[str]) -> str:
    """SQL for text such as `table_id = ..., age = 3, qx = nan`."""
    parts = [f"""'{name} = ' || coalesce("{name}"::varchar, 'null')""" for name in columns]
    return f"concat_ws(', ', {', '.join(parts)})" if parts else "'a row'"
