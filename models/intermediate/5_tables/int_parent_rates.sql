-- An age group that gives no usable rate (it has no population, or is open and has no deaths) takes
-- the parent area's. Its variance then rests on the deaths expected at that rate, at least one.
with series as (
    select * from {{ ref('int_series') }}
),

counts as (
    select * from {{ ref('int_abridged_counts') }}
),

infants as (
    select * from {{ ref('int_infant_mortality') }}
    where has_births
),

groups_without_rate as (
    select counts.*
    from counts
    left join infants using (series_id)
    where
        (counts.population = 0 or (counts.age_width is null and counts.deaths = 0))
        and (counts.age > 0 or counts.age_width != 1 or infants.qx is null)
)

select
    own.series_id,
    own.age,
    sum(parent.deaths) / sum(parent.population) as parent_rate,
    greatest(parent_rate * own.population, 1) as expected_deaths
from groups_without_rate as own
inner join series using (series_id)
inner join counts as parent
    on
        series.parent_series_id = parent.series_id
        and parent.age < coalesce(own.age + own.age_width, 200)
        and own.age < coalesce(parent.age + parent.age_width, 200)
group by own.series_id, own.age, own.population
having sum(parent.population) > 0 and (sum(parent.deaths) > 0 or max(own.age_width) is not null)
