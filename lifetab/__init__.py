"""Official-grade U.S. life tables from public files."""

import os
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from lifetab.errors import LifetabError

if TYPE_CHECKING:
    from lifetab.computing import compute

__all__ = ["PROJECT_DIR", "LifetabError", "compute"]

# dbt and Great Expectations read these when they start. Neither may use the network.
os.environ["DBT_SEND_ANONYMOUS_USAGE_STATS"] = "false"
os.environ["GX_ANALYTICS_ENABLED"] = "false"

_PACKAGE = Path(__file__).resolve().parent
_IS_INSTALLED = (_PACKAGE / "dbt").is_dir()

PROJECT_DIR = _PACKAGE / "dbt" if _IS_INSTALLED else _PACKAGE.parent
"""The dbt project: inside the package in a wheel, around it in a checkout."""

PUBLIC_COUNTS = _PACKAGE / "public"
"""The input of a build that is given none."""

if not _IS_INSTALLED:
    # The wheel installs the checkout's udfs/ as lifetab.udfs. Give it that name here too.
    __path__.append(str(PROJECT_DIR))


def __getattr__(name: str) -> object:
    """`compute` needs pandas and DuckDB, which not every command should wait for."""
    if name == "compute":
        return import_module("lifetab.computing").compute
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
