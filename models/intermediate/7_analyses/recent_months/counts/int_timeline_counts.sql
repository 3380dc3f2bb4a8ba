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
    select * from {{ ref('int_table_counts') }}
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
    select
        counts.*,
        adjusted.deaths as adjusted
    from counts
    left join adjusted using (series_id, age)
    where age >= 0
),

{{ split_on_grid('split', 'cells', 'grid', 'timeline_id') }},

regridded as (
    select
        timeline_id,
        measure,
        if(is_stale, vintage, split.year) as known_year,
        grid_age,
        sum(share * value) as total,
        sum(share * adjusted) as adjusted,
        max(vintage) as vintage
    from split
    group by timeline_id, measure, known_year, split.year, grid_age, grid_age_end
    having sum(years_covered) = grid_age_end - grid_age
    qualify row_number() over (partition by timeline_id, measure, known_year, grid_age order by split.year) = 1
),

by_age as (
    select
        timeline_id,
        known_year as year,
        grid_age as age,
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
