-- The counts of each source. The databases of a release that agree are one source, in which repeats
-- count once. One that is overruled is a source of its own, with a `database_rank` above 0.
with usable as not materialized (
    select * from {{ ref('int_usable_counts') }}
),

overruled as (
    select * from {{ ref('int_overruled_databases') }}
),

-- Most counts are given once, and are spared the grouping.
repeats as (
    select hash(release_id, age, age_end) as count_id from usable
    group by count_id
    having count(*) > 1
),

placed as not materialized (
    select
        usable.*,
        coalesce(overruled.source_rank, 0) as database_rank,
        hash(usable.release_id, database_rank) as source_id,
        usable.file_id::bigint << 32 | usable.line as file_and_line,
        hash(usable.release_id, usable.age, usable.age_end) as count_id
    from usable
    left join overruled on usable.release_id = overruled.release_id and usable.source_rank = overruled.source_rank
)

{% set keys %}
    source_id, age, age_end, {{ count_keys() }}, series_id, edition, database_rank, {{ series_keys() }},
    is_provisional, is_partial, data_as_of
{% endset %}

select
    {{ keys }},
    race_basis,
    vintage,
    is_civilian and upper is not null as is_civilian,
    is_survey,
    lower,
    upper,
    cell_key,
    file_and_line
from placed
anti join repeats using (count_id)
union all
select
    {{ keys }},
    max(race_basis) as race_basis,
    max(vintage) as vintage,
    coalesce(bool_and(is_civilian) filter (where upper is not null), false) as is_civilian,
    bool_and(is_survey) as is_survey,
    max(lower) as lower,
    min(upper) as upper,
    max(cell_key) as cell_key,
    -- The line that says most about the count.
    arg_min(file_and_line, (coalesce(upper - lower, 1e9), file_and_line)) as file_and_line
from placed
semi join repeats using (count_id)
group by all
