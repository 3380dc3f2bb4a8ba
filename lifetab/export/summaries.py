"""The tables that compare areas or groups: Tables A, B, C and II, and life expectancy by age."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from math import inf
from pathlib import PurePosixPath
from typing import Any

from duckdb import DuckDBPyConnection

from lifetab.database import Row, fetch
from lifetab.export.files import slug
from lifetab.export.labels import (
    GROUPS,
    KINDS,
    SEXES,
    caution_notes,
    group_name,
    mark_names,
    source_note,
    title_suffix,
)
from lifetab.export.life_tables import Workbook
from lifetab.export.selection import SQL_FOLDER
from lifetab.export.sheets import Cell, CellRange, Column, Sheet

Measure = tuple[str, Column]  # a heading, and the column of the query to show under each sex

KIND = ("period", "kind_type", "kind_level", "kind_grouping")
AREA = Column("area", width=24, align="left", wraps=True)
TRAILING = [
    Column("area_code", width=10, align="center", wraps=True),
    Column("notes", width=30, align="left", wraps=True),
]
RANK_MEASURES = [
    ("Rank", Column("rank", "0", 7)),
    ("Life expectancy (years)", Column("ex", "0.0", 10)),
    ("Standard error", Column("se_ex", "0.000", 9)),
]
RANK_IN_PARENT = ("Rank within state or parent", Column("rank_in_parent", "0", 10))


def summaries(connection: DuckDBPyConnection) -> Iterator[Workbook]:
    """Every summary table for the periods and kinds of area in `exported_tables`."""
    connection.execute((SQL_FOLDER / "summaries.sql").read_text(encoding="utf-8"))
    makers: list[tuple[str, Sequence[str], Callable[[list[Row]], Workbook | None]]] = [
        ("summary_ranks", (*KIND, "age"), _ranks),
        ("summary_changes", (*KIND, "from_period"), _changes),
        ("summary_interpolations", KIND, _interpolations),
        ("summary_national_ages", ("period",), _national_ages),
    ]
    for (period,) in connection.execute("select period from asked_periods").fetchall():
        for view, keys, make in makers:
            query = f"select * from {view} where period = $period order by all"
            rows = fetch(connection, query, period=period)
            yield from filter(None, map(make, _split(rows, keys)))


def _ranks(rows: list[Row]) -> Workbook | None:
    if all(row["ex"] is None for row in rows if row["area_type"] != "nation"):
        return None
    letter, at = ("A", "birth") if rows[0]["age"] == 0 else ("B", "age 65")
    has_parents = any(row["rank_in_parent"] for row in rows)
    return _by_area(
        rows,
        number=letter,
        subject=f"Life expectancy at {at}, rank, and standard error, by sex",
        measures=RANK_MEASURES + [RANK_IN_PARENT] * has_parents,
        order=lambda row: inf if row["ex"] is None else -row["ex"],
        remark="Ranks are of unrounded values. The United States is not ranked. Synthetic figures, "
        "and those of places in no state, are each ranked apart.",
    )


def _changes(rows: list[Row]) -> Workbook:
    earlier, later = rows[0]["from_period"], rows[0]["period"]
    return _by_area(
        rows,
        number="C",
        subject=f"Change in life expectancy at birth from {earlier}, by sex",
        measures=[
            (later, Column("to_ex", "0.0", 9)),
            (earlier, Column("from_ex", "0.0", 9)),
            ("Change (years)", Column("change", "0.0", 9)),
            ("Standard error", Column("se_change", "0.000", 9)),
            ("Significant", Column("is_significant", width=10)),
        ],
        order=lambda row: row["change"],
        remark="Changes are differences of unrounded values.",
        variant="" if rows[0]["comparison"] == "previous_year" else f"-from-{earlier}",
    )


def _interpolations(rows: list[Row]) -> Workbook:
    logged = [
        {**row, "area_name": _name_with_group(row)} for row in rows if row["ages"] is not None
    ]
    return _by_area(
        rows,
        shown=logged,
        number="II",
        subject="Ages at which deaths were interpolated, by sex",
        measures=[("Age (years)", Column("ages", width=20, align="left"))],
        order=lambda row: 0,
        remark="A zero or negative count is replaced by a line between the nearest positive ages.",
    )


def _by_area(
    rows: list[Row],
    *,
    number: str,
    subject: str,
    measures: Sequence[Measure],
    order: Callable[[Row], float],
    remark: str,
    variant: str = "",
    shown: list[Row] | None = None,
) -> Workbook:
    """One line an area, with the measures side by side for each sex."""
    areas = [
        {row["sex"]: row for row in group}
        for group in _split(
            rows if shown is None else shown, ("area_type", "area_code", "area_name")
        )
    ]
    leading = [next(sexes[sex] for sex in SEXES if sex in sexes) for sexes in areas]
    ordered = sorted(
        zip(leading, areas, strict=True),
        key=lambda pair: (order(pair[0]), pair[0]["area_name"]),
    )
    body: list[list[Cell]] = [
        [
            first["area_name"],
            *(sexes.get(sex, {}).get(column.name) for sex in SEXES for _, column in measures),
            first["area_code"],
            _notes(sexes.values()),
        ]
        for first, sexes in ordered
    ]
    first, marks = rows[0], "".join(row["marks"] for row in rows)
    kind, suffix = _kind(first)
    upper, merged = _spans(SEXES.values(), len(measures))
    sheet = Sheet(
        name=f"Table {number}",
        title=f"Table {number}. {subject}: {kind}, {first['period']}{title_suffix(marks)}",
        headings=[
            [*upper, None, None],
            ["Area", *(heading for _ in SEXES for heading, _ in measures), "Area code", "Notes"],
        ],
        merged_headings=merged,
        columns=[
            AREA,
            *(replace(each, name=f"{sex}_{each.name}") for sex in SEXES for _, each in measures),
            *TRAILING,
        ],
        rows=body,
        note=source_note(marks, remark),
    )
    return Workbook(PurePosixPath(first["period"], f"Table{number}{variant}{suffix}.xlsx"), sheet)


def _national_ages(rows: list[Row]) -> Workbook:
    values = {(row["population_group"], row["sex"], row["age"]): row["ex"] for row in rows}
    present = {row["population_group"] for row in rows}
    groups = [group for group in GROUPS if group in present] + sorted(present - set(GROUPS))
    pairs = [(group, sex) for group in groups for sex in SEXES]
    first, marks = rows[0], "".join(row["marks"] for row in rows)
    upper, merged = _spans((group_name(group) for group in groups), len(SEXES))
    notes = "; ".join(mark_names(marks))
    sheet = Sheet(
        name="Life expectancy by age",
        title="Life expectancy by age, population group, and sex: "
        f"United States, {first['period']}{title_suffix(marks)}",
        headings=[[*upper, None], ["Age (years)", *(SEXES[sex] for _, sex in pairs), "Notes"]],
        merged_headings=merged,
        columns=[
            Column("age", "0", align="left"),
            *(Column(f"{group}_{sex}_ex", "0.0", 10) for group, sex in pairs),
            TRAILING[-1],
        ],
        rows=[
            [age, *(values.get((*pair, age)) for pair in pairs), notes]
            for age in sorted({row["age"] for row in rows})
        ],
        note=source_note(marks, *caution_notes(rows)),
    )
    return Workbook(PurePosixPath(first["period"], "ByAge.xlsx"), sheet)


def _split(rows: Iterable[Row], keys: Sequence[str]) -> list[list[Row]]:
    groups: dict[tuple[Any, ...], list[Row]] = defaultdict(list)
    for row in rows:
        groups[tuple(row[key] for key in keys)].append(row)
    return list(groups.values())


def _spans(labels: Iterable[str], width: int) -> tuple[list[str | None], list[CellRange]]:
    """A heading row, after one empty cell, in which each label spans `width` columns."""
    cells: list[str | None] = [None]
    merged = []
    for label in labels:
        if width > 1:
            merged.append((1, len(cells), 1, len(cells) + width - 1))
        cells += [label, *[None] * (width - 1)]
    return cells, merged


def _kind(row: Row) -> tuple[str, str]:
    """The kind of area that a table compares, for its title and for its file's name."""
    if grouping := row["kind_grouping"]:
        # Groupings that the regions file does not name are numbered.
        numbered = re.fullmatch(r"Regions (\d+)", grouping, re.ASCII)
        return grouping, f"-regions-{numbered[1] if numbered else slug(grouping)}"
    if level := row["kind_level"]:
        return "Regions", f"-level-{level}" if row["has_groupings"] else f"-regions-{level}"
    return KINDS[row["kind_type"]]


def _name_with_group(row: Row) -> str:
    group = row["population_group"]
    return str(row["area_name"] + ("" if group == "all" else f" ({group_name(group)})"))


def _notes(rows: Iterable[Row]) -> str:
    """An area's marks, and why any of its figures is missing, needs care or is not comparable."""
    marks = ""
    sexes_by_remark = defaultdict(list)
    for row in rows:
        marks += row["marks"]
        if row["caution"]:
            sexes_by_remark["caution", row["caution"]].append(row["sex"])
        if row.get("from_caution"):
            sexes_by_remark[f"caution for {row['from_period']}", row["from_caution"]].append(
                row["sex"]
            )
        if not row["is_built"]:
            sexes_by_remark["no table", row["reason"]].append(row["sex"])
        elif row.get("incomparable_reason"):
            sexes_by_remark["not comparable", row["incomparable_reason"]].append(row["sex"])
    remarks = [
        f"{what} ({', '.join(sex for sex in SEXES if sex in sexes)}): {why}"
        for (what, why), sexes in sexes_by_remark.items()
    ]
    return "; ".join(mark_names(marks.replace("c", "")) + remarks)
