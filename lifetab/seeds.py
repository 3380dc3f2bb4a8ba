"""The dbt seeds that Python shares with the models."""

import csv

from lifetab import PROJECT_DIR


def read_seed(name: str) -> list[dict[str, str]]:
    with (PROJECT_DIR / "seeds" / f"{name}.csv").open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))
