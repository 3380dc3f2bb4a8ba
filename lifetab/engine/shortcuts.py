"""Every patch of dbt's and Great Expectations' internals. Each saves time and changes no result.

A patch whose target a later release has moved is left out, and the build is only slower.
"""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from traceback import walk_stack
from types import ModuleType
from typing import Any

_Method = Callable[..., Any]

_CHATTER = {
    "dbt.adapters.events.types": "CacheAction ConnectionClosed ConnectionReused ConnectionUsed "
    "NewConnection NewConnectionOpening SQLCommit SQLQuery SQLQueryStatus",
    "dbt.events.types": "LogModelResult LogStartLine LogTestResult NodeCompiling NodeExecuting "
    "WritingInjectedSQLForNode",
}


def _wrap(module: str, path: str, wrapper: Callable[[Any], Any]) -> None:
    """Replace an attribute, such as `Class.method`, by what `wrapper` makes of it."""
    with suppress(ImportError, AttributeError):
        *parents, name = path.split(".")
        owner = import_module(module)
        for parent in parents:
            owner = getattr(owner, parent)
        setattr(owner, name, wrapper(getattr(owner, name)))


@cache
def speed_up_dbt() -> None:
    """Call before dbt parses, or failing that before it runs its nodes."""
    _wrap("dbt_common.clients.jinja", "MacroFuzzEnvironment._parse", _once_per_source)
    _wrap("dbt_common.clients.jinja", "MacroFuzzEnvironment.compile", _once_per_source)
    _wrap("dbt.context.macros", "MacroNamespaceBuilder.add_macros", _bind_at_once)
    _wrap("dbt.context.manifest", "ManifestContext.to_dict", _flatten_at_once)
    _wrap("dbt.parser.manifest", "ManifestLoader.write_manifest_for_partial_parse", _if_reused)
    _wrap("mashumaro.jsonschema.schema", "_default", _plain_default)
    _wrap("dbt_common.clients.agate_helper", "empty_table", cache)
    _wrap("dbt.context.base", "get_context_modules", cache)
    _wrap("dbt_common.behavior_flags", "BehaviorFlagRendered._default_source", _calling_module)
    _wrap("dbt_common.dataclass_schema", "dbtClassMixin.validate", _once_if_valid)
    _wrap("dbt_common.utils.encoding", "JSONEncoder.iterencode", _in_one_piece)
    for module in ("dbt.clients.jinja", "dbt.config.renderer"):
        _wrap(module, "get_rendered", _unless_plain)


def _once_per_source(method: _Method) -> _Method:
    """dbt parses each macro three times, and compiles each model and test argument twice."""
    results: dict[object, Any] = {}

    def remembered(environment: Any, source: Any, *args: Any, **kwargs: Any) -> Any:
        if not isinstance(source, str) or any(args) or kwargs:
            return method(environment, source, *args, **kwargs)
        key = type(environment), source
        if key not in results:
            results[key] = method(environment, source, *args)
        return results[key]

    return remembered


def _bind_at_once(add_macros: _Method) -> _Method:
    """Up to three times for each node, dbt binds some 600 macros one by one to a context."""

    def add(builder: Any, macros: Iterable[Any], context: dict[str, Any]) -> None:
        macros = list(macros)
        add_macros(builder, macros[:1], context)
        packages = getattr(builder, "internal_packages", {}) | getattr(builder, "packages", {})
        bound = packages.get(macros[0].package_name, {}) if macros else {}
        first: Any = next(iter(bound.values()), None)
        if not hasattr(first, "macro"):
            add_macros(builder, macros[1:], context)
            return
        # The rest differ from the first only in their macro, so a class holds all else.
        kind = type(type(first).__name__, (type(first),), dict(vars(first)))
        for macro in macros[1:]:
            twin: Any = object.__new__(kind)
            twin.macro, bound[macro.name] = macro, twin
        # The macros of the node's package, and of the project, also go by their bare names.
        for names in vars(builder).values():
            if isinstance(names, dict) and names.get(macros[0].name) is first:
                names.update(bound)

    return add


def _flatten_at_once(to_dict: _Method) -> _Method:
    """dbt then copies them into the context, with a search through the packages for each."""

    def flatten(context: Any) -> Any:
        namespace = context.namespace
        if not hasattr(namespace, "_search_order"):
            return to_dict(context)
        context.namespace = {}
        for macros in reversed([*namespace._search_order()]):
            context.namespace.update(macros)
        try:
            return to_dict(context)
        finally:
            context.namespace = namespace

    return flatten


