-- Rates and probabilities of dying at 0-120, by every route but Brass: vital rates to 65, the
-- route's rates at 66-99, and a Kannisto curve in place of the oldest of them and on to 120.
with plan as (
    select * from {{ ref('int_table_plan') }}
    where old_age_method != 'brass'
),

series as (
    select * from {{ ref('int_complete_series') }}
),

vital as (
    select * from {{ ref('int_vital_rates') }}
),

medicare as (
    select * from {{ ref('int_medicare_rates') }}
),

carried as (
    select * from {{ ref('int_carried_rates') }}
),

infants as (
    select * from {{ ref('int_infant_mortality') }}
),

deaths as (
    select * from {{ ref('int_deaths_adjusted') }}
),

-- The vital route, where population stops at 85+, holds a curve to the deaths observed there.
open_deaths as (
    select
        deaths.series_id,
        if(
            list(deaths.age order by deaths.age) = [85, 90, 95, 100],
            list(deaths.deaths order by deaths.age),
            [sum(deaths.deaths)]
        ) as deaths
    from deaths
    inner join plan on deaths.series_id = plan.series_id
    where deaths.age >= 85 and plan.old_age_method = 'vital'
    group by all
),

held_curves as (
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
),

blended as (
    select
        plan.table_id,
        plan.series_id,
        ages.age::integer as age,
        if(ages.age = 0, infants.deaths, vital.deaths) as deaths,
        vital.population,
        vital.vital_rate,
        medicare.medicare_rate,
        infants.qx as infant_qx,
        nullif(held_curves.curve.status, 'ok') as held_failure,
        case
            when ages.age <= 65 then vital.vital_rate
            when plan.old_age_method = 'medicare' then medicare.blended_rate
            when plan.old_age_method != 'vital' then carried.blended_rate
            when ages.age < 100 then coalesce(vital.vital_rate, held_curves.curve.rates[ages.age - 84])
        end as blended_rate
    from plan
    cross join range(121) as ages (age)
    inner join infants on plan.series_id = infants.series_id
    left join held_curves on plan.series_id = held_curves.series_id
    left join vital on plan.series_id = vital.series_id and ages.age = vital.age
    left join medicare on plan.series_id = medicare.series_id and ages.age = medicare.age
    left join carried on plan.series_id = carried.series_id and ages.age = carried.age
),

curves as (
    select
        table_id,
        {{ setting('kannisto_start_age') }} as start_age,
        kannisto(list(blended_rate order by age), 66, {{ setting('kannisto_start_age') }}) as curve
    from blended
    where age between 66 and 99
    group by table_id
)

select
    blended.* exclude (infant_qx, held_failure),
    coalesce(blended.held_failure, curves.curve.status) as status,
    case when blended.age >= curves.start_age then curves.curve.rates[blended.age - 65] end as fitted_rate,
    if(blended.age = 0, blended.infant_qx, {{ rate_to_qx('coalesce(fitted_rate, blended.blended_rate)') }}) as qx
from blended
inner join curves on blended.table_id = curves.table_id
