"""Small made-up inputs in the plain layout, and ways to look at what is built from them."""

import numpy as np
import pandas as pd

from lifetab import scratch
from lifetab.demo.plain import ABRIDGED, age_labels

AGES = np.arange(101)
POPULATION = np.round(40_000 * np.exp(-((AGES / 80) ** 5)))
DEATHS = np.round(POPULATION * (4e-4 + 3e-5 * np.exp(0.095 * AGES) + 5e-3 * (AGES == 0)))


def counts(grid=ABRIDGED, deaths=DEATHS, population=POPULATION, **columns):
    """One series in the age groups that start at `grid`; by default Ohio's women in 2019."""
    measures = {"deaths": deaths, "population": population}
    return pd.DataFrame(
        {"year": 2019, "area": "OH", "sex": "female", "age": age_labels(grid)}
        | {
            name: np.add.reduceat(values, list(grid)).astype(int).astype(object)
            for name, values in measures.items()
            if values is not None
        }
        | columns
    )


def row(**columns):
    return pd.DataFrame([{"year": 2019, "area": "OH", "sex": "female"} | columns])


def medicare(rates, **columns):
    """Medicare counts with these rates at ages 66-99."""
    return pd.DataFrame(
        {"year": 2019, "area": "OH", "sex": "female", "age": range(66, 100)}
        | {"medicare_deaths": np.round(rates * 1e6), "medicare_population": 1_000_000}
        | columns
    )


def with_deaths(table, **by_age):
    """The table with other deaths at some ages, named like age_1_4."""
    table = table.copy()
    for name, value in by_age.items():
        label = name.removeprefix("age_").replace("_", "-")
        assert (table["age"] == label).any(), label
        table.loc[table["age"] == label, "deaths"] = value
    return table


def build(folder, *files, select="int_complete_tables", **settings):
    """Write each table, or list of tables, as one file and build from them."""
    folder.mkdir(exist_ok=True)
    for number, tables in enumerate(files):
        table = pd.concat(tables) if isinstance(tables, list) else tables
        table.to_csv(folder / f"file{number}.csv", index=False)
    return scratch.build(folder, settings, select)


def by_age(connection, column, model, where="true"):
    query = f"select age, {column} from {model} where {where} order by age"
    rows = connection.execute(query).fetchall()
    assert len(rows) == len(dict(rows)) > 0, query
    return dict(rows)


def deaths_of(connection, series_id="2019_39_female_all"):
    where = f"measure = 'deaths' and series_id = '{series_id}'"
    return by_age(connection, "value", "int_counts", where)


def column(connection, query):
    return [value for (value,) in connection.execute(query).fetchall()]
