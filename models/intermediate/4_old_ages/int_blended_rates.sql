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

open_deaths as (
    select
        series.series_id,
        any_value(series.open_population) as population,
        if(
            list(deaths.age order by deaths.age) = [85, 90, 95, 100],
            list(deaths.deaths order by deaths.age),
            [any_value(series.open_rate * series.open_population)]
        ) as deaths
    from series
    semi join plan on series.series_id = plan.series_id and plan.old_age_method = 'vital'
    left join {{ ref('int_deaths_adjusted') }} as deaths on series.series_id = deaths.series_id and deaths.age >= 85
    where series.open_age = 85
    group by all
),

-- On the vital route, where population stops at 85+: a curve under which the deaths seen at 85+ imply
-- that population.
open_curves as (
    select
        series_id,
        kannisto_held(
            list(vital.vital_rate order by vital.age), any_value(open_deaths.deaths), any_value(open_deaths.population)
        ) as curve
    from vital
    inner join open_deaths using (series_id)
    where vital.age >= 66
    group by series_id
)

select
    plan.table_id,
    plan.series_id,
    ages.age::integer as age,
    vital.deaths,
    vital.population,
    vital.vital_rate,
    medicare.medicare_rate,
    nullif(open_curves.curve.status, 'ok') as open_curve_failure,
    case
        when ages.age <= 65 then vital.vital_rate
        when ages.age > 99 then null
        when plan.old_age_method = 'medicare' and medicare.age is not null then medicare.blended_rate
        when plan.old_age_method = 'vital' then coalesce(vital.vital_rate, open_curves.curve.rates[ages.age - 84])
        else coalesce(
                vital.vital_rate * corrections.single_ratios[ages.age - 65],
                if(ages.age >= 85, series.open_rate, null) * corrections.ratios[ages.age - 65]
            )
    end as blended_rate
from plan
inner join series on plan.series_id = series.series_id
cross join range(121) as ages (age)
left join open_curves on plan.series_id = open_curves.series_id
left join vital on plan.series_id = vital.series_id and ages.age = vital.age
left join medicare on plan.series_id = medicare.series_id and ages.age = medicare.age
left join corrections on plan.series_id = corrections.series_id
