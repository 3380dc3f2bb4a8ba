-- How far a complete table's life expectancy may lie from the official one: the band that held
-- nine in ten backtested tables of its route and size.
with plan as (
    select * from {{ ref('int_table_plan') }}
    where old_age_method is not null
),

series as (
    select * from {{ ref('int_series') }}
),

bands as (
    select * from {{ ref('error_bands') }}
),

routes as (
    select
        plan.table_id,
        series.person_years,
        series.year_to - series.year_from + 1 as years,
        case when series.is_population_stale or not plan.is_vintage_corrected then 'vital' else 'calibrated' end as band_route,
        1 as distance
    from plan
    inner join series on plan.series_id = series.series_id
)

select
    routes.table_id,
    bands.age,
    bands.half_width as expected_error
from routes
inner join bands on routes.band_route = bands.old_age_method
qualify row_number() over (partition by routes.table_id, bands.age order by bands.population_from desc) = 1
