"""Validation of the settings, which dbt_project.yml declares as variables, and of the folders."""

import difflib
import json
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import yaml
from duckdb import DuckDBPyConnection

from lifetab import PROJECT_DIR, PUBLIC_COUNTS
from lifetab.engine import usage
from lifetab.errors import LifetabError

Settings = Mapping[str, object]


@dataclass(frozen=True)
class Rule:
    """The values that one setting may take."""

    sql_type: str
    wording: str
    accepts: Callable[[object], bool]
    stored: Callable[[object], object] = lambda value: value
    """The value as raw.settings holds it, unless it is null."""

    def or_null(self) -> "Rule":
        return replace(
            self, wording=f"{self.wording}, or null", accepts=lambda x: x is None or self.accepts(x)
        )


def _one_of(*choices: str) -> Rule:
    return Rule("varchar", f"one of {', '.join(choices)}", lambda x: x in choices)


def _whole(low: int, high: int, step: int = 1) -> Rule:
    kind = "a whole number" if step == 1 else f"a multiple of {step}"
    return Rule(
        "integer",
        f"{kind} from {low} to {high}",
        lambda x: type(x) is int and x in range(low, high + 1, step),
    )


def _number(low: float, high: float = math.inf) -> Rule:
    return Rule(
        "double",
        f"a number from {low}" + (" up" if high == math.inf else f" to {high}"),
        lambda x: isinstance(x, int | float) and not isinstance(x, bool) and low <= x <= high,
    )


_SWITCH = Rule("boolean", "true or false", lambda x: isinstance(x, bool))
_YEAR = _whole(1900, 2200)
_SIZE = Rule(
    "varchar",
    "a size such as 500MB or 2GB",
    lambda x: bool(re.fullmatch(r"(?=.*[1-9])\d+(\.\d+)? ?[MGT]i?B", str(x), re.IGNORECASE)),
)

_NAMES = Rule(
    "varchar[]",
    "a list of attribute columns, such as [RPL_THEMES]",
    lambda x: isinstance(x, list | tuple) and all(isinstance(name, str) for name in x),
)
_QUANTILES = Rule(
    "json",
    "attribute columns with their numbers of groups, from 2 to 20, such as {RPL_THEMES: 5}",
    lambda x: (
        isinstance(x, dict)
        and all(isinstance(name, str) and _whole(2, 20).accepts(n) for name, n in x.items())
    ),
    json.dumps,
)


def years_of(value: object) -> list[int]:
    """The years of `2015-2019`, of its two ends as a list, or of a longer list; else none."""
    if isinstance(value, str) and (ends := re.fullmatch(r"(\d{4}) ?[-\u2013] ?(\d{4})", value)):
        value = [int(year) for year in ends.groups()]
    if not isinstance(value, list | tuple) or not all(map(_YEAR.accepts, value)):
        return []
    return list(range(value[0], value[1] + 1)) if len(value) == 2 else sorted(set(value))


_YEARS = Rule(
    "integer[]",
    "three years or more, such as 2015-2019 or [2017, 2018, 2019, 2023]",
    lambda x: len(years_of(x)) >= 3,
    years_of,
)

RULES = {
    "conventions": _one_of("published", "printed"),
    "old_age_method": _one_of("auto", "medicare", "prior_ratio", "calibrated", "vital"),
    "reference_year": _YEAR.or_null(),
    "shipped_ratios": _SWITCH,
    "kannisto_start_age": _whole(66, 97),
    "classification_ratios": _SWITCH,
    "baseline_year": _YEAR,
    "excess_baseline": _YEARS.or_null(),
    "min_count": _whole(0, 1_000_000),
    "disclosure": _one_of("auto", "standard", "strict"),
    "complete_min_person_years": _number(0),
    "abridged_open_age": _whole(65, 100, step=5).or_null(),
    "pool_years": _whole(1, 50),
    "smoothing": _SWITCH,
    "covariates": _NAMES,
    "peer_attributes": _NAMES.or_null(),
    "quantile_groups": _QUANTILES.or_null(),
    "min_person_years": _number(0),
    "max_interval_width": _number(0),
    "max_imputed_share": _number(0, 1),
    "withhold_implausible": _SWITCH,
    "memory_limit": _SIZE,
}


