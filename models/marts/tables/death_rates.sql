-- The rates behind the complete tables that are shown. A low-count age loses its vital rate, and
-- the blended rate from which that could be worked out.
with tables as (
    select * from {{ ref('int_disclosure_gate') }}
    where is_shown
),

rates as (
    select * from {{ ref('int_death_rates') }}
),

low_counts as (
    select * from {{ ref('int_low_counts') }}
)

select
    {{ table_keys('tables') }},
    rates.age::integer as age,
    if(low_counts.age is null, rates.vital_rate, null) as vital_rate,
    rates.medicare_rate,
    if(low_counts.age is null, rates.blended_rate, null) as blended_rate,
    rates.fitted_rate,
    low_counts.age is not null as is_low_count
from rates
inner join tables on rates.table_id = tables.table_id
left join low_counts on rates.table_id = low_counts.table_id and rates.age = low_counts.age
