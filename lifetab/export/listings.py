"""Marts that go into the workbooks row for row. To add one, add it to LISTINGS."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

from duckdb import DuckDBPyConnection

from lifetab.database import Row, fetch
from lifetab.export.labels import KINDS, source_note, title_suffix
from lifetab.export.life_tables import Workbook
from lifetab.export.sheets import Column, Sheet

Field = tuple[str, Column]  # a heading, and the column of the mart to show under it

_KIND = "if(area_type = 'nation', 'state', area_type)"
MOST_ROWS = 200_000
"""A longer list goes on in further files."""


def text(heading: str, name: str, width: float = 12) -> Field:
    return heading, Column(name, width=width, align="left")


def number(heading: str, name: str, number_format: str = "0.0") -> Field:
    return heading, Column(name, number_format, 10)


def limits(name: str) -> list[Field]:
    return [number(f"{end.title()} 95% limit", f"{name}_{end}") for end in ("lower", "upper")]


OF_A_TABLE = [text("Table type", "table_type", 10), number("Age", "age", "0")]
PROJECTED = text("Population is projected", "is_population_projected", 10)
COMPLETENESS = number("Share reported", "completeness", "0.0%")
KEYS = [
    text("Area", "area_name", 24),
    text("Area code", "area_code", 10),
    text("Period", "period", 9),
    text("Sex", "sex", 7),
    text("Population group", "population_group"),
]
ENDING = [text("Provisional", "is_provisional", 10), text("Caution", "caution", 50)]


@dataclass(frozen=True)
class Listing:
    """A mart's rows, between those of KEYS that it has and ENDING."""

    mart: str
    name: str
    title: str
    fields: Sequence[Field]
    order: str
    """SQL that sorts the rows of one area, sex and group."""
    note: str
    spans_periods: bool = False
    """All periods are in one file, outside the periods' folders, whatever `--year` says."""


