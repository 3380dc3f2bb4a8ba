-- How far a table's life expectancy may lie from the one that the official method would give: the band
-- that held nine in ten backtested state tables of its route and size. Ratios drift like a random walk,
-- so the band grows with the square root of the distance from the reference year. Splitting wide age
-- groups and projecting a population add their own errors: see docs/accuracy.md.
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
        -- A table on a repeated population, or on ratios of another vintage, area or group, is trusted no
        -- more than the vital route. Those on Medicare counts, which are not public, take the calibrated band.
        if(
            series.is_population_repeated or plan.is_rough is true or not plan.is_vintage_corrected,
            'vital', 'calibrated'
        ) as band_route,
        if(band_route = 'vital', 1, sqrt(coalesce(plan.reference_distance, 1))) as widening,
        -- Official tables by origin and race are too few to set a band, so they take the widest.
        if(series.population_group = 'all', series.person_years, 0) as population,
        if(series.widest_group > 5, 0.03, 0) as of_wide_groups,
        0.022 * greatest(
            85 - least(series.last_age, if(plan.is_graduated, null, {{ setting('abridged_open_age') }})), 0
        ) as of_open_group,
        0.15 * sqrt(
            greatest(series.year_to - series.population_vintage, series.is_population_stale::integer)
            / (series.year_to - series.year_from + 1)
        ) as of_projection
    from plan
    inner join series on plan.series_id = series.series_id
)

select
    tables.table_id,
    bands.age,
    sqrt(
        pow(arg_max(bands.half_width, bands.population_from) * tables.widening, 2)
        + pow(tables.of_wide_groups, 2) + pow(tables.of_open_group, 2) + pow(tables.of_projection, 2)
    ) as expected_error
from tables
inner join bands on tables.band_route = bands.old_age_method and tables.population >= bands.population_from
group by tables.table_id, bands.age, tables.widening, tables.of_wide_groups, tables.of_open_group, tables.of_projection
