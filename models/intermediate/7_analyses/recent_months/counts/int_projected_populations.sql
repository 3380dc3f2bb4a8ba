-- Every year and age group of a timeline up to its last month. A population that is not given is
-- projected by cohort. `usual_deaths`, from the years before, splits wide age groups.
with timelines as (
    select * from {{ ref('int_timelines') }}
),

counts as (
    select * from {{ ref('int_timeline_counts') }}
),

spans as (
    select
        timeline_id,
        min(year) as first_year,
        max(last_year) as last_year
    from (
        select
            timeline_id,
            min(year) as year,
            max(year) as last_year
        from {{ ref('int_monthly_releases') }}
        group by timeline_id
        union all by name
        select distinct
            timeline_id,
            year
        from counts
    ) as known
    group by timeline_id
),

years as (
    select
        timelines.timeline_id,
        timelines.ages,
        unnest(generate_series(spans.first_year, spans.last_year))::integer as year
    from timelines
    inner join spans on timelines.timeline_id = spans.timeline_id
),

grid as (
    select
        timeline_id,
        year,
        unnest(list_prepend(-1, ages)) as age,
        unnest([200] || ages[2:] || [200]) as age_end
    from years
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
