"""Replay past years and exports as they stood, and score their nowcasts and expected deaths."""

import datetime
from collections.abc import Container

import pandas as pd
from duckdb import DuckDBPyConnection

from lifetab import scratch
from lifetab.commands import month_seeds
from lifetab.engine import settings

CUTOFFS = (3, 6, 9)

# A replay cuts these back to what was known, and runs the models that follow them.
CUT = ("int_monthly_releases", "int_timeline_years", "int_timeline_counts")
KEPT = ("int_timelines", "int_corrections", "stg_files")

# A year whose own table is provisional, or repeats an older population, is judged by its December.
FINALS = """
    create or replace table finals as
    select timeline_id, year, coalesce(tables.ex, december.ex) as final_ex
    from (
        select timeline_id, year, ex from int_timeline_years
        where as_of = date '9999-12-31' and ex is not null and (timeline_id, year) not in (
            select (timeline_id, year) from int_projected_populations where years_projected > 0
        )
    ) as tables
    full join (
        select timeline_id, year, ex from int_recent_tables
        where kind = 'rolling' and month = 12 and late_share < 0.002
    ) as december using (timeline_id, year)
"""

YEARS = """
    select distinct year from int_usable_months
    where month = 12 and skip_code is null and completeness > 0.998
    order by year
"""

# Each export, with the first year that it gives provisionally and its unfinished one.
EXPORTS = """
    select as_of, min(year), max(year) from int_monthly_releases
    where as_of < date '9999-12-30'
    group by as_of
    having max(year) in (select year from finals)
    order by as_of
"""

NOWCASTS = """
    select
        area_type, area_name, sex, population_group, recent.year, recent.month as through_month,
        recent.ex - finals.final_ex as error,
        abs(error) <= 1.96 * recent.se_ex as is_covered,
        before.final_ex - finals.final_ex as repeat_error
    from int_recent_tables as recent
    inner join int_timelines using (timeline_id)
    inner join finals using (timeline_id, year)
    left join finals as before
        on recent.timeline_id = before.timeline_id and recent.year = before.year + 1
    where kind = 'nowcast' and recent.year = ?
"""

EXCESS = """
    select
        area_type, area_name, sex, population_group, year, month, age_band,
        100 * (expected / observed - 1) as error,
        observed between expected_lower and expected_upper as is_covered
    from excess_deaths
    where year = ? and observed > 0 and (month is not null or through_month = 12)
"""


def baseline_year(variables: settings.Settings) -> int:
    return int(str(settings.resolve(variables)["baseline_year"]))


