"""`lifetab pack`: write the agencies' yearly counts in the plain layout, to ship with lifetab."""

import argparse
import gzip
from pathlib import Path

import pandas as pd

from lifetab import scratch
from lifetab.database import fetch
from lifetab.errors import LifetabError
from lifetab.export.files import write_file
from lifetab.seeds import read_seed

AGENCIES = {"CDC WONDER": "CDC WONDER", "Census estimates": "U.S. Census Bureau"}
TABLES = {
    "deaths": "deaths",
    "causes": "cause_deaths",
    "population": "population",
    "births": "births",
}

# A count that several files give is written once, within the narrowest bounds. Some national
# exports show 1-9 deaths, which WONDER's terms ask not to publish.
_ROWS = """
with counts as (
    select year_from, year_to, area_key, sex, population_group, race_basis, vintage, universe,
        is_provisional, data_as_of, {cause} as cause, age, age_end,
        '{measure}' = 'deaths' and max(lower) >= 1 and min(upper) <= 9 as is_small,
        if(is_small, 1, max(lower))::bigint as least, if(is_small, 9, min(upper))::bigint as most
    from raw.{table} {causes}
    where upper is not null and not is_partial and len(area_key) = 2
        and concat_ws('_', year_to, area_key, sex, population_group) not in (from unusable)
    group by all
)
select
    concat(nullif(year_from, year_to) || '-', year_to) as year,
    if(area_key = '00', 'US', area_key) as area,
    sex, population_group, race_basis, vintage, nullif(universe, 'resident') as universe,
    is_provisional, data_as_of::varchar as data_as_of, cause,
    case
        when '{measure}' = 'births' then null when age < 0 then if(age_end = 0, 'unknown', 'all')
        when age_end = 200 then age || '+' else concat(age, '-' || nullif(age_end - 1, age))
    end as age,
    if(least = most, least::varchar, 'Suppressed') as {measure},
    if(least < most and (least, most) != (1, 9), least::varchar, null) as at_least,
    if(at_least is null, null, most::varchar) as at_most,
    'true' as is_public, 'true' as is_shipped
from counts order by year_to, year_from, area_key, sex, population_group, race_basis, vintage,
    counts.universe, is_provisional, counts.data_as_of, cause, counts.age, age_end
"""
_README = """# Public counts

Deaths, population and births from CDC's National Center for Health Statistics, through CDC WONDER,
and the U.S. Census Bureau. They are works of the U.S. government, and neither agency endorses
lifetab. `lifetab pack` wrote them in the plain layout from the files below, and every count of 1-9
deaths is suppressed. WONDER's terms allow their use for statistical reporting and analysis
only, and no attempt to identify a person.

| File | From | Exported | Holds |
| --- | --- | --- | --- |
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", type=Path, help="folder of WONDER exports and Census files")
    parser.add_argument("--into", type=Path, required=True, help="folder to write the files to")


def run(args: argparse.Namespace) -> int:
    with scratch.load(args.input) as connection:
        files = fetch(connection, "from raw.files order by path")
        for file in files:
            if file["format"] not in AGENCIES:
                raise LifetabError(f"{file['path']} is not from WONDER or the Census. Remove it.")
        # A group with no population at 85+ would only be reported as missing, in every build.
        scratch.complete(connection, "int_series")
        connection.execute(
            "create table unusable as "
            "select series_id from int_series where skip_code = 'no_oldest_population'"
        )
        labels = pd.DataFrame(read_seed("causes")).query("cause_list == 'rankable'")
        connection.register("labels", labels)
        for name, table in TABLES.items():
            is_causes = name == "causes"
            sql = _ROWS.format(
                table=table,
                measure="deaths" if is_causes else name,
                cause="format('#{} ({})', cause, icd10)" if is_causes else "null",
                causes="inner join labels using (cause_list, cause)" * is_causes,
            )
            rows = connection.execute(sql).df().dropna(axis=1, how="all")
            text = rows.to_csv(index=False, lineterminator="\n", float_format="%d")
            write_file(args.into / f"{name}.csv.gz", gzip.compress(text.encode(), mtime=0))
            print(f"{args.into / name}.csv.gz: {len(rows):,} rows")
    sources = "".join(
        f"| {file['path']} | {AGENCIES[file['format']]} | {file['exported_on'] or ''} "
        f"| {file['description']} |\n"
        for file in files
    )
    write_file(args.into / "README.md", (_README + sources).encode())
    return 0