LISTINGS = [
    Listing(
        "mortality_rates",
        "Rates",
        "Death rates, years of potential life lost, and infant mortality",
        [
            text("List of causes", "cause_list"),
            text("Cause", "short_name", 36),
            text("Measure", "measure", 17),
            number("Rate", "value", "#,##0.0"),
            number("Standard error", "se", "0.00"),
            number("Lower 95% limit", "lower", "#,##0.0"),
            number("Upper 95% limit", "upper", "#,##0.0"),
            number("Deaths", "deaths", "#,##0"),
            text("Deaths are exact", "is_count_exact", 8),
            text("Reliable", "is_reliable", 8),
            text("Rounded", "is_rounded", 8),
            text("Why not shown", "reason", 24),
        ],
        order="cause_list != 'all', cause_list, cause, measure",
        note="Rates are per 100,000 people, and infant mortality is per 1,000 births. The "
        "age-adjusted rate and the years lost before 75 (ypll_75_rate) use the 2000 U.S. standard "
        "population. A rate is unreliable if its interval is over 160% of it, or its counts are in "
        "doubt. Lists of causes overlap. A rare cause has no row.",
    ),
    Listing(
        "leading_causes",
        "LeadingCauses",
        "Leading causes of death",
        [
            text("Age (years)", "age_band", 8),
            number("Rank", "rank", "0"),
            text("Cause", "short_name", 36),
            number("Deaths", "deaths", "#,##0"),
            text("Deaths are exact", "is_count_exact", 8),
            number("Percent of all deaths", "percent"),
        ],
        order="age nulls first, rank, cause",
        note="Causes are ranked by number of deaths, and tied causes share a rank. A cause whose "
        "count is hidden has no row. Infants are ranked on the 113-cause list, where NCHS uses a "
        "list of 130 infant causes.",
    ),
    Listing(
        "healthy_life_expectancy",
        "HealthyYears",
        "Healthy life expectancy",
        [
            *OF_A_TABLE,
            number("Healthy years", "healthy_years"),
            number("Standard error", "se_healthy_years", "0.00"),
            *limits("healthy_years"),
            number("Life expectancy", "ex"),
            number("Percent healthy", "percent_healthy"),
            text("Survey", "prevalence_source", 24),
        ],
        order="age",
        note="Healthy years are by Sullivan's method. Compare figures of one survey only.",
    ),
    Listing(
        "trends",
        "Trends",
        "Life expectancy over time",
        [
            *OF_A_TABLE,
            number("Life expectancy", "ex"),
            *limits("ex"),
            number("Segment", "segment", "0"),
            text("Break from the period before", "break_reason", 40),
        ],
        order="period_years, age, year",
        note="A new segment starts at each break or missing year: do not draw a line across it.",
        spans_periods=True,
    ),
    Listing(
        "area_comparisons",
        "Comparisons",
        "Life expectancy against the parent area's",
        [
            *OF_A_TABLE,
            number("Life expectancy", "ex"),
            text("Parent area", "parent_area_name", 20),
            number("Parent's life expectancy", "parent_ex"),
            number("Difference", "difference", "0.00"),
            number("Standard error", "se_difference", "0.00"),
            text("Verdict", "verdict"),
            text("Why not comparable", "incomparable_reason", 24),
        ],
        order="age",
        note="Chance alone makes up to one area in twenty higher or lower. No different means too "
        "close to tell.",
    ),
    Listing(
        "inequality",
        "Inequality",
        "Slope index of inequality in life expectancy at birth",
        [
            text("Grouping", "grouping", 24),
            number("Regions", "region_count", "0"),
            number("First region", "first_ex"),
            number("Last region", "last_ex"),
            number("Slope index (years)", "slope_index"),
            *limits("slope_index"),
        ],
        order="grouping",
        note="The index is the rise from end to end of a line fitted through all the regions.",
    ),
    Listing(
        "nowcasts",
        "Nowcasts",
        "Likely life expectancy at birth in an unfinished year",
        [
            number("Year", "year", "0"),
            number("Months used", "through_month", "0"),
            number("Life expectancy", "ex"),
            *limits("ex"),
            number("Change on the year before", "change"),
            *limits("change"),
            PROJECTED,
        ],
        order="year",
        note="The remaining months are predicted, and no prediction foresees an epidemic.",
        spans_periods=True,
    ),
    Listing(
        "rolling_life_expectancy",
        "Rolling",
        "Life expectancy at birth in each twelve months",
        [
            number("Last month", "end_month", "mmm yyyy"),
            number("Life expectancy", "ex"),
            *limits("ex"),
            COMPLETENESS,
            PROJECTED,
        ],
        order="end_month",
        note="Recent deaths are corrected for late reports.",
        spans_periods=True,
    ),
    Listing(
        "excess_deaths",
        "Excess",
        "Excess deaths",
        [
            number("Year", "year", "0"),
            number("Month", "month", "0"),
            number("Through month", "through_month", "0"),
            text("Age (years)", "age_band", 8),
            number("Observed", "observed", "#,##0"),
            number("Expected", "expected", "#,##0"),
            *limits("expected"),
            number("Excess", "excess", "#,##0"),
            number("Percent", "percent"),
            COMPLETENESS,
            text("Baseline", "baseline"),
        ],
        order="age_band != 'all', age_band, year, month nulls first",
        note="A row with no month is the year from January on. The result depends on the baseline.",
        spans_periods=True,
    ),
]


OF_ONE_PLACE = [
    Listing(
        "life_expectancy",
        "LifeExpectancy",
        "Life expectancy",
        [
            *OF_A_TABLE,
            number("Years", "ex"),
            number("Standard error", "se_ex", "0.00"),
            *limits("ex"),
        ],
        order="table_type, age",
        note="Life expectancy is in years still to live, at birth and at 65.",
    ),
    Listing(
        "life_tables",
        "LifeTables",
        "Life tables",
        [
            *OF_A_TABLE,
            number("Years in the age group", "age_width", "0"),
            number("Probability of dying (qx)", "qx", "0.000000"),
            number("Survivors (lx)", "lx", "#,##0"),
            number("Number dying (dx)", "dx", "#,##0"),
            number("Person-years lived (Lx)", "person_years", "#,##0"),
            number("Person-years above (Tx)", "person_years_above", "#,##0"),
            number("Life expectancy (ex)", "ex"),
            number("Standard error of qx", "se_qx", "0.000000"),
            number("Standard error of ex", "se_ex", "0.000"),
        ],
        order="table_type, age",
        note="Each table follows 100,000 births. Its last age group is open.",
    ),
    *LISTINGS,
    Listing(
        "(select *, null as caution from coverage where reason is not null or is_restricted)",
        "Withheld",
        "Tables that are not shown",
        [OF_A_TABLE[0], text("Life expectancy only", "is_restricted"), text("Why", "reason", 60)],
        order="table_type",
        note="Where counts are protected, a small place has its life expectancy but no ages.",
    ),
]


