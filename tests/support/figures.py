"""That every output of a build gives one figure for each place and period."""

import pytest

from tests.support.outputs import csv_rows

FIGURE_MARTS = (
    *("life_expectancy", "life_tables", "trends", "rankings", "area_comparisons", "inequality"),
    *("life_expectancy_changes", "life_expectancy_gaps", "period_comparisons", "gap_changes"),
    *("nowcasts", "rolling_life_expectancy"),
)
PLACE = "area_type, area_code, sex, population_group"
QUOTED = "(from life_expectancy where is_preferred)"

# A mart's rows to quote, as (the table, an age, the figure that the row gives for it).
FIGURES = (
    "select table_id, age, ex from life_tables where is_preferred and age in (0, 65)",
    "select table_id, age, ex from trends",
    "select table_id, age, ex from rankings where is_preferred",
    "select table_id, age, ex from area_comparisons where is_preferred",
    "select parent_table_id, age, parent_ex from area_comparisons where is_preferred",
    *(
        f"select {side}_table_id, age, {side}_ex from life_expectancy_{mart} where is_preferred"
        for mart in ("changes", "gaps")
        for side in ("from", "to")
    ),
    "select to_table_id, 0, ex + change from period_comparisons as pairs inner join "
    f"{QUOTED} on from_table_id = table_id and age = 0 where pairs.is_preferred",
    f"select table_id, 0, nowcasts.ex - change from nowcasts inner join {QUOTED} as tables "
    f"using ({PLACE}) where period = (nowcasts.year - 1)::varchar and age = 0",
    f"select table_id, 0, rolling.ex from rolling_life_expectancy as rolling inner join {QUOTED} "
    f"using ({PLACE}) where end_month = make_date(year, 12, 1) and period = year::varchar "
    "and age = 0 and completeness = 1",
)
DISAGREEMENTS = (
    f"select {PLACE}, period from life_expectancy where age = 0 group by all "
    "having count_if(is_preferred) != 1 or not bool_or(is_preferred and is_corrected)",
    "from area_comparisons where verdict = if(ex > parent_ex, 'lower', 'higher') "
    "or abs(difference - ex + parent_ex) > 1e-9 or (is_preferred and verdict is null)",
    "from life_expectancy_changes where abs(change - to_ex + from_ex) > 1e-9",
    "from life_expectancy_gaps where abs(gap - to_ex + from_ex) > 1e-9",
    "from rankings where is_preferred and area_type != 'custom' qualify rank != rank() over ("
    "partition by area_type, period, sex, population_group, age, rank_scope, scope_area_code, "
    "is_synthetic order by round(ex, 10) desc)",
    f"from inequality where last_ex not in (select ex from {QUOTED})",
)


def assert_one_figure(marts):
    """For a build whose areas all lie in the nation, under standard disclosure."""
    for query in FIGURES:
        others = marts.sql(
            f"from ({query}) as given (table_id, age, figure) left join {QUOTED} "
            "using (table_id, age) where abs(figure - ex) < 1e-9 is not true"
        )
        assert others.limit(3).fetchall() == [], query
    for query in DISAGREEMENTS:
        assert marts.sql(query).limit(3).fetchall() == [], query


def assert_summaries_agree(marts, workbooks):
    """Every Table A of an export holds the figures to quote, and no others."""
    rows = marts.sql(
        "select period, area_code, sex, ex from life_expectancy "
        "where is_preferred and age = 0 and population_group = 'all'"
    ).fetchall()
    quoted = {(period, code, sex): ex for period, code, sex, ex in rows}
    found = [
        (float(row[f"{sex}_ex"]), quoted[path.parent.name, row["area_code"], sex])
        for path in workbooks.rglob("TableA*.csv")
        for row in csv_rows(path)
        for sex in ("total", "male", "female")
        if row[f"{sex}_ex"]
    ]
    assert found
    assert [shown for shown, _ in found] == pytest.approx([ex for _, ex in found], abs=1e-6)
