-- The counts of each source. The databases of a release that agree are one source, in which repeats
-- count once. One that is overruled is a source of its own, with a `standing` above 0.
with usable as (
    select * from {{ ref('int_usable_counts') }}
),

overruled as (
    select * from {{ ref('int_overruled_databases') }}
),

placed as (
    select
        usable.*,
        coalesce(overruled.source_rank, 0) as standing
    from usable
    left join overruled on usable.release_id = overruled.release_id and usable.source_rank = overruled.source_rank
)

select
    hash(release_id, standing) as source_id,
    age,
    age_end,
    measure,
    series_id,
    edition,
    standing,
    year_from,
    year_to,
    area_key,
    sex,
    population_group,
    max(race_basis) as race_basis,
    max(vintage) as vintage,
    coalesce(bool_and(is_civilian) filter (where upper is not null), false) as is_civilian,
    bool_and(is_survey) as is_survey,
    bool_or(is_provisional) as is_provisional,
    max(data_as_of) as data_as_of,
    max(lower) as lower,
    min(upper) as upper,
    -- The line that says most about the count.
    arg_min(file_id::bigint << 32 | line, (coalesce(upper - lower, 1e9), file_id, line)) as file_and_line
from placed
group by all
