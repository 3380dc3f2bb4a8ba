"""Great Expectations checks, declared in the YAML beside each model and run by `dbt build`."""

from lifetab.engine.expectations.checking import Result, Table, check, check_model
from lifetab.engine.expectations.suites import LAYERS, Suite, layer_of

__all__ = ["LAYERS", "Result", "Suite", "Table", "check", "check_model", "layer_of"]
