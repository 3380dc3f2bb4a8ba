-- One set of ages for each cause. The finest win, unless a coarser count holds what they hide.
with cells as (
    select * from {{ ref('int_cause_releases') }}
),

-- In this order, a cell comes straight before the cells that lie within it.
nested as (
    select
        *,
        coalesce(lead(age) over ages < age_end, false) as is_subtotal,
        max(age_end) over (ages rows between unbounded preceding and 1 preceding) > age as is_within
    from cells
    window ages as (partition by series_id, cause_list, cause order by age asc, age_end desc)
),

-- To be rid of a hidden count, ages are merged into groups of ten years or an open one, no more.
better_subtotals as (
    select subtotals.*
    from nested as subtotals
    inner join nested as parts using (series_id, cause_list, cause)
    where
        subtotals.is_subtotal
        and parts.is_within
        and not parts.is_subtotal
        and parts.age >= subtotals.age
        and parts.age_end <= subtotals.age_end
    group by all
    having
        subtotals.lower > sum(parts.upper) + 1e-6
        or (
            subtotals.lower = subtotals.upper
            and sum(parts.upper) > sum(parts.lower)
            and (subtotals.age_end - subtotals.age <= 10 or subtotals.age >= 85)
        )
),

candidates as (
    select * exclude (is_subtotal, is_within) from nested
    where not is_subtotal
    union all
    select * exclude (is_subtotal, is_within) from better_subtotals
)

select candidates.*
from candidates
anti join better_subtotals as wider
    on
        candidates.series_id = wider.series_id
        and candidates.cause_list = wider.cause_list
        and candidates.cause = wider.cause
        and candidates.age >= wider.age
        and candidates.age_end <= wider.age_end
        and candidates.age_end - candidates.age < wider.age_end - wider.age
