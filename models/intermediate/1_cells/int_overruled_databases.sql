-- Within a release, a database is overruled if it contradicts a better one.
with usable as not materialized (
    select * from {{ ref('int_usable_counts') }}
),

rivals as (
    select
        release_id,
        source_rank,
        if(measure = 'population', greatest(age, 0), age) as age,
        age_end,
        max(lower) as lower,
        min(upper) as upper
    from usable
    where upper is not null and release_id in (
            select shared.release_id from usable as shared
            group by shared.release_id
            having min(shared.source_rank) < max(shared.source_rank)
        )
    group by all
),

finest as (
    select * from rivals
    qualify lead(age, 1, 200) over (partition by release_id, source_rank order by age asc, age_end desc) >= age_end
),

-- A count is contradicted by another database's counts that lie inside it, or that cross its ends.
contradicted as (
    select
        rivals.release_id,
        greatest(rivals.source_rank, finest.source_rank) as source_rank
    from rivals
    inner join finest
        on
            rivals.release_id = finest.release_id
            and rivals.source_rank != finest.source_rank
            and rivals.age <= finest.age
            and rivals.age_end > finest.age
    where rivals.age < finest.age or rivals.age_end >= finest.age_end
    group by
        rivals.release_id, rivals.source_rank, rivals.age, rivals.age_end, rivals.lower, rivals.upper,
        finest.source_rank
    having
        max(finest.age_end) > rivals.age_end
        or sum(finest.lower) > rivals.upper + 1e-6
        or (sum(finest.age_end - finest.age) = rivals.age_end - rivals.age and sum(finest.upper) < rivals.lower - 1e-6)
)

select distinct * from contradicted
