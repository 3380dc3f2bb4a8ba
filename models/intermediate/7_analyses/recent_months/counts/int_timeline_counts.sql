-- Yearly deaths and population on a timeline's age groups, and deaths at all ages as age -1. A wider
-- group is split like the standard schedule. A population that repeats an older year's is that year's.
with timelines as (
    select * from {{ ref('int_timelines') }}
),

withheld as (
    select * from {{ ref('int_timeline_years') }}
    where is_withheld
),

keys as (
    select
        keys.series_id,
        keys.year_to as year,
        timelines.timeline_id,
        timelines.sex
    from {{ ref('int_series_keys') }} as keys
    inner join timelines on {{ timeline_id('keys') }} = timelines.timeline_id
    anti join withheld on keys.series_id = withheld.series_id
    where keys.year_from = keys.year_to
),

counts as (
    select * from {{ ref('int_counts') }}
    inner join keys using (series_id)
    where measure in ('deaths', 'population')
),

adjusted as (
    select * from {{ ref('int_deaths_adjusted') }}
),

grid as (
    select
        timeline_id,
        sex,
        unnest(ages) as age,
        unnest(list_append(ages[2:], 200)) as age_end
    from timelines
),

cells as (
    select * from counts
    where age >= 0
),

{{ standard_ages('standard') }},

{{ with_standard('standard_grid', 'grid', 'standard') }},

{{ with_standard('standard_cells', 'cells', 'standard') }},

pieces as (
    select
        cells.timeline_id,
        cells.measure,
        if(cells.is_stale, cells.vintage, cells.year) as year,
        cells.year as given_year,
        cells.vintage,
        grid.age,
        grid.age_end,
        least(cells.age_end, grid.age_end) - greatest(cells.age, grid.age) as years_covered,
        case
            when cells.age >= grid.age and cells.age_end <= grid.age_end then 1
            when cells.measure = 'deaths'
                then
                    (least(cells.alive_from, grid.alive_from) - greatest(cells.alive_to, grid.alive_to))
                    / (cells.alive_from - cells.alive_to)
            else
                (least(cells.years_from, grid.years_from) - greatest(cells.years_to, grid.years_to))
                / (cells.years_from - cells.years_to)
        end as share,
        cells.value,
        adjusted.deaths as adjusted
    from standard_cells as cells
    inner join standard_grid as grid
        on cells.timeline_id = grid.timeline_id and cells.age < grid.age_end and cells.age_end > grid.age
    left join adjusted on cells.series_id = adjusted.series_id and cells.age = adjusted.age
),

regridded as (
    select
        timeline_id,
        measure,
        year,
        age,
        sum(share * value) as total,
        sum(share * adjusted) as adjusted,
        max(vintage) as vintage
    from pieces
    group by timeline_id, measure, year, given_year, age, age_end
    having sum(years_covered) = age_end - age
    qualify row_number() over (partition by timeline_id, measure, year, age order by given_year) = 1
),

by_age as (
    select
        timeline_id,
        year,
        age,
        max(total) filter (where measure = 'deaths') as deaths,
        max(adjusted / nullif(total, 0)) filter (where measure = 'deaths') as table_factor,
        max(total) filter (where measure = 'population') as population,
        max(vintage) filter (where measure = 'population') as vintage
    from regridded
    group by all
)

select * from by_age
union all by name
select
    timeline_id,
    year,
    -1 as age,
    sum(value) as deaths
from counts
where measure = 'deaths'
group by all
having sum(age_end - age) filter (where age >= 0) = 200
