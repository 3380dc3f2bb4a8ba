-- The deaths, births and Medicare counts of each source, with its hidden cells filled.
with sources as (
    select * from {{ ref('int_sources') }}
    where measure != 'population'
),

observations as (
    select * from {{ ref('int_observations') }}
    where measure != 'population'
),

cells as (
    select * from {{ ref('int_cells') }}
),

hidden as (
    select * from {{ ref('int_hidden_cells') }}
),

missing as (
    select * from {{ ref('int_missing_sources') }}
),

valued as (
    select
        cells.source_id,
        cells.age,
        cells.age_end,
        sources.measure = 'deaths' as is_grouped,
        coalesce(hidden.value, cells.lower) as value,
        coalesce(hidden.lower, cells.lower) as lower,
        if(cells.is_assumed_zero, 'infinity'::double, coalesce(hidden.upper, cells.upper)) as upper,
        -- In a sum of lines, each hidden one adds 1 to the lower bound and 8 to the range.
        greatest(cells.lower - (cells.upper - cells.lower) / 8, 0) as visible,
        if(hidden.is_settled is false, hidden.value - visible, 0) as imputed,
        if(hidden.is_settled is false, hidden.variance, 0) as variance
    from cells
    inner join sources on cells.source_id = sources.source_id
    left join hidden on cells.cell_id = hidden.cell_id
    anti join missing on cells.source_id = missing.source_id
),

{{ regroup(
    'grouped', 'valued', ['source_id', 'is_grouped'], count_sums().split(),
    is_edge='not is_grouped or ' ~ is_working_age_edge()
) }},

-- The count of a whole age group may say more than the bounds of its single ages.
bounded as (
    select
        grouped.* replace (
            greatest(grouped.lower, observations.lower) as lower, least(grouped.upper, observations.upper) as upper
        )
    from grouped
    left join observations using (source_id, age, age_end)
)

select
    bounded.* exclude (is_grouped) replace (
        least(bounded.variance, pow(bounded.upper - bounded.lower, 2) / 4) as variance
    ),
    {{ source_attributes('sources') }},
    false as is_civilian
from bounded
inner join sources on bounded.source_id = sources.source_id
