-- Every year and age group of a timeline up to its last month. A population that is not given is
-- projected by cohort. `usual_deaths`, from the years before, splits wide age groups.
with counts as (
    select * from {{ ref('int_timeline_counts') }}
),

known_years as (
    select timeline_id, year, year as last_year from {{ ref('int_monthly_releases') }}  -- noqa: LT09
    union
    select timeline_id, year, null from counts  -- noqa: AL03, LT09
),

years as (
    select
        timeline_id,
        unnest(generate_series(min(year), max(last_year)))::integer as year
    from known_years
    group by timeline_id
),

grid as (
    select
        timeline_id,
        years.year,
        unnest(list_prepend(-1, timelines.ages)) as age,
        unnest([200] || timelines.ages[2:] || [200]) as age_end
    from years
    inner join {{ ref('int_timelines') }} as timelines using (timeline_id)
),

cells as (
    select * from grid
    left join counts using (timeline_id, year, age)
),

-- A population that the yearly tables projected is on a basis of its own, and tells nothing of migration.
based as (
    select * replace (if(vintage < year, year + 1000, vintage) as vintage) from cells
),

{{ projected_populations('projected', 'based', 'timeline_id') }}

select
    cells.* exclude (population, table_factor),
    projected.population,
    greatest(projected.years_projected, cells.year - cells.vintage) as years_projected,
    projected.chained_population,
    projected.links,
    cells.population is not null as has_own_population,
    coalesce(last_value(cells.table_factor ignore nulls) over so_far, 1) as table_factor,
    0.1 + coalesce(
        avg(cells.deaths) over (by_year rows between 3 preceding and 1 preceding),
        last_value(cells.deaths ignore nulls) over so_far,
        first_value(cells.deaths ignore nulls) over (by_year rows between current row and unbounded following)
    ) as usual_deaths
from cells
left join projected
    on
        cells.timeline_id = projected.timeline_id
        and cells.year = projected.year
        and cells.age = projected.age
        and isfinite(projected.population)
window
    by_year as (partition by cells.timeline_id, cells.age order by cells.year),
    so_far as (by_year rows unbounded preceding)
