"""The tables of schema `raw`: all that the readers hand to dbt.

Ages are half-open integer intervals [age, age_end). An open group ends at OPEN_END, and age not
stated is [-1, 0), so that "all ages" is the one interval that holds every other.
"""

from duckdb import DuckDBPyConnection

OPEN_END = 200
AGE_NOT_STATED = (-1, 0)
ALL_AGES = (-1, OPEN_END)

_OBSERVATION = """
    file_id integer, line integer, measure varchar, year_from integer, year_to integer,
    area_key varchar, sex varchar default 'total', population_group varchar default 'all',
    race_basis varchar, age integer default -1, age_end integer default 200, vintage integer,
    universe varchar default 'resident', is_provisional boolean default false,
    is_partial boolean default false, data_as_of date, status varchar default 'exact',
    value double, lower double, upper double
"""

RAW_TABLES = {
    "deaths": _OBSERVATION + ", is_of_months boolean default false, cell_key bigint",
    "population": _OBSERVATION,
    "births": _OBSERVATION,
    "medicare": _OBSERVATION,
    "cause_deaths": _OBSERVATION + ", cause_list varchar, cause varchar, cell_key bigint",
    "monthly_deaths": _OBSERVATION + ", month integer, cause_list varchar, cause varchar",
    "official_tables": """
        file_id integer, line integer, year integer, area_key varchar, sex varchar,
        population_group varchar, age integer, qx double, ex double, se_qx double, se_ex double
    """,
    "prevalence": """
        file_id integer, line integer, year_from integer, year_to integer, area_key varchar,
        sex varchar, population_group varchar default 'all', age integer, age_end integer,
        prevalence double, sample_size double, people double, people_margin double,
        unhealthy double, unhealthy_margin double
    """,
    "areas": """
        area_key varchar, area_code varchar, area_name varchar, area_type varchar,
        parent_area_key varchar
    """,
    "regions": "region_key varchar, area_key varchar, grouping varchar, grouping_order integer",
    "attributes": """
        file_id integer, line integer, area_key varchar, attribute varchar, value double
    """,
    "classification_ratios": """
        file_id integer, line integer, population_group varchar, sex varchar, age integer,
        age_end integer, ratio double
    """,
    "scenarios": """
        file_id integer, place varchar, scenario varchar, cause varchar, reduction double,
        age integer, age_end integer
    """,
    "files": """
        file_id integer, path varchar, sha256 varchar, format varchar, row_count bigint,
        description varchar, is_synthetic boolean, is_public boolean, exported_on date
    """,
    "record_accounts": "file_id integer, outcome varchar, records bigint",
    "notices": "file_id integer, kind varchar, message varchar",
    "secret": "secret varchar",
}

TABLE_OF_MEASURE = {
    "deaths": "deaths",
    "population": "population",
    "births": "births",
    "separation_factor": "births",
    "linked_births": "births",
    "linked_infant_deaths": "births",
    "medicare_deaths": "medicare",
    "medicare_population": "medicare",
}


def create_raw_tables(connection: DuckDBPyConnection) -> None:
    """Replace every raw table with an empty one."""
    connection.execute("create schema if not exists raw")
    for name, columns in RAW_TABLES.items():
        connection.execute(f"create or replace table raw.{name} ({columns})")
