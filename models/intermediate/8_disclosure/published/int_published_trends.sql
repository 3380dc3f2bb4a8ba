-- The life expectancies of each trend. One with a restricted table is not regrouped: a second
-- figure from the same counts would say more of them.
with tables as (
    select * from {{ ref('int_trend_tables') }}
),

restricted as (
    select tables.trend_id from tables
    inner join {{ ref('int_disclosure_gate') }} as gate on tables.table_id = gate.table_id
    where gate.is_restricted
),

regrouped as (
    select * from {{ ref('int_regrouped_expectancies') }}
    anti join restricted using (trend_id)
),

expectancies as (
    select * from {{ ref('int_published_expectancies') }}
    anti join regrouped using (table_id)
    union all by name
    select * exclude (trend_id) from regrouped
)

select
    tables.* exclude (series_id) replace (coalesce(expectancies.age_groups, tables.age_groups) as age_groups),
    coalesce(expectancies.is_regrouped, false) as is_regrouped,
    expectancies.age,
    expectancies.ex,
    expectancies.se_ex,
    expectancies.expected_error
from tables
inner join expectancies on tables.table_id = expectancies.table_id
