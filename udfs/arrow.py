"""Turn a NumPy kernel into a DuckDB function that is called once per batch of Arrow rows."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa
from duckdb.func import PythonUDFType

from .arrays import Integers, Lists

ARROW_TYPES = {
    "BIGINT": pa.int64(),
    "BOOLEAN": pa.bool_(),
    "DOUBLE": pa.float64(),
    "INTEGER": pa.int32(),
    "UBIGINT": pa.uint64(),
    "VARCHAR": pa.string(),
}


@dataclass(frozen=True)
class Udf:
    """A kernel and its SQL types. The function takes the kernel's name.

    A scalar reaches the kernel as a vector, a list as a matrix, and a list of structs as a
    dictionary of matrices. Rows whose lists differ in length go to separate calls. A null
    argument gives a null result, as everywhere in SQL.
    """

    kernel: Callable[..., Any]
    parameters: tuple[str, ...]
    returns: str | Mapping[str, str]
    """One type, or the fields of a struct: the kernel then returns a named tuple or a dict."""
    shared: tuple[str, ...] = ()
    """Scalar parameters to pass as one Python value; rows that differ go to separate calls."""
    ragged: bool = False
    """Pass lists as `Lists`, whatever their lengths, and the whole batch in one call."""
    nulls_as_nan: bool = False
    """Pass a null inside a list as NaN. Otherwise it is an error."""

    def register(self, connection: duckdb.DuckDBPyConnection) -> None:
        def call(*columns: pa.ChunkedArray) -> pa.Array:
            return self._call(columns)

        # DuckDB counts the parameters in the signature.
        call.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
            [inspect.Parameter(name, inspect.Parameter.POSITIONAL_ONLY) for name in self._names]
        )
        connection.create_function(
            self.kernel.__name__,
            call,
            [connection.sqltype(parameter) for parameter in self.parameters],
            connection.sqltype(self.returns)
            if isinstance(self.returns, str)
            else connection.struct_type(
                {name: connection.sqltype(kind) for name, kind in self.returns.items()}
            ),
            type=PythonUDFType.ARROW,
        )

    @property
    def _names(self) -> list[str]:
        return list(inspect.signature(self.kernel).parameters)[: len(self.parameters)]

    def _call(self, columns: tuple[pa.ChunkedArray, ...]) -> pa.Array:
        arguments = {
            name: self._to_numpy(name, column.combine_chunks())
            for name, column in zip(self._names, columns, strict=True)
        }
        if self.ragged:
            return self._to_arrow(self.kernel(**arguments))
        batches = list(self._batches(arguments, len(columns[0])))
        results = [self._to_arrow(self.kernel(**batch)) for _, batch in batches]
        if len(results) == 1:
            return results[0]
        order = np.concatenate([rows for rows, _ in batches])
        return pa.concat_arrays(results).take(np.argsort(order))

    def _to_numpy(self, name: str, column: pa.Array) -> Any:
        if not hasattr(column, "offsets"):
            return column.to_numpy(zero_copy_only=False)
        values = column.flatten()
        offsets = np.concatenate([[0], np.cumsum(column.value_lengths().to_numpy())])
        if pa.types.is_struct(values.type):
            fields = zip(values.type.names, values.flatten(), strict=True)
            return {field: self._lists(name, items, offsets) for field, items in fields}
        return self._lists(name, values, offsets)

    def _lists(self, name: str, values: pa.Array, offsets: Integers) -> Lists:
        if values.null_count and not self.nulls_as_nan:
            raise ValueError(f"{self.kernel.__name__}: the list {name} holds a null")
        return Lists(values.to_numpy(zero_copy_only=False), offsets)

    def _batches(
        self, arguments: dict[str, Any], size: int
    ) -> Iterator[tuple[Integers, dict[str, Any]]]:
        """Split the rows into sets that agree in list lengths and shared parameters."""
        columns = [
            next(iter(value.values())) if isinstance(value, dict) else value
            for value in arguments.values()
        ]
        keys = [column.lengths for column in columns if isinstance(column, Lists)]
        keys += [arguments[name] for name in self.shared]
        pending = np.ones(size, dtype=bool)
        while pending.any():
            first = pending.argmax()
            alike = pending.copy()
            for key in keys:
                alike &= key == key[first]
            alike[first] = True
            pending &= ~alike
            rows = np.flatnonzero(alike)
            batch = {name: _select(value, rows) for name, value in arguments.items()}
            yield rows, batch | {name: batch[name][:1].tolist()[0] for name in self.shared}

    def _to_arrow(self, result: Any) -> pa.Array:
        if isinstance(self.returns, str):
            return _column(result, self.returns)
        named = result if isinstance(result, dict) else result._asdict()
        fields = [_column(named[name], kind) for name, kind in self.returns.items()]
        return pa.StructArray.from_arrays(fields, names=list(self.returns))


def _select(argument: Any, rows: Integers) -> Any:
    if isinstance(argument, dict):
        return {field: _select(lists, rows) for field, lists in argument.items()}
    if not isinstance(argument, Lists):
        return argument[rows]
    width = len(argument[rows[0]])
    if len(rows) == len(argument):
        return argument.values.reshape(len(rows), width)
    return argument.values[argument.offsets[rows, None] + np.arange(width)]


def _column(result: Any, kind: str) -> pa.Array:
    """An Arrow column from a vector or, for a list type, from a matrix or `Lists`."""
    item = ARROW_TYPES[kind.removesuffix("[]")]
    if not kind.endswith("[]"):
        return pa.array(result, item)
    if not isinstance(result, Lists):
        result = Lists(result.ravel(), np.arange(len(result) + 1) * result.shape[1])
    offsets = pa.array(result.offsets, pa.int32())
    return pa.ListArray.from_arrays(offsets, pa.array(result.values, item))
