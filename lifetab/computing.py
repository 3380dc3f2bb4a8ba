"""`lifetab.compute`: data frames and files in, marts out, in memory."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Protocol

import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection

from lifetab import scratch
from lifetab.engine import loading
from lifetab.engine.project import MARTS, project
from lifetab.engine.summary import explain_no_tables, has_rates
from lifetab.errors import InputError
from lifetab.readers.folder import Source, list_files
from lifetab.readers.raw import create_raw_tables
from lifetab.readers.sheets import FrameSheet


class ArrowStream(Protocol):
    """A pandas, Polars or Arrow table, or any other with Arrow's stream interface."""

    def __arrow_c_stream__(self, requested_schema: object = None) -> object: ...


# The kernels and the SQL are this module's code: a call should not wait for either.
import_module("lifetab.udfs")
scratch.build_order()

Input = str | os.PathLike[str] | ArrowStream


class Result(Mapping[str, pd.DataFrame]):
    """The marts by name, as pandas data frames. Each is computed when it is first asked for."""

    # Great Expectations runs only in a build, so there are no checks to list.
    _NAMES = tuple(name for name in MARTS if name != "data_quality")

    def __init__(self, connection: DuckDBPyConnection, why_no_tables: str | None) -> None:
        self._connection, self._why_no_tables = connection, why_no_tables

    def __getitem__(self, mart: str) -> pd.DataFrame:
        if mart not in self._NAMES:
            raise KeyError(f"There is no mart {mart!r}. The marts are {', '.join(self._NAMES)}.")
        if self._why_no_tables and mart in ("life_expectancy", "life_tables"):
            raise InputError(self._why_no_tables)
        scratch.complete(self._connection, [mart])
        order = ", ".join(f'"{key}"' for key in project().expectations(mart)["keys"])
        return self._connection.sql(f"from {mart} order by {order}").df()

    def __contains__(self, mart: object) -> bool:
        return mart in self._NAMES

    def __iter__(self) -> Iterator[str]:
        return iter(self._NAMES)

    def __len__(self) -> int:
        return len(self._NAMES)

    def __repr__(self) -> str:
        return f"<lifetab marts: {', '.join(self._NAMES)}>"


def compute(inputs: Input | Sequence[Input], **settings: object) -> Result:
    """Make life tables by the same SQL as a build, and write nothing.

    `inputs` is a file, a folder, a table in the plain layout or of death records, or a list of
    those. `settings` are a build's, such as `pool_years=5`. Bad input raises `LifetabError`, whose
    message counts a table's rows from 1.
    """
    connection = scratch.connect(settings)
    given = inputs if isinstance(inputs, list | tuple) else [inputs]
    sources = [s for i, each in enumerate(given, 1) for s in _sources(each, i, len(given) > 1)]
    create_raw_tables(connection)
    loading.load(connection, sources)
    scratch.complete(connection, [*project().fault_models, "int_tables", "stg_notices"])
    if explanation := explain_no_tables(connection):
        scratch.complete(connection, ["mortality_rates", "leading_causes"])
        if not has_rates(connection):
            raise InputError(explanation)
    return Result(connection, explanation)


def _sources(given: object, number: int, is_one_of_many: bool) -> Sequence[Source | FrameSheet]:
    if isinstance(given, str | os.PathLike):
        path = Path(given).expanduser()
        if not path.exists():
            raise InputError(f"{path} does not exist. Name a file or a folder of input.")
        if not path.is_dir():
            return [Source(path.as_posix(), path)]
        prefix = f"{path.as_posix()}/" * is_one_of_many
        return [Source(prefix + source.name, source.path) for source in list_files(path)]
    name = f"data frame {number}"
    if isinstance(given, pd.DataFrame | pd.Series):
        return [FrameSheet(name, _from_pandas(pd.DataFrame(given)))]
    if hasattr(given, "__arrow_c_stream__"):
        with suppress(pa.ArrowException):
            return [FrameSheet(name, _without_views(pa.table(given)))]
    raise InputError(
        f"Input {number} is a {type(given).__name__}. Give a path, a pandas, Polars or Arrow "
        "table, or a list of those."
    )


def _from_pandas(frame: pd.DataFrame) -> pa.Table:
    """A named index holds keys, as after `groupby`. A column of numbers and words becomes text."""
    frame = frame.reset_index([name for name in frame.index.names if name and name not in frame])
    columns = []
    for _, column in frame.items():
        if isinstance(column.dtype, pd.CategoricalDtype | pd.IntervalDtype | pd.PeriodDtype):
            column = column.astype("string")
        try:
            columns.append(pa.array(column, from_pandas=True))
        except pa.ArrowException:
            columns.append(pa.array(column.astype("string"), pa.string(), from_pandas=True))
    return pa.table(columns, [str(name) for name in frame.columns])


def _without_views(table: pa.Table) -> pa.Table:
    """Polars keeps text as views, for which Arrow lacks most functions."""

    def plain(kind: pa.DataType) -> pa.DataType:
        if pa.types.is_dictionary(kind):
            return pa.dictionary(kind.index_type, plain(kind.value_type))
        return pa.string() if pa.types.is_string_view(kind) else kind

    return table.cast(pa.schema([(field.name, plain(field.type)) for field in table.schema]))
