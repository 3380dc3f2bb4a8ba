-- Where several age groups should have a few deaths, some do. If all have none instead, hidden
-- counts were typed as zeros.
with groups as (
    select * from {{ ref('int_checked_groups') }}
),

shapes as (
    select
        series_id,
        sum(expected) filter (where deaths = 0) * sum(deaths) / sum(expected) as due_in_empty,
        min(deaths) filter (where deaths > 0) as fewest
    from groups
    group by series_id
)

select
    series_id,
    'zeros' as kind,
    false as is_wrong,
    1 as years,
    'small counts of deaths seem to be given as zero; write Suppressed for those that are hidden' as finding
from shapes
where due_in_empty > 10 and fewest >= 10
