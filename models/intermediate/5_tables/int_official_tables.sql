-- The official tables in the input. One that gives only q gets its life expectancy from that q,
-- continued past 99 along the Kannisto curve that its own ages 95-99 lie on.
with official as (
    select * from {{ ref('stg_official_tables') }}
),

infant_factors as (
    select avg(separation_factor) as separation_factor from {{ ref('national_infant_factors') }}
    where population_group = 'all'
),

schedules as (
    select
        series_id,
        list(qx order by age) as qx,
        kannisto(list({{ qx_to_rate('qx') }} order by age) filter (where age >= 95), 95, 95) as curve
    from official
    where age < 100
    group by series_id
    having count(*) = 100 and count(ex) < 100
),

life_tables as (
    select
        schedules.series_id,
        complete_table(
            schedules.qx || list_transform(schedules.curve.rates[6:], lambda rate: {{ rate_to_qx('rate') }}),
            list_resize([0.0], 100, 0.0), infant_factors.separation_factor, schedules.curve.rates[6], 1, 0.5
        ) as life_table
    from schedules
    cross join infant_factors
    where schedules.curve.status = 'ok'
),

derived as (
    select
        series_id,
        {{ unnest_table('life_table') }}
    from life_tables
)

select official.* replace (coalesce(official.ex, derived.ex) as ex)
from official
left join derived on official.series_id = derived.series_id and official.age = derived.age
