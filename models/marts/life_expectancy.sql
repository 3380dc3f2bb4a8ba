-- Life expectancy at birth and at 65, with a 95% interval. Where 65 starts the open age group,
-- the value and its standard error give that group's deaths back, so a protected one is left out.
with tables as (
    select * from {{ ref('int_published_tables') }}
),

table_rows as (
    select * from {{ ref('int_table_rows') }}
    where age in (0, 65)
),

low_counts as (
    select * from {{ ref('int_low_counts') }}
),

expected_errors as (
    select * from {{ ref('int_expected_errors') }}
)

select
    {{ table_keys('tables') }},
    table_rows.age::integer as age,
    table_rows.ex,
    table_rows.se_ex,
    table_rows.ex - {{ z_95() }} * table_rows.se_ex as ex_lower,
    table_rows.ex + {{ z_95() }} * table_rows.se_ex as ex_upper,
    expected_errors.expected_error::double as expected_error,
    tables.old_age_method,
    tables.reference_year::integer as reference_year,
    tables.age_groups,
    tables.race_basis,
    tables.population_vintage::integer as population_vintage,
    tables.is_vintage_corrected,
    tables.is_population_stale,
    tables.data_as_of,
    tables.caution
from tables
inner join table_rows on tables.table_id = table_rows.table_id
left join expected_errors on table_rows.table_id = expected_errors.table_id and table_rows.age = expected_errors.age
left join low_counts on table_rows.table_id = low_counts.table_id and table_rows.age = low_counts.age
where table_rows.age_width is not null or (low_counts.age is null and not tables.is_restricted)
