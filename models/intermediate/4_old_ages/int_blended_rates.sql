-- The rates before any curve is fitted, by every route that needs no standard table: the vital rate
-- to 65, and the route's own at 66-99.
with plan as (
    select * from {{ ref('int_table_plan') }}
    where old_age_method != 'brass'
),

vital as (
    select * from {{ ref('int_vital_rates') }}
),

medicare as (
    select * from {{ ref('int_medicare_blend') }}
),

carried as (
    select * from {{ ref('int_carried_rates') }}
),

held_curves as (
    select * from {{ ref('int_open_group_rates') }}
)

select
    plan.table_id,
    plan.series_id,
    ages.age::integer as age,
    vital.deaths,
    vital.population,
    vital.vital_rate,
    medicare.medicare_rate,
    nullif(held_curves.curve.status, 'ok') as held_failure,
    case
        when ages.age <= 65 then vital.vital_rate
        when plan.old_age_method = 'medicare' then medicare.blended_rate
        when plan.old_age_method != 'vital' then carried.blended_rate
        when ages.age < 100 then coalesce(vital.vital_rate, held_curves.curve.rates[ages.age - 84])
    end as blended_rate
from plan
cross join range(121) as ages (age)
left join held_curves on plan.series_id = held_curves.series_id
left join vital on plan.series_id = vital.series_id and ages.age = vital.age
left join medicare on plan.series_id = medicare.series_id and ages.age = medicare.age
left join carried on plan.series_id = carried.series_id and ages.age = carried.age
