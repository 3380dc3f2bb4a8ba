"""Official-grade U.S. life tables from public files."""

import os
from pathlib import Path

# dbt and Great Expectations read these when they start. Neither may use the network.
os.environ["DBT_SEND_ANONYMOUS_USAGE_STATS"] = "false"
os.environ["GX_ANALYTICS_ENABLED"] = "false"

_PACKAGE = Path(__file__).resolve().parent
_IS_INSTALLED = (_PACKAGE / "dbt").is_dir()

PROJECT_DIR = _PACKAGE / "dbt" if _IS_INSTALLED else _PACKAGE.parent
"""The dbt project: inside the package in a wheel, around it in a checkout."""

if not _IS_INSTALLED:
    # The wheel installs the checkout's udfs/ as lifetab.udfs. Give it that name here too.
    __path__.append(str(PROJECT_DIR))
