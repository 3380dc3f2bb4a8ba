"""Great Expectations, in a process of its own.

Its import takes seconds and its validation is pure Python, so in a thread it would hold up dbt.
The process reads requests from a pipe, and ends when its parent does, however that happens.
"""

import atexit
import gc
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from lifetab.engine import shortcuts
from lifetab.errors import LifetabError

if TYPE_CHECKING:
    import pyarrow as pa

Configuration = tuple[str, Mapping[str, Any]]
"""An expectation's type and arguments. It applies to the column at its own position."""

Verdict = tuple[int, list[int]]
"""How many rows failed an expectation, and the positions of the first few."""

EXAMPLES = 5
_LOCK = threading.Lock()

# Ctrl-C is for the parent to report, even while this process is still importing.
_PROGRAM = f"""
import signal
signal.signal(signal.SIGINT, signal.SIG_IGN)
from {__name__} import serve
serve()
"""


@cache
def start() -> "subprocess.Popen[bytes]":
    """Start the process, if it is not running. Call early: the import then costs no waiting."""
    command = [sys.executable, "-P", "-c", _PROGRAM]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    atexit.register(_stop, process)
    return process


def _stop(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.communicate()


def validate(rows: "pa.RecordBatch", configurations: Sequence[Configuration]) -> list[Verdict]:
    """Have Great Expectations judge each column of `rows`."""
    with _LOCK:
        process = start()
        assert process.stdin and process.stdout
        try:
            pickle.dump((rows, configurations), process.stdin, pickle.HIGHEST_PROTOCOL)
            process.stdin.flush()
            verdicts: list[Verdict] | str = pickle.load(process.stdout)
        except (BrokenPipeError, EOFError):
            start.cache_clear()
            raise LifetabError(
                "Great Expectations stopped before it had checked the build. "
                "The machine may have run out of memory."
            ) from None
    if isinstance(verdicts, str):
        raise LifetabError(f"Great Expectations could not run a check: {verdicts}")
    return verdicts


def serve() -> None:
    """Answer requests until the pipe closes."""
    # Replies keep the pipe to themselves: whatever a library prints goes to standard error.
    replies = os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(2, 1)
    # The import makes a million objects that live to the end: the collector can pass them over.
    gc.disable()
    shortcuts.speed_up_great_expectations()
    _batch_definition()
    gc.freeze()
    gc.enable()
    while True:
        try:
            rows, configurations = pickle.load(sys.stdin.buffer)
        except (EOFError, pickle.UnpicklingError):
            return
        try:
            reply: list[Verdict] | str = _judge(rows, configurations)
        except Exception as error:
            reply = repr(error)
        try:
            pickle.dump(reply, replies)
        except BrokenPipeError:
            return


@cache
def _batch_definition() -> Any:
    import great_expectations as gx
    from great_expectations.data_context.types.base import ProgressBarsConfig

    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("lifetab").add_dataframe_asset("model")
    return asset.add_batch_definition_whole_dataframe("rows")


def _judge(rows: "pa.RecordBatch", configurations: Sequence[Configuration]) -> list[Verdict]:
    from great_expectations import ExpectationSuite
    from great_expectations.expectations.registry import get_expectation_impl

    frame = rows.to_pandas(strings_to_categorical=True)
    expectations = [
        get_expectation_impl(kind)(column=column, **kwargs)
        for column, (kind, kwargs) in zip(frame.columns, configurations, strict=True)
    ]
    batch = _batch_definition().get_batch({"dataframe": frame})
    suite = ExpectationSuite("model", expectations=expectations)
    # A bare verdict takes half the metrics. Rows are counted and found only if some fail.
    outcome = batch.validate(suite, result_format="BOOLEAN_ONLY")
    if [result.success for result in outcome.results] == [True] * len(expectations):
        return [(0, [])] * len(expectations)
    results = batch.validate(
        suite,
        result_format={"result_format": "SUMMARY", "partial_unexpected_count": EXAMPLES},
    ).results
    verdicts = {}
    for result in results:
        if "unexpected_count" not in result.result:
            raise RuntimeError(result.exception_info)
        verdicts[result.expectation_config.kwargs["column"]] = (
            int(result.result["unexpected_count"]),
            [int(index) for index in result.result.get("partial_unexpected_index_list") or []],
        )
    return [verdicts[column] for column in frame.columns]
