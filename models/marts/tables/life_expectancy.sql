-- Life expectancy at birth and at 65, with a 95% interval.
with tables as (
    select * from {{ ref('int_published_tables') }}
),

expectancies as (
    select * from {{ ref('int_published_expectancies') }}
)

select
    {{ table_keys('tables') }},
    expectancies.age,
    expectancies.ex,
    expectancies.se_ex,
    {{ interval_95('ex', 'expectancies.ex', 'expectancies.se_ex') }},
    expectancies.expected_error,
    tables.old_age_method,
    tables.reference_year,
    tables.age_groups,
    tables.race_basis,
    tables.population_vintage,
    tables.is_vintage_corrected,
    tables.is_population_stale,
    tables.data_as_of,
    tables.caution,
    tables.is_corrected
from tables
inner join expectancies using (table_id)
