-- Yearly deaths and population on a timeline's age groups, and deaths at all ages as age -1.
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
    left join {{ ref('int_deaths_adjusted') }} as adjusted using (series_id, age)
    where age >= 0
),

{{ years_on_grid('by_age', 'cells', 'grid', 'timeline_id', 'adjusted') }}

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
