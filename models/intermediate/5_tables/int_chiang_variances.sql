-- Chiang's variance of q, from the deaths that it rests on: the graduated ones up to 65, and from
-- 66 those of a cohort that is followed from the population at 65. Imputed deaths add their own
-- variance.
with rates as (
    select * from {{ ref('int_death_rates') }}
    where status = 'ok'
),

series as (
    select * from {{ ref('int_complete_series') }}
),

imputed as (
    select
        series_id,
        unnest(range(age, least(age_end, 101))) as age,
        {{ certainty('deaths', 'variance') }} as certainty
    from {{ ref('int_age_groups') }}
    where variance > 0 and series_id in (select rates.series_id from rates)
),

cohorts as (
    select
        rates.table_id,
        cohort_deaths(
            list(rates.qx order by rates.age),
            max(rates.population) filter (where rates.age = 65),
            max(rates.deaths) filter (where rates.age = 65),
            series.is_as_published
        ) as deaths
    from rates
    inner join series on rates.series_id = series.series_id
    group by rates.table_id, series.is_as_published
)

select
    rates.table_id,
    rates.age,
    if(rates.age <= 65, rates.deaths, cohorts.deaths[rates.age - 65]) as deaths_behind,
    cohorts.deaths[-1] as open_group_deaths,
    coalesce(rates.brass_variance, qx_variance(rates.qx, deaths_behind)) / coalesce(imputed.certainty, 1) as var_qx
from rates
inner join cohorts on rates.table_id = cohorts.table_id
left join imputed on rates.series_id = imputed.series_id and rates.age = imputed.age
where rates.age <= 100
