-- The columns of each complete table, 0 to 100+, with the standard errors that follow from the
-- variance of q.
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

variances as (
    select * from {{ ref('int_chiang_variances') }}
),

life_tables as (
    select
        rates.table_id,
        complete_table(
            list(rates.qx order by rates.age),
            list(variances.var_qx order by rates.age) filter (where rates.age < 100),
            infants.separation_factor,
            max(rates.fitted_rate) filter (where rates.age = 100),
            max(variances.open_group_deaths),
            if(series.is_as_published, 0.9, 0.5)
        ) as life_table
    from rates
    inner join series on rates.series_id = series.series_id
    inner join infants on rates.series_id = infants.series_id
    left join variances on rates.table_id = variances.table_id and rates.age = variances.age
    group by rates.table_id, infants.separation_factor, series.is_as_published
),

table_rows as (
    select
        table_id,
        {{ unnest_table('life_table') }}
    from life_tables
)

select
    table_rows.*,
    least(rates.deaths, variances.deaths_behind) as deaths,
    rates.vital_rate
from table_rows
inner join rates using (table_id, age)
inner join variances using (table_id, age)