def _once_if_valid(validate: Any) -> Any:
    """dbt holds each node's configuration against a JSON schema, though most are alike."""
    valid: set[object] = set()

    def remembered(kind: type, data: Any) -> None:
        if (key := (kind, repr(data))) not in valid:
            validate.__func__(kind, data)
            valid.add(key)

    return classmethod(remembered)


def _unless_plain(render: _Method) -> _Method:
    """dbt compiles each string of the YAML, though Jinja would change only braces and line ends."""

    def rendered(string: Any, *args: Any, **kwargs: Any) -> Any:
        is_plain = type(string) is str and not re.search(r"[{\r]|\n\Z", string)
        return string if is_plain else render(string, *args, **kwargs)

    return rendered


def _in_one_piece(iterencode: _Method) -> _Method:
    """Written to a file piece by piece, JSON is encoded in Python rather than in C."""
    return lambda encoder, value, _one_shot=True: iterencode(encoder, value, True)


def _if_reused(write: _Method) -> _Method:
    """dbt saves its parse for the next run even under --no-partial-parse."""
    from dbt.flags import get_flags

    return lambda loader: write(loader) if getattr(get_flags(), "PARTIAL_PARSE", True) else None


def _plain_default(serialise: _Method) -> _Method:
    """To write a field's default into a JSON schema, mashumaro compiles a class for it."""

    def default(kind: Any, value: Any, *args: Any, **kwargs: Any) -> Any:
        is_plain = value is None or type(value) in (bool, int, str)
        return value if is_plain else serialise(kind, value, *args, **kwargs)

    return default


def _calling_module(original: _Method) -> Any:
    """dbt names the module that made a flag by reading the source of the whole call stack."""

    def source() -> str:
        names = (frame.f_globals.get("__name__") for frame, _ in walk_stack(sys._getframe(1)))
        return next((name for name in names if name and name != original.__module__), "Unknown")

    return staticmethod(source)


@contextmanager
def muted_dbt_events() -> Iterator[None]:
    """For a run that keeps no log. dbt would still make protobufs for every step of every node."""
    muted = []
    with suppress(ImportError, AttributeError):
        from dbt_common.events.event_manager import EventManager

        fire = EventManager.fire_event
        for module, names in _CHATTER.items():
            kinds = [getattr(import_module(module), name) for name in names.split()]
            muted += [kind for kind in kinds if "__init__" not in vars(kind)]
    if not muted:
        yield
        return

    def fire_others(manager: Any, e: Any, *args: Any, **kwargs: Any) -> None:
        if type(e) not in muted:
            fire(manager, e, *args, **kwargs)

    EventManager.fire_event = fire_others
    for kind in muted:
        kind.__init__ = lambda *_, **__: None
    try:
        yield
    finally:
        for kind in muted:
            del kind.__init__
        EventManager.fire_event = fire


def speed_up_great_expectations() -> None:
    """Call in place of the first import, in a process that does nothing else."""
    # Only expectations about distributions use these, and they are a third of the import.
    for name in ("scipy.stats", "altair"):
        sys.modules.setdefault(name, _Deferred(name))
    # A batch below this size is hashed, twice, for a fingerprint that nothing here reads.
    engine = "great_expectations.execution_engine.pandas_execution_engine"
    _wrap(engine, "HASH_THRESHOLD", lambda _: 0)
    # An expectation and its configuration are converted into each other at every look at either.
    package = "great_expectations.expectations"
    _wrap(
        f"{package}.expectation",
        "Expectation.configuration",
        lambda original: property(_once_per_object(original.fget)),
    )
    _wrap(
        f"{package}.expectation_configuration",
        "ExpectationConfiguration.to_domain_obj",
        _once_per_object,
    )
    _wrap("great_expectations.core.id_dict", "IDDict.to_id", _once_per_content)


class _Deferred(ModuleType):
    """Stands for a module until something in it is used."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]
        return getattr(import_module(self.__name__), name)


def _once_per_object(method: _Method) -> _Method:
    """For objects that do not change once they are asked. Holding one keeps its id unique."""
    results: dict[int, tuple[object, Any]] = {}

    def remembered(instance: object) -> Any:
        if id(instance) not in results:
            if len(results) > 1000:
                results.clear()
            results[id(instance)] = instance, method(instance)
        return results[id(instance)][1]

    return remembered


def _once_per_content(method: _Method) -> _Method:
    """A metric's id is a hash of its arguments as JSON, and the same few recur."""
    results: dict[object, Any] = {}

    def remembered(arguments: Mapping[str, Any], *args: Any, **kwargs: Any) -> Any:
        if args or kwargs:
            return method(arguments, *args, **kwargs)
        key = type(arguments), repr(arguments)
        if key not in results:
            results[key] = method(arguments)
        return results[key]

    return remembered
