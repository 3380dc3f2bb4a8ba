"""Unpublished builds: the dbt project's SQL, run in memory without dbt or the expectations.

`check`, `backtest`, `calibrate` and most tests use these. Models go by their bare names.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from functools import partial
from graphlib import TopologicalSorter
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from lifetab import database
from lifetab.engine import build_tables, secret
from lifetab.engine import settings as settings_module
from lifetab.engine.project import project
from lifetab.engine.settings import Settings
from lifetab.errors import InputError

Selection = str | Iterable[str] | None
_Runner = Callable[[DuckDBPyConnection, list[str]], None]


def build(
    input_folder: Path | str, settings: Settings | None = None, select: Selection = None
) -> DuckDBPyConnection:
    """Load a folder and build the selected models (or all of lifetab's) and their ancestors."""
    connection = load(input_folder, settings)
    complete(connection, select)
    return connection


def connect(settings: Settings | None = None) -> DuckDBPyConnection:
    """A database that holds only the UDFs and raw.settings."""
    # In memory, a checkpoint would only take time.
    options = database.options() | {"checkpoint_threshold": "1TB"}
    connection = _quiet(duckdb.connect(config=options))
    database.register_udfs(connection)
    configure(connection, settings or {})
    return connection


def configure(connection: DuckDBPyConnection, settings: Settings) -> None:
    """Replace the settings; those not given return to their defaults. As nothing is published,
    counts are exact unless `disclosure` is given."""
    chosen = settings_module.resolve({"disclosure": "standard", **settings})
    settings_module.write(connection, chosen)
    build_tables.create(connection, chosen)
    with suppress(duckdb.CatalogException):  # no input is read yet
        secret.provide(connection)


def load(input_folder: Path | str, settings: Settings | None = None) -> DuckDBPyConnection:
    """A database with the folder read into the raw tables, and nothing built from its counts."""
    connection = connect(settings)
    read(connection, input_folder)
    return connection


def read(connection: DuckDBPyConnection, input_folder: Path | str) -> None:
    """Fill the raw tables. One error has the faults within the files and those between them."""
    from lifetab.engine.loading import load_folder

    faults = []
    for step in (partial(load_folder, folder=input_folder), partial(run, select=_file_faults())):
        try:
            step(connection)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)


def run(
    connection: DuckDBPyConnection, select: Selection = None, given: Iterable[str] = ()
) -> None:
    """Build the selected models and their ancestors afresh.

    Tables named in `given` are taken as they stand, and so is a seed that is already loaded.
    """
    _run_all(connection, build_order(select, given), _run_in_turn)


def complete(connection: DuckDBPyConnection, select: Selection = None) -> None:
    """Build whatever is missing of the selected models and their ancestors.

    Unlike `run`, it works on cursors of its own, and so outside any open transaction.
    """
    _run_all(connection, _missing(connection, select), _run_in_pairs)


def _missing(connection: DuckDBPyConnection, select: Selection) -> list[str]:
    rows = connection.sql("select table_name from duckdb_tables() where schema_name = 'main'")
    built = {name for (name,) in rows.fetchall()}
    return [name for name in build_order(select) if name not in built]


def _run_all(connection: DuckDBPyConnection, names: list[str], run_models: _Runner) -> None:
    """Faults stop the build, but only once the files have been searched for every kind."""
    faults: list[str] = []
    search = _with_ancestors(_file_faults(), set())
    waiting: list[str] = []
    for name in names:
        if faults and name not in search:
            break
        if name in project().seeds:
            load_seed(connection, name)
        elif _is_fault_model(name):
            run_models(connection, waiting)
            waiting = []
            try:
                run_model(connection, name)
            except InputError as error:
                faults += error.faults
        else:
            waiting.append(name)
    run_models(connection, waiting)
    if faults:
        raise InputError(faults)


def _run_in_turn(connection: DuckDBPyConnection, names: list[str]) -> None:
    for name in names:
        run_model(connection, name)


def _run_in_pairs(connection: DuckDBPyConnection, names: list[str]) -> None:
    """Two models at a time, as dbt does: DuckDB plans a query on one core."""
    graph = TopologicalSorter({name: sorted(_parents(name) & {*names}) for name in names})
    graph.prepare()
    running: dict[Future[None], tuple[str, DuckDBPyConnection]] = {}
    with ExitStack() as cursors:
        pool = ThreadPoolExecutor(2)
        try:
            while graph.is_active():
                for name in graph.get_ready():
                    cursor = _quiet(cursors.enter_context(connection.cursor()))
                    running[pool.submit(run_model, cursor, name)] = name, cursor
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    future.result()
                    graph.done(running.pop(future)[0])
        finally:
            for future, (_, cursor) in running.items():
                if not future.cancel():
                    cursor.interrupt()
            pool.shutdown()


def _quiet(connection: DuckDBPyConnection) -> DuckDBPyConnection:
    return connection.execute("set enable_progress_bar = false")


def run_model(connection: DuckDBPyConnection, name: str) -> None:
    """Build one model from the tables that are there. A model of faults raises its rows."""
    model = project().model(name)
    for seed in model.parents & project().seeds.keys():
        load_seed(connection, seed)
    try:
        connection.execute(f'create or replace table main."{name}" as (\n{model.sql}\n)')
    except duckdb.Error as error:
        error.add_note(f"in model {name}")
        raise
    if _is_fault_model(name) and (faults := database.messages(connection, name)):
        raise InputError(faults)


def load_seed(connection: DuckDBPyConnection, name: str) -> None:
    """Load a seed, unless it is there, with the types that dbt would give it."""
    with suppress(duckdb.CatalogException):
        connection.execute(f'from main."{name}" limit 0')
        return
    types = project().properties.get(name, {}).get("config", {}).get("column_types", {})
    connection.execute(
        f'create table main."{name}" as select * from read_csv($path, header = true, '
        "auto_type_candidates = ['boolean', 'integer', 'double', 'date'], sample_size = -1"
        + (", types = $types)" if types else ")"),
        {"path": str(project().seeds[name])} | ({"types": types} if types else {}),
    )


def build_order(select: Selection = None, given: Iterable[str] = ()) -> list[str]:
    """The selected models and their ancestors, parents first.

    A model of faults comes as soon as its parents are built, selected or not, so that bad
    input is reported before a later model trips over it.
    """
    if select is None:
        select = project().own_models
    selected = [select] if isinstance(select, str) else list(select)
    given = set(given)
    order = _with_ancestors(selected, given)
    faults = [
        name
        for name in project().models
        if _is_fault_model(name) and (name in order or (not given and _parents(name) <= {*order}))
    ]
    return _with_ancestors(faults + selected, given)


def _with_ancestors(names: Iterable[str], given: set[str]) -> list[str]:
    order: list[str] = []
    seen = set(given)

    def visit(name: str) -> None:
        if name not in seen:
            seen.add(name)
            for parent in sorted(_parents(name)):
                visit(parent)
            order.append(name)

    for name in names:
        visit(name)
    return order


def _parents(name: str) -> frozenset[str]:
    return frozenset() if name in project().seeds else project().model(name).parents


def _file_faults() -> list[str]:
    """The models of faults that need no more than the files' rows."""
    return [n for n in project().fault_models if project().models[n].parent.name == "faults"]


def _is_fault_model(name: str) -> bool:
    return name.endswith("_faults") and name in project().fault_models