class Replay:
    """The monthly models, run again on less of the loaded input. It leaves them cut back."""

    def __init__(self, connection: DuckDBPyConnection, variables: settings.Settings) -> None:
        self._connection = connection
        self._variables = variables
        self._baseline_year = baseline_year(variables)
        self._given = {*CUT, *KEPT, "int_disclosure_gate"}
        scratch.complete(connection, ["int_recent_tables", "int_disclosure_gate"])
        connection.execute(FINALS)
        self.years = [year for (year,) in connection.execute(YEARS).fetchall()]
        self.exports = connection.execute(EXPORTS).fetchall()
        for name in (*CUT, "int_monthly_age_groups", "seasonal_factors"):
            connection.execute(f"create or replace table whole_{name} as from {name}")

    def of_year(self, year: int) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Errors of the nowcasts from a year's first months, and of its expected deaths."""
        self._cut(year, year)
        self._run("excess_deaths", done="int_seasons")
        excess = self._connection.execute(EXCESS, [year]).df()
        nowcasts = []
        for month in CUTOFFS:
            self._cut(year, year, month=month, keeps_seasons=True)
            nowcasts += self._nowcasts(year)
        return pd.concat(nowcasts), excess

    def of_export(self, as_of: datetime.date, first_year: int, year: int) -> pd.DataFrame:
        """Errors of the nowcasts from one export, and from those before it."""
        self._cut(first_year, year, as_of=as_of)
        return pd.concat(self._nowcasts(year)).assign(export=as_of)

    def _cut(
        self,
        first_year: int,
        year: int,
        month: int = 12,
        as_of: datetime.date = datetime.date.max,
        keeps_seasons: bool = False,
    ) -> None:
        """Forget the yearly deaths from `first_year` on, and every later month and release."""
        run = self._connection.execute
        last = min(first_year - 1, self._baseline_year)
        baseline = {"excess_baseline": [last - 4, last], "disclosure": "standard"}
        scratch.configure(self._connection, {**self._variables, **baseline})
        run(
            "create or replace table int_timeline_years as from whole_int_timeline_years "
            f"where year < {first_year}"
        )
        run(
            "create or replace table int_timeline_counts as "
            f"select * replace (if(year < {first_year}, deaths, null) as deaths, "
            f"if(year < {first_year}, table_factor, null) as table_factor) "
            f"from whole_int_timeline_counts where year between {last - 7} and {year}"
        )
        run(
            "create or replace table int_monthly_releases as from whole_int_monthly_releases "
            f"where year >= {first_year} and (year, month) <= ({year}, {month}) and as_of <= ?",
            [as_of],
        )
        # No month is estimated from a later year's deaths, so the earlier ones stand.
        self._run("int_monthly_age_groups")
        run(
            "insert into int_monthly_age_groups from whole_int_monthly_age_groups "
            f"where year < {first_year} and (year between {last - 4} and {last} "
            f"or year = {first_year - 1}) and (as_of <= ? or as_of >= date '9999-12-30')",
            [as_of],
        )
        self._run("int_seasons", done="int_monthly_age_groups")
        if not keeps_seasons:
            self._measure_seasons()

    def _measure_seasons(self) -> None:
        """The shipped seasons know later years, so the nation's of the baseline replace them."""
        seasons = month_seeds.seasons(self._connection)
        source = "whole_seasonal_factors" if seasons is None else "seasons"
        self._connection.execute(f"create or replace table seasonal_factors as from {source}")
        scratch.run_model(self._connection, "int_seasons")

    def _nowcasts(self, year: int) -> list[pd.DataFrame]:
        """With the year's population as it was given, and then without it."""
        frames = []
        for population in ("given", "projected"):
            if population == "projected":
                self._connection.execute(f"delete from int_timeline_counts where year = {year}")
                scratch.run_model(self._connection, "int_projected_populations")
            self._run("int_recent_tables", done="int_seasons")
            frame = self._connection.execute(NOWCASTS, [year]).df()
            frames.append(frame.assign(population=population))
        return frames

    def _run(self, model: str, done: str | None = None) -> None:
        built = scratch.build_order(done, self._given) if done else []
        scratch.run(self._connection, model, given={*self._given, *built})


def errors(
    connection: DuckDBPyConnection, variables: settings.Settings, years: Container[int]
) -> dict[str, pd.DataFrame]:
    """The errors of `nowcasts` from past years, from `exports`, and of `excess` deaths."""
    replay = Replay(connection, variables)
    past = [replay.of_year(year) for year in replay.years[1:] if year in years]
    frames = {
        "nowcasts": [nowcasts for nowcasts, _ in past],
        "exports": [replay.of_export(*export) for export in replay.exports if export[2] in years],
        "excess": [excess for _, excess in past],
    }
    return {
        name: pd.concat(found, ignore_index=True)
        for name, some in frames.items()
        if (found := [frame for frame in some if len(frame)])
    }


def summary(name: str, table: pd.DataFrame, baseline_year: int) -> pd.DataFrame:
    """Bias, mean error and coverage. The years after the baseline year are each shown apart."""
    ordinary = table["year"][table["year"] <= baseline_year]
    span = "-".join(dict.fromkeys(map(str, (ordinary.min(), ordinary.max()))))
    rows = table.assign(
        years=table["year"].astype(str).mask(table["year"] <= baseline_year, span),
        areas=table["area_type"],
        size=table["error"].abs(),
    )
    columns = {
        "cases": ("error", "size"),
        "bias": ("error", "mean"),
        "mean_error": ("size", "mean"),
        "coverage": ("is_covered", "mean"),
    }
    if name == "excess":
        rows = rows[rows["age_band"] == "all"]
        rows = rows.assign(by=rows["month"].isna().map({True: "year", False: "month"}))
        return rows.groupby(["by", "areas", "years"]).agg(**columns).reset_index()
    rows["repeat_error"] = rows["repeat_error"].abs()
    columns["repeating_last_year"] = ("repeat_error", "mean")
    if name == "exports":
        columns["months"] = ("through_month", "max")
        keys = ["export", "years"]
    else:
        keys = ["years", "through_month"]
    return rows.groupby(["population", "areas", *keys]).agg(**columns).reset_index()
