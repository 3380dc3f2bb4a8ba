-- The counts of each source, with its hidden cells filled. Populations by age are in int_population_cells.
with sources as (
    select * from {{ ref('int_sources') }}
    where not (measure = 'population' and is_by_age)
),

hidden as (
    select * from {{ ref('int_hidden_cells') }}
),

-- Among 500 people of 65 and over, some twenty die in a year. If nobody did, the deaths are
-- missing, as for an area that a file of records does not yet cover, and must enter no sum.
peopled as (
    select series_id from {{ ref('int_populations') }}
    where age >= 65
    group by series_id, edition
    having sum(value) >= 500
),

missing as (
    select source_id from {{ ref('int_cells') }}
    inner join sources using (source_id)
    semi join peopled using (series_id)
    where measure = 'deaths' and {{ is_for_tables() }}
    group by source_id
    having max(upper) = 0
),

valued as (
    select
        cells.source_id,
        cells.age,
        cells.age_end,
        cells.cell_key,
        coalesce(cells.file_and_line, sources.file_and_line) as file_and_line,
        -- A cause may have no row for an age, so its ages stay as they are.
        sources.measure = 'deaths' and sources.cause_list = 'all' as is_grouped,
        coalesce(hidden.value, cells.lower) as value,
        coalesce(hidden.lower, cells.lower) as lower,
        if(cells.is_assumed_zero, 'infinity'::double, coalesce(hidden.upper, cells.upper)) as upper,
        -- In a sum of lines, each hidden one adds 1 to the lower bound and 8 to the range.
        greatest(cells.lower - (cells.upper - cells.lower) / 8, 0) as visible,
        if(hidden.is_settled is false, hidden.value - visible, 0) as imputed,
        if(hidden.is_settled is false, hidden.variance, 0) as variance
    from {{ ref('int_cells') }} as cells
    inner join sources on cells.source_id = sources.source_id
    left join hidden on cells.cell_id = hidden.cell_id
    anti join missing on cells.source_id = missing.source_id
),

{{ regroup(
    'grouped', 'valued', ['source_id'], count_sums().split(),
    is_edge='not is_grouped or ' ~ is_working_age_edge(), attributes={'cell_key': 'sum', 'file_and_line': 'min'}
) }},

-- The count of a whole age group may say more than the bounds of its single ages.
bounded as (
    select
        grouped.* replace (
            greatest(grouped.lower, given.lower) as lower,
            least(grouped.upper, given.upper) as upper,
            coalesce(given.cell_key, grouped.cell_key)::bigint as cell_key
        )
    from grouped
    left join {{ ref('int_observations') }} as given using (source_id, age, age_end)
)

select
    bounded.* replace (least(bounded.variance, pow(bounded.upper - bounded.lower, 2) / 4) as variance),
    {{ source_attributes('sources') }},
    false as is_civilian
from bounded
inner join sources on bounded.source_id = sources.source_id
