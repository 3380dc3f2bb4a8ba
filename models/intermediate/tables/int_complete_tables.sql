-- Complete life tables, 0 to 100+, with Chiang's variances. A q rests on its graduated deaths up
-- to 65, and from 66 on those of a cohort that is followed from the population at 65.
-- Imputed deaths add their own variance.
with rates as (
    select * from {{ ref('int_death_rates') }}
    where status = 'ok'
),

series as (
    select * from {{ ref('int_complete_series') }}
),

infants as (
    select * from {{ ref('int_infant_mortality') }}
),

imputed as (
    select
        series_id,
        unnest(range(age, least(age_end, 101))) as age,
        {{ certainty('deaths', 'variance') }} as certainty
    from {{ ref('int_age_groups') }}
    where variance > 0 and series_id in (select rates.series_id from rates)
),

schedules as (
    select
        rates.table_id,
        series.is_as_published,
        infants.separation_factor,
        list(rates.qx order by rates.age) as qx,
        max(rates.population) filter (where rates.age = 65) as population_65,
        max(rates.deaths) filter (where rates.age = 65) as deaths_65,
        max(rates.fitted_rate) filter (where rates.age = 100) as open_rate
    from rates
    inner join series on rates.series_id = series.series_id
    inner join infants on rates.series_id = infants.series_id
    group by all
),

cohorts as (
    select
        *,
        cohort_deaths(qx, population_65, deaths_65, is_as_published) as deaths
    from schedules
),

supports as (
    select
        rates.table_id,
        rates.age,
        rates.vital_rate,
        rates.deaths as graduated_deaths,
        if(rates.age <= 65, rates.deaths, cohorts.deaths[rates.age - 65]) as deaths_behind,
        coalesce(rates.brass_variance, qx_variance(rates.qx, deaths_behind)) / coalesce(imputed.certainty, 1) as var_qx
    from rates
    inner join cohorts on rates.table_id = cohorts.table_id
    left join imputed on rates.series_id = imputed.series_id and rates.age = imputed.age
    where rates.age <= 100
),

variances as (
    select
        table_id,
        list(var_qx order by age) as var_qx
    from supports
    where age < 100
    group by table_id
),

life_tables as (
    select
        cohorts.table_id,
        complete_table(
            cohorts.qx, variances.var_qx, cohorts.separation_factor, cohorts.open_rate, cohorts.deaths[-1],
            if(cohorts.is_as_published, 0.9, 0.5)
        ) as life_table
    from cohorts
    inner join variances on cohorts.table_id = variances.table_id
),

table_rows as (
    select
        table_id,
        {{ unnest_table('life_table') }}
    from life_tables
)

select
    table_rows.*,
    least(supports.graduated_deaths, supports.deaths_behind) as deaths,
    supports.vital_rate
from table_rows
inner join supports on table_rows.table_id = supports.table_id and table_rows.age = supports.age
