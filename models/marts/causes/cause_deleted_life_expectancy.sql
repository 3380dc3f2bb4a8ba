-- Life expectancy at birth if one cause's deaths were taken out of every age's death rate.
with tables as (
    select * from {{ ref('int_disclosure_gate') }}
    where is_shown
),

gains as (
    select * from {{ ref('int_years_gained') }}
),

at_birth as (
    select * from {{ ref('life_expectancy') }}
    where age = 0
)

select
    {{ table_keys('tables') }},
    gains.cause_list,
    gains.cause,
    at_birth.ex,
    at_birth.ex + gains.years_gained as ex_without_cause,
    gains.years_gained,
    tables.caution
from tables
inner join gains using (table_id)
inner join at_birth using (table_id)
