-- Every hidden count is estimated here: of a year or a month, from all causes or one, by age or not.
-- It takes the mean and variance of a Poisson count within its bounds. Its rate is that of int_expected_counts,
-- corrected by what the same age, month and cause show over all areas, and then by the source's own counts at like
-- ages. The hidden cells are then fitted to every total that covers them, which also narrows their bounds.
with links as (
    select * from {{ ref('int_cell_totals') }}
),

cells as (
    select * from {{ ref('int_cells') }}
    inner join {{ ref('int_expected_counts') }} using (cell_id)
),

pools as (
    select
        list(cell_id order by cell_id) as cell_ids,
        -- The schedule weighs as much as ten deaths do. Of one cause's ages it knows little, and weighs as one.
        hidden_counts(
            list(expected order by cell_id), list(lower order by cell_id), list(upper order by cell_id),
            if(cause = 'all', 10, 1)
        ) as counts
    from cells
    where is_observed
    group by pool_id, cause
),

pooled as (
    select
        unnest(cell_ids) as cell_id,
        unnest(counts.expected) as expected
    from pools
),

-- Places differ most in the deaths of young adults.
bands as (
    select
        list(cell_id order by cell_id) as cell_ids,
        hidden_counts(
            list(pooled.expected order by cell_id), list(lower order by cell_id), list(upper order by cell_id), 10
        ) as counts
    from cells
    inner join pooled using (cell_id)
    group by source_id, age_end = 0, cause = 'all' and age >= 15, cause = 'all' and age >= 50
    having not bool_and(is_known)
),

moments as (
    select
        unnest(cell_ids) as cell_id,
        unnest(counts.mean) as estimate,
        unnest(counts.variance) as variance
    from bands
),

-- A cell that only a total speaks of starts from the schedule.
estimates as (
    select
        cells.cell_id,
        cells.lower,
        cells.upper,
        coalesce(moments.estimate, cells.expected) as estimate,
        coalesce(moments.variance, cells.expected) as variance
    from cells
    left join moments on cells.cell_id = moments.cell_id
    where not cells.is_known
),

{{ fit_to_totals('fitted', 'estimates', 'links') }},

-- Inside an exact count that is narrow enough for a table, only the ages of the deaths are unsure.
settled as (
    select distinct cell_id from links
    where sexes = 1 and total_lower = total_upper and {{ is_narrow('age', 'age_end') }}
)

select
    estimates.cell_id,
    coalesce(fitted.value, estimates.estimate) as value,
    coalesce(fitted.lower, estimates.lower) as lower,
    coalesce(fitted.upper, estimates.upper) as upper,
    estimates.variance,
    settled.cell_id is not null or coalesce(fitted.lower = fitted.upper, false) as is_settled
from estimates
left join fitted on estimates.cell_id = fitted.cell_id
left join settled on estimates.cell_id = settled.cell_id
