"""Great Expectations, in a process of its own, so that its slow import does not hold up dbt.

The process reads requests from a pipe, and ends when its parent does, however that happens.
"""

import atexit
import gc
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING

from lifetab.errors import LifetabError

if TYPE_CHECKING:
    from lifetab.engine.expectations.suites import Expectation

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
    atexit.register(process.communicate)
    atexit.register(process.kill)
    return process


def unexpected(values: Sequence[object], expectation: "Expectation") -> list[int]:
    """The positions of the values that fail an expectation."""
    with _LOCK:
        process = start()
        assert process.stdin and process.stdout
        try:
            pickle.dump((values, expectation.type, expectation.kwargs), process.stdin)
            process.stdin.flush()
            positions: list[int] | str = pickle.load(process.stdout)
        except (BrokenPipeError, EOFError):
            start.cache_clear()
            raise LifetabError(
                "Great Expectations stopped before it had checked the build. "
                "The machine may have run out of memory."
            ) from None
    if isinstance(positions, str):
        raise LifetabError(f"Great Expectations could not run a check: {positions}")
    return positions


def serve() -> None:
    """Answer requests until the pipe closes."""
    # Replies keep the pipe to themselves: whatever a library prints goes to standard error.
    replies = os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(2, 1)
    gc.set_threshold(500_000)  # the import makes a million objects that live to the end
    import great_expectations as gx
    import pandas as pd
    from great_expectations.data_context.types.base import ProgressBarsConfig

    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("lifetab").add_dataframe_asset("model")
    definition = asset.add_batch_definition_whole_dataframe("rows")
    with suppress(EOFError, pickle.UnpicklingError, BrokenPipeError):
        while True:
            values, kind, kwargs = pickle.load(sys.stdin.buffer)
            batch = definition.get_batch({"dataframe": pd.DataFrame({"value": values})})
            class_name = kind.title().replace("_", "")
            expectation = getattr(gx.expectations, class_name)(column="value", **kwargs)
            outcome = batch.validate(expectation, result_format="COMPLETE")
            error = repr(outcome.exception_info)
            pickle.dump(outcome.result.get("unexpected_index_list", error), replies)
