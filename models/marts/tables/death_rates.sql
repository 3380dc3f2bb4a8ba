-- The rates behind each complete table.
with tables as (
    select * from {{ ref('int_published_tables') }}
),

rates as (
    select * from {{ ref('int_published_rates') }}
)

select
    {{ table_keys('tables') }},
    rates.age,
    rates.vital_rate,
    rates.medicare_rate,
    rates.blended_rate,
    rates.fitted_rate,
    rates.is_low_count
from tables
inner join rates using (table_id)
