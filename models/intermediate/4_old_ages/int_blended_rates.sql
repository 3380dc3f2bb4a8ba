-- The rates before any curve is fitted, by every route that needs no standard table: the vital rate
-- to 65, and at 66-99 the series' own Medicare blend, or else the vital rate times its correction.
with plan as (
    select * from {{ ref('int_table_plan') }}
    where is_graduated and old_age_method != 'brass'
),

vital as (
    select * from {{ ref('int_vital_rates') }}
),

medicare as (
    select * from {{ ref('int_medicare_blend') }}
),

series as (
    select * from {{ ref('int_complete_series') }}
),

corrections as (
    select * from {{ ref('int_corrections') }}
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
        when ages.age > 99 then null
        when plan.old_age_method = 'medicare' and medicare.age is not null then medicare.blended_rate
        when plan.old_age_method = 'vital' then coalesce(vital.vital_rate, held_curves.curve.rates[ages.age - 84])
        else coalesce(
                vital.vital_rate * corrections.single_ratios[ages.age - 65],
                if(ages.age >= 85, series.open_rate, null) * corrections.ratios[ages.age - 65]
            )
    end as blended_rate
from plan
inner join series on plan.series_id = series.series_id
cross join range(121) as ages (age)
left join held_curves on plan.series_id = held_curves.series_id
left join vital on plan.series_id = vital.series_id and ages.age = vital.age
left join medicare on plan.series_id = medicare.series_id and ages.age = medicare.age
left join corrections on plan.series_id = corrections.series_id
