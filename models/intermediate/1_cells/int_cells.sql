-- The finest count wins: each source is cut at every age where one of its counts starts or ends.
-- A cell that no file gives is unknown if a coarser count covers it, and a hole otherwise.
with observations as (
    select * from {{ ref('int_observations') }}
),

sources as (
    select * from {{ ref('int_sources') }}
    where has_ages
),

unstated_age_covers as (
    select * from {{ ref('int_sources') }}
    where counts_unstated_age
),

edges as (
    select
        source_id,
        unnest([age, age_end]) as age
    from observations
    union
    select
        source_id,
        0 as age
    from observations
    where age = -1
),

intervals as (
    select
        source_id,
        age,
        lead(age) over (partition by source_id order by age) as age_end
    from edges
    where age >= 0
    qualify age_end is not null
    union all
    select
        source_id,
        -1 as age,
        0 as age_end
    from sources
    where measure = 'deaths'
),

matched as (
    select
        intervals.*,
        observations.lower,
        observations.upper,
        observations.source_id is not null as is_observed,
        coalesce(observations.is_civilian, false) as is_civilian
    from intervals
    semi join sources on intervals.source_id = sources.source_id
    left join observations
        on
            intervals.source_id = observations.source_id
            and intervals.age = observations.age
            and intervals.age_end = observations.age_end
),

unobserved as (
    select
        matched.source_id,
        matched.age,
        matched.age_end,
        bool_and(observations.age = -1) as has_only_grand_total
    from matched
    inner join observations
        on
            matched.source_id = observations.source_id
            and matched.age >= observations.age
            and matched.age_end <= observations.age_end
    where not matched.is_observed and matched.age >= 0
    group by all
),

-- The count for all ages can fill one hole by subtraction; sharing it among several is guessing.
covered as (
    select * from unobserved
    qualify not has_only_grand_total or count_if(has_only_grand_total) over (partition by source_id) = 1
),

with_unstated_age as (
    select sources.source_id
    from sources
    semi join unstated_age_covers as covers
        on sources.fit_id = covers.fit_id and (sources.sex = covers.sex or covers.sex = 'total')
),

bounded as (
    select
        matched.source_id,
        matched.age,
        matched.age_end,
        matched.is_observed,
        matched.is_civilian,
        matched.age = -1 and with_unstated_age.source_id is null as is_assumed_zero,
        coalesce(matched.lower, 0) as lower,
        if(is_assumed_zero, 0, coalesce(matched.upper, 'infinity'::double)) as upper
    from matched
    left join covered on matched.source_id = covered.source_id and matched.age = covered.age
    left join with_unstated_age on matched.source_id = with_unstated_age.source_id
    where matched.is_observed or matched.age = -1 or covered.source_id is not null
)

select
    hash(source_id, age) as cell_id,
    *,
    lower = upper as is_known
from bounded
