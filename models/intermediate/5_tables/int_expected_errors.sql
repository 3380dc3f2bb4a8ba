-- How far a complete table's life expectancy may lie from the official one: the band that held
-- nine in ten backtested state tables of its route and size. Ratios drift like a random walk, so
-- the band grows with the square root of the distance from the reference year.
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

tables as (
    select
        plan.table_id,
        -- A table on a stale population or uncorrected ratios is trusted no more than the vital
        -- route. The routes on Medicare counts, which are not public, take the calibrated band.
        if(series.is_population_stale or not plan.is_vintage_corrected, 'vital', 'calibrated') as band_route,
        if(band_route = 'vital', 1, sqrt(coalesce(plan.reference_distance, 1))) as widening,
        -- Official tables by origin and race are too few to set a band, so they take the widest.
        if(series.population_group = 'all', series.person_years, 0) as population
    from plan
    inner join series on plan.series_id = series.series_id
)

select
    tables.table_id,
    bands.age,
    arg_max(bands.half_width * tables.widening, bands.population_from) as expected_error
from tables
inner join bands on tables.band_route = bands.old_age_method and tables.population >= bands.population_from
group by all