def sheets_of(connection: DuckDBPyConnection, area: Row, table_types: list[str]) -> list[Sheet]:
    """All that `asked_periods` has on one area: of these types of table, or else the preferred."""
    tables = "table_type in (select unnest($types))" if table_types else "is_quoted"
    keys = {"type": area["area_type"], "code": area["area_code"]}
    sheets = []
    for listing in OF_ONE_PLACE:
        sql = _rows_sql(connection, listing, tables, "(area_type, area_code) = ($type, $code)")
        given = keys | {"types": table_types} if "$types" in sql else keys
        if rows := fetch(connection, f"from ({sql}) order by folder desc, place", **given):
            sheets.append(_sheet(listing, rows, area["area_name"]))
    return sheets


def listings(connection: DuckDBPyConnection) -> Iterator[Workbook]:
    """Every listing for `asked_periods`. `asked_areas` chooses kinds of area, and thins no file."""
    for listing in LISTINGS:
        kinds = f"kind in (select {_KIND} from asked_areas) or not exists (from asked_areas)"
        sql = _rows_sql(connection, listing, "is_quoted", kinds)
        connection.execute(f"create or replace temp table listed as {sql}")
        for file in fetch(
            connection, "select distinct folder, kind, part from listed order by all"
        ):
            rows = "from listed where (folder, kind, part) = ($folder, $kind, $part) order by place"
            yield _workbook(listing, fetch(connection, rows, **file))


def _rows_sql(connection: DuckDBPyConnection, listing: Listing, tables: str, areas: str) -> str:
    """The mart's wanted rows, with the folder, kind and part of their file, and their place."""
    rows = f"from {listing.mart}"
    columns = connection.sql(rows).columns
    if "table_id" in columns and not listing.spans_periods:
        rows += f" semi join (from marked_tables where {tables}) using (table_id)"
    if "area_code" in columns:
        rows = (
            f"select listed.* replace (named_areas.area_name as area_name) from ({rows}) as listed "
            "inner join named_areas using (area_type, area_code)"
        )
    else:  # its rows are about groupings of areas
        rows = f"select *, 'custom' as area_type, '' as area_code from ({rows})"
    asked = "true" if listing.spans_periods else "period in (select period from asked_periods)"
    return f"""
        select
            *,
            {"''" if listing.spans_periods else "period"} as folder,
            {_KIND} as kind,
            row_number() over (
                partition by folder, kind
                order by area_code, population_group != 'all', population_group, sex desc,
                    {listing.order}
            ) as place,
            (place - 1) // {MOST_ROWS} as part
        from ({rows})
        where {asked} and ({areas})
    """


def _workbook(listing: Listing, rows: Sequence[Row]) -> Workbook:
    first, part = rows[0], rows[0]["part"]
    kind, suffix = (KINDS | {"state": ("United States and states", "")})[first["kind"]]
    scope = ", ".join(filter(None, [kind, first["folder"], f"part {part + 1}" if part else ""]))
    name = f"Table{listing.name}{suffix}{f'-part-{part + 1}' if part else ''}.xlsx"
    return Workbook(PurePosixPath(first["folder"], name), _sheet(listing, rows, scope))


def _sheet(listing: Listing, rows: Sequence[Row], scope: str) -> Sheet:
    first = rows[0]
    keys = [field for field in KEYS[0 if "area_name" in first else 2 :] if field[1].name in first]
    fields = [*keys, *listing.fields, *ENDING]
    flags = {"s": "is_synthetic", "p": "is_provisional", "c": "caution"}
    marks = "".join(mark for mark, name in flags.items() if any(row.get(name) for row in rows))
    if "s" in marks:
        fields.append(text("Synthetic", "is_synthetic", 10))
    return Sheet(
        name=listing.name,
        title=f"{listing.title}: {scope}{title_suffix(marks)}",
        headings=[[heading for heading, _ in fields]],
        columns=[column for _, column in fields],
        rows=[[row[column.name] for _, column in fields] for row in rows],
        note=source_note(marks, listing.note),
    )