def defaults(root: Path | None = None) -> dict[str, object]:
    """The variables as dbt_project.yml declares them, for all packages or for lifetab alone."""
    path = (root or PROJECT_DIR) / "dbt_project.yml"
    declared = dict(yaml.safe_load(path.read_text(encoding="utf-8"))["vars"])
    scoped = declared.pop("lifetab", None) or {}
    return declared | dict(scoped)


def parse_vars(text: str) -> dict[str, object]:
    """Read the YAML mapping given to --vars."""
    try:
        overrides = yaml.safe_load(text)
    except yaml.YAMLError:
        overrides = None
    if not isinstance(overrides, dict):
        raise LifetabError(
            f"--vars must be a YAML mapping such as '{{conventions: printed}}', not {text!r}."
        )
    return overrides


def resolve(overrides: Settings, root: Path | None = None) -> dict[str, object]:
    """The default settings with the user's changes. All unknown names and bad values are one error.

    Variables that are the user's own are left out.
    """
    declared = defaults(root)
    variables = declared | dict(overrides)
    own = _own_variables(variables.keys() - RULES.keys(), declared, root or PROJECT_DIR)
    settings = {name: value for name, value in variables.items() if name not in own}
    faults = [fault for name, value in settings.items() if (fault := _fault(str(name), value))]
    if faults:
        raise LifetabError(" ".join(faults))
    return settings


def _own_variables(names: set[str], declared: Settings, root: Path) -> set[str]:
    """Those that the project reads, or declares under a name that is no misspelt setting."""
    if not names:
        return names
    read = usage.names_read(root, "var")
    unlike = {n for n in declared if not difflib.get_close_matches(str(n), RULES, cutoff=0.85)}
    scopes = [declared[name] for name in unlike]
    return names & read.union(unlike, *(scope for scope in scopes if isinstance(scope, dict)))


def _fault(name: str, value: object) -> str | None:
    if name not in RULES:
        if ":" in name:
            return f"There is no setting {name!r}: put a space after the colon."
        if close := difflib.get_close_matches(name, RULES, n=1, cutoff=0.7):
            return f"There is no setting {name!r}: did you mean {close[0]}?"
        return f"There is no setting {name!r}. The settings are {', '.join(RULES)}."
    if not RULES[name].accepts(value):
        return f"The setting {name} must be {RULES[name].wording}, not {value!r}."
    return None


def folders(environment: Mapping[str, str]) -> tuple[Path, Path]:
    """The input and output folders that an environment names."""
    for role in ("input", "output"):
        if environment.get(f"LIFETAB_{role.upper()}") == "":
            raise LifetabError(f"The {role} folder's name is empty. Name one, or leave it unset.")
    output = Path(environment.get("LIFETAB_OUTPUT", "output")).expanduser()
    if "?" in str(output.absolute()):
        raise LifetabError(
            f"DuckDB cannot write to {output.absolute()}, because the path has a question mark. "
            "Choose another output folder."
        )
    if "LIFETAB_INPUT" not in environment:
        return PUBLIC_COUNTS, output
    source = Path(environment["LIFETAB_INPUT"]).expanduser()
    if not source.is_dir():
        problem = "is a file" if source.exists() else "does not exist"
        raise LifetabError(f"{source} {problem}. Give the folder that holds the input files.")
    if output.resolve().is_relative_to(source.resolve()):
        raise LifetabError(
            f"The output folder {output} lies in the input folder {source}, so the next build "
            "would read it as input. Choose an output folder outside it."
        )
    return source, output


def write(connection: DuckDBPyConnection, settings: Settings) -> None:
    """Put resolved settings in the one-row table raw.settings, and apply the memory limit."""
    columns = ", ".join(f"${name}::{rule.sql_type} as {name}" for name, rule in RULES.items())
    connection.execute("create schema if not exists raw")
    values = {name: None if x is None else RULES[name].stored(x) for name, x in settings.items()}
    connection.execute(f"create or replace table raw.settings as select {columns}", values)
    connection.execute("set memory_limit = ?", [settings["memory_limit"]])
