-- The sums by which a reader could subtract one table from another: those that the build makes,
-- and population groups, smaller areas or years that hold nearly all the deaths of their whole.
-- Only strict disclosure needs them.
with series as (
    select * from {{ ref('int_series') }}
    where {{ is_strict() }}
),

memberships as (
    select * from {{ ref('int_memberships') }}
    where {{ is_strict() }}
),

parts as (
    select
        'groups' as step,
        {{ series_id(population_group="'all'") }} as series_id,
        series.series_id as member_series_id,
        series.deaths
    from series
    where series.population_group != 'all'
    union all
    select
        'parent of ' || series.area_type as step,
        {{ series_id(area_key='parent_area_key') }} as series_id,
        series.series_id as member_series_id,
        series.deaths
    from series
    where series.parent_area_key is not null
    union all
    select
        'years' as step,
        pooled.series_id,
        years.series_id as member_series_id,
        years.deaths
    from series as pooled
    inner join series as years using (area_key, sex, population_group)
    where
        pooled.year_from < pooled.year_to
        and years.year_from = years.year_to
        and years.year_to between pooled.year_from and pooled.year_to
),

near_sums as (
    select parts.* exclude (deaths)
    from parts
    inner join series as wholes on parts.series_id = wholes.series_id
    qualify sum(parts.deaths) over (partition by parts.step, parts.series_id) >= 0.9 * wholes.deaths
),

sums as (
    select * from near_sums
    union all
    select
        step,
        series_id,
        member_series_id
    from memberships
    semi join series using (series_id)
)

select
    dense_rank() over (order by series_id, step) as sum_id,
    series_id,
    member_series_id
from sums
