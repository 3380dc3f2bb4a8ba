-- The deaths that a large protected series' tables are made from: protected counts, and for a hidden one what
-- the standard schedule expects at the series' own level, among the young or the old. No true count goes further.
with cells as (
    select
        cells.* exclude (deaths, cell_key),
        {{ protected('cells.deaths', 'cells.cell_key', 'series_id || age') }} as deaths
    from {{ ref('int_protected_cells') }} as cells
    cross join {{ protection_rules() }}
    where not {{ is_restricted('series_id') }}
),

bounded as (
    select
        *,
        coalesce(deaths, 0) as lower,
        coalesce(deaths, if(expected > 0, greatest({{ setting('min_count') }}, 5) - 1, 0)) as upper
    from cells
),

fits as (
    select
        list(bounded order by age) as cells,
        hidden_counts(
            list(coalesce(expected, lower) order by age), list(lower order by age), list(upper order by age), 10
        ) as counts
    from bounded
    group by measure, series_id, age < 45
),

filled as (
    select
        unnest(cells, max_depth := 2),  -- noqa: AL03
        unnest(counts.mean) as value,
        unnest(counts.variance) as variance
    from fits
)

select
    measure,
    series_id,
    age,
    age_end,
    value,
    lower,
    upper,
    if(deaths is null, value, 0) as imputed,
    if(deaths is null, variance, {{ noise_variance() }}) as variance
from filled
