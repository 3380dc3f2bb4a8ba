-- The ages, in the groups of an abridged table, at which a series that can be modelled lacks deaths
-- or population. The groups of one unbroken gap share `gap_end`.
with series as (
    select * from {{ ref('int_counted_series') }}
    where has_enough_ages and skip_code is not null
),

bounds as (
    select
        series_id,
        age,
        age_end
    from {{ ref('int_age_groups') }}
    semi join series using (series_id)
    union all
    select
        series_id,
        200 as age,
        200 as age_end
    from series
),

gaps as (
    select
        series_id,
        lag(age_end, 1, 0) over (partition by series_id order by age) as gap_start,
        age as gap_end
    from bounds
    qualify gap_start < gap_end
),

cut as (
    select
        series_id,
        [gap_start] || list_filter([1] || range(5, 90, 5), lambda edge: edge > gap_start and edge < gap_end) as starts,
        gap_end
    from gaps
)

select
    series_id,
    gap_end,
    unnest(starts)::integer as age,
    unnest(starts[2:] || [gap_end])::integer as age_end
from cut
