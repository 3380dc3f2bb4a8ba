"""The `lifetab` command."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from importlib.metadata import version
from signal import SIGINT, default_int_handler, getsignal, signal
from threading import current_thread, main_thread

from lifetab.errors import LifetabError, describe, print_any_text

# A line of help for each module of lifetab.commands. Only the one in use is imported.
COMMANDS = {
    "init": "start an input folder with the public counts, or the demo",
    "build": "build life tables from a folder of input files",
    "check": "say what a folder's files are, what they build, and what to add",
    "backtest": "rebuild official years and replay past months; print the errors",
    "calibrate": "recompute the shipped factors from official tables or months",
    "pack": "rewrite the shipped public counts from the agencies' files",
    "diff": "write what moved between two outputs, and why",
    "export": "write a build's tables as NCHS-style workbooks",
    "report": "write a build's report, one offline HTML file",
    "brief": "write one printed page for one place",
    "docs": "write dbt's documentation and lineage as one offline page",
    "compare": "split the difference between two tables by age and cause",
}


def _parser(arguments: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lifetab", description="U.S. life tables from public files."
    )
    parser.add_argument("--version", action="version", version=f"lifetab {version('lifetab')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if name in arguments[:1]:
            module = import_module(f"lifetab.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status. Faults of the user's print no traceback."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    print_any_text()
    # Set before NumPy loads: its other threads would only spin against DuckDB's.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and dbt make millions of long-lived objects, which the collector would rescan.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)  # and would scan once more at exit
    try:
        with _interruptible():
            args = _parser(arguments).parse_args(arguments)
            return int(args.run(args))
    except (LifetabError, OSError) as error:
        print(describe(error), file=sys.stderr)
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 130
    return 1


@contextmanager
def _interruptible() -> Iterator[None]:
    """DuckDB and dbt turn Ctrl-C into errors of their own. Turn those back."""
    interrupts = []

    def interrupt(number: int, _: object) -> None:
        interrupts.append(number)
        raise KeyboardInterrupt

    is_ours = current_thread() is main_thread() and getsignal(SIGINT) is default_int_handler
    if is_ours:
        signal(SIGINT, interrupt)
    try:
        yield
    except Exception:
        if interrupts:
            raise KeyboardInterrupt from None
        raise
    finally:
        if is_ours:
            signal(SIGINT, default_int_handler)
