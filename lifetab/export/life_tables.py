"""Life tables and their standard errors, cell for cell in the layout of NCHS's workbooks."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, groupby
from operator import itemgetter
from pathlib import PurePosixPath
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from lifetab.database import Row
from lifetab.export.files import folder_of, slug
from lifetab.export.labels import (
    GROUPS,
    NUMBERED_GROUPS,
    SEXES,
    age_label,
    caution_notes,
    group_name,
    source_note,
    title_suffix,
)
from lifetab.export.sheets import Cell, Column, Sheet

DASH = "\N{EN DASH}"
ERRORS_NUMBER = 4
AGE_COLUMN = Column("age", align="left")
COLUMNS = (
    AGE_COLUMN,
    Column("qx", "0.000000"),
    *(Column(name, "#,##0") for name in ("lx", "dx", "Lx", "Tx")),
    Column("ex", "0.0"),
)
ERROR_COLUMNS = (
    AGE_COLUMN,
    *(Column(f"{sex}_se_qx", "0.000000") for sex in SEXES),
    *(Column(f"{sex}_se_ex", "0.000") for sex in SEXES),
)


class AgeRow(NamedTuple):
    age: int
    age_width: int | None
    qx: float
    lx: float
    dx: float
    person_years: float
    person_years_above: float
    ex: float
    se_qx: float | None
    se_ex: float | None


class Workbook(NamedTuple):
    path: PurePosixPath
    sheet: Sheet


# The sexes of one area, period, group and type come together: they share a workbook of errors.
FAMILY = ("period", "area_type", "area_code", "population_group", "table_type")
ROWS_SQL = f"""
    select table_id, {", ".join(AgeRow._fields)}
    from life_tables
    where table_id in (select unnest(?::varchar[]))
    order by {", ".join(FAMILY)}, table_id, age
