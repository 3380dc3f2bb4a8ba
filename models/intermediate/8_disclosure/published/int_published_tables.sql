-- What may be said of every planned table, built or not. No count is among it.
with tables as (
    select * from {{ ref('int_built_tables') }}
    union all by name
    select * from {{ ref('int_tables') }}
    where not is_built
),

gate as (
    select * from {{ ref('int_disclosure_gate') }}
)

select
    {{ table_keys('tables') }},
    tables.is_built,
    tables.reason,
    tables.is_corrected,
    tables.old_age_method,
    tables.reference_year::integer as reference_year,
    tables.age_groups,
    tables.race_basis,
    tables.population_vintage::integer as population_vintage,
    tables.is_vintage_corrected,
    tables.is_population_stale,
    tables.data_as_of,
    tables.caution,
    coalesce(gate.is_restricted, false) as is_restricted
from tables
left join gate on tables.table_id = gate.table_id
