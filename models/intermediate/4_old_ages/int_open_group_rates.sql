-- Rates at 85-99 on the vital route, where population stops at 85+: a curve under which the deaths
-- seen at 85+ imply that population.
with plan as (
    select * from {{ ref('int_table_plan') }}
    where is_graduated and old_age_method = 'vital'
),

series as (
    select * from {{ ref('int_complete_series') }}
),

vital as (
    select * from {{ ref('int_vital_rates') }}
),

deaths as (
    select * from {{ ref('int_deaths_adjusted') }}
),

open_deaths as (
    select
        series.series_id,
        if(
            list(deaths.age order by deaths.age) = [85, 90, 95, 100],
            list(deaths.deaths order by deaths.age),
            [any_value(series.open_rate * series.open_population)]
        ) as deaths
    from series
    semi join plan using (series_id)
    left join deaths on series.series_id = deaths.series_id and deaths.age >= 85
    group by all
)

select
    vital.series_id,
    kannisto_held(
        list(vital.vital_rate order by vital.age), any_value(open_deaths.deaths), any_value(series.open_population)
    ) as curve
from vital
inner join open_deaths on vital.series_id = open_deaths.series_id
inner join series on vital.series_id = series.series_id
where vital.age >= 66 and series.open_age = 85
group by vital.series_id