"""


def workbooks(connection: DuckDBPyConnection, tables: Sequence[Row]) -> Iterator[Workbook]:
    """A workbook for each table, and one of standard errors for the sexes together."""
    by_id = {table["table_id"]: table for table in tables}
    result = connection.execute(ROWS_SQL, [list(by_id)])
    rows = chain.from_iterable(iter(lambda: result.fetchmany(10_000), []))
    with_ages = (
        (by_id[table_id], [AgeRow(*row[1:]) for row in group])
        for table_id, group in groupby(rows, itemgetter(0))
    )
    for _, group in groupby(with_ages, lambda pair: family_of(pair[0])):
        family = list(group)
        for table, ages in family:
            yield _life_table(table, ages)
        by_sex = {table["sex"]: ages for table, ages in family}
        yield _standard_errors([table for table, _ in family], by_sex)


def family_of(table: Row) -> tuple[str, ...]:
    return tuple(table[key] for key in FAMILY)


def _life_table(table: Row, ages: Sequence[AgeRow]) -> Workbook:
    sex, group = table["sex"], table["population_group"]
    number = list(SEXES).index(sex) + 1
    if table["area_type"] == "nation" and group in NUMBERED_GROUPS:
        number += len(SEXES) * list(NUMBERED_GROUPS).index(group)
        stem, label, name = f"Table{number:02}", str(number), f"Table {number}"
    else:
        stem, label = _stem(table, number), f"{_code(table)}{DASH}{number}"
        name = f"{_code(table)} {sex} population"
    kind = (
        "life table" if table["table_type"] == "complete" else f"{table['table_type']} life table"
    )
    step = "n" if table["table_type"] in ("abridged", "corrected", "modelled") else "1"
    between = f"between ages x and x + {step}"
    sheet = Sheet(
        name=name,
        title=_title(label, f"{kind.capitalize()} for {_people(table)}", table, table["marks"]),
        headings=[
            [
                "Age (years)",
                f"Probability of dying {between}",
                "Number surviving to age x",
                f"Number dying {between}",
                f"Person-years lived {between}",
                "Total number of person-years lived above age x",
                "Expectation of life at age x",
            ],
            [None, *(column.name for column in COLUMNS[1:])],
        ],
        merged_headings=[(1, 0, 2, 0)],
        columns=COLUMNS,
        rows=[[age_label(row.age, row.age_width), *row[2:8]] for row in ages],
        note=source_note(table["marks"], *caution_notes([table]), *_route(table)),
    )
    return Workbook(_path(table, stem), sheet)


def _standard_errors(tables: Sequence[Row], ages: Mapping[str, Sequence[AgeRow]]) -> Workbook:
    table, marks = tables[0], "".join(table["marks"] for table in tables)
    # The sexes may come in different age groups, so a row is an interval, not a starting age.
    cells = {(sex, row.age, row.age_width): row for sex in ages for row in ages[sex]}
    intervals = sorted({key[1:] for key in cells}, key=lambda at: (at[0], at[1] is None, at[1]))
    rows: list[list[Cell]] = []
    for age, width in intervals:
        found = [cells.get((sex, age, width)) for sex in SEXES]
        se_qx = [row.se_qx if row else None for row in found]
        se_ex = [row.se_ex if row else None for row in found]
        rows.append([age_label(age, width), *se_qx, *se_ex])
    remarks = caution_notes(tables)
    if any(None in row for row in rows):
        remarks.append("An empty cell rests on too few deaths to show, or its sex has no table.")
    subject = "Standard errors of the probability of dying and life expectancy"
    if table["population_group"] != "all":
        subject += f" for {_people({**table, 'sex': 'total'})}"
    if table["table_type"] != "complete":
        subject += f" ({table['table_type']} tables)"
    of = "Standard errors of"
    sheet = Sheet(
        name=f"{_code(table)}-{ERRORS_NUMBER}",
        title=_title(f"{_code(table)}{DASH}{ERRORS_NUMBER}", subject, table, marks),
        headings=[
            [
                " ",
                None,
                f"{of} the probability of dying",
                None,
                None,
                f"{of} life expectancy",
                None,
            ],
            ["Age", *SEXES.values(), *SEXES.values()],
        ],
        columns=ERROR_COLUMNS,
        rows=rows,
        note=source_note(marks, *remarks),
    )
    return Workbook(_path(table, _stem(table, ERRORS_NUMBER)), sheet)


def _title(label: str, subject: str, table: Row, marks: str) -> str:
    return f"Table {label}. {subject}: {table['area_name']}, {table['period']}{title_suffix(marks)}"


def _people(table: Row) -> str:
    sex, group = table["sex"], table["population_group"]
    if group == "all":
        total = "the total population" if table["area_type"] == "nation" else "total population"
        return total if sex == "total" else f"{sex}s"
    name = group_name(group).replace("Non-Hispanic", "non-Hispanic")
    return f"the {name} population" if sex == "total" else f"{name} {sex}s"


def _route(table: Row) -> list[str]:
    method = table["old_age_method"]
    return [f"Route for the oldest ages: {method}."] if method else []


def _code(table: Row) -> str:
    """What stands for the area in a table's number and its sheet's name."""
    codes = {"nation": "US", "state": table["postal_code"], "county": table["area_code"]}
    return str(codes.get(table["area_type"], "AREA"))


def _stem(table: Row, number: int) -> str:
    """OH1, OH-hispanic-1, 49035-1, or a slug of the user's text."""
    area = slug(table["area_code"]) if table["area_type"] == "custom" else _code(table)
    group = table["population_group"]
    if group != "all":
        return f"{area}-{group if group in GROUPS else slug(group)}-{number}"
    return f"{area}{number}" if table["area_type"] in ("nation", "state") else f"{area}-{number}"


def _path(table: Row, stem: str) -> PurePosixPath:
    return folder_of(table["period"], table["table_type"]) / f"{stem}.xlsx"
