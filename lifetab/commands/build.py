"""`lifetab build`: `dbt build` with a progress bar, a summary and plain errors."""

import argparse
import gc
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

from tqdm import tqdm

from lifetab.engine import artifacts, settings
from lifetab.engine.expectations import validator
from lifetab.engine.runner import run_dbt
from lifetab.errors import LifetabError
from lifetab.temporary import private_folder

NOT_PUBLISHED = "Nothing was published; any earlier output is as it was."

# What dbt and DuckDB put before the message of a hook that fails.
_HOOK_PREFIX = re.compile(r"\A.*?Invalid Input Error: ", re.DOTALL)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "input", nargs="?", help="folder of input files (default: the public counts in lifetab)"
    )
    parser.add_argument(
        "--output", default="output", help="folder to publish to (default: %(default)s)"
    )
    parser.add_argument(
        "--vars", default="{}", help="settings as YAML, such as '{conventions: printed}'"
    )


def run(args: argparse.Namespace) -> int:
    # dbt's start hook checks the settings and folders too, but only after seconds of parsing.
    settings.resolve(settings.parse_vars(args.vars))
    environment = {"LIFETAB_OUTPUT": args.output}
    if args.input is not None:
        environment["LIFETAB_INPUT"] = args.input
    _, output = settings.folders(environment)
    validator.start()

    command = ["build", f"--vars={args.vars}"]
    with tempfile.TemporaryDirectory(dir=private_folder()) as target:
        with _Progress() as progress:
            outcome = run_dbt(command, Path(target), environment, progress.on_event)
        if isinstance(outcome.exception, KeyboardInterrupt):
            raise outcome.exception
        _keep_artifacts(Path(target), output)
    if not outcome.success:
        raise LifetabError("\n".join([*_errors(outcome), NOT_PUBLISHED]))
    print(progress.last_message)
    return 0


def _keep_artifacts(target: Path, output: Path) -> None:
    """The build has published or failed by now, and nothing here may change which."""
    try:
        artifacts.keep(target, output)
    except (LifetabError, OSError, ValueError) as error:
        print(f"dbt's artifacts were not kept: {error}", file=sys.stderr)


def _errors(outcome: Any) -> list[str]:
    """The hooks word the faults of the input and of the checks. Anything else is dbt's text."""
    if outcome.exception:
        return [str(outcome.exception)]
    failed = [result for result in outcome.result if result.status in ("error", "fail")]
    hooks = [result for result in failed if result.node.resource_type == "operation"]
    if hooks:
        return [_HOOK_PREFIX.sub("", result.message).strip() for result in hooks]
    errors = [f"{result.node.name} failed: {result.message}" for result in failed]
    if any("Out of Memory" in error for error in errors):
        return ["The build ran out of memory. Raise the setting memory_limit, or free some disk."]
    return errors


class _Progress:
    """Follows dbt's events: a bar on a terminal, and the summary that the end hook logs."""

    def __init__(self) -> None:
        self.last_message = ""
        self._bar = tqdm(
            desc="Starting", disable=None, leave=False, bar_format="{desc:<40.40} {bar} {elapsed}"
        )

    def __enter__(self) -> "_Progress":
        return self

    def __exit__(self, *_: object) -> None:
        self._bar.close()

    def on_event(self, event: Any) -> None:
        match event.info.name:
            case "ConcurrencyLine":
                gc.freeze()  # dbt's modules and manifest stay to the end
                self._bar.total = event.data.node_count
                self._bar.set_description_str("Reading the input")
            case "NodeStart":
                self._bar.set_description_str(event.data.node_info.node_name)
            case "NodeFinished":
                self._bar.update()
            case "JinjaLogInfo":
                self.last_message = event.data.msg.strip()
