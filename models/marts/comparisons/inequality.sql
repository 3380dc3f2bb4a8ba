-- The slope index of inequality, with a 95% interval, and the gap from the first region to the last.
select
    grouping,
    year,
    period,
    sex,
    population_group,
    is_provisional,
    is_synthetic,
    region_count,
    first_ex,
    last_ex,
    slope_index,
    se_slope_index,
    {{ interval_95('slope_index', 'slope_index', 'se_slope_index') }},
    caution,
    last_ex - first_ex as gap,
    gap_margin
from {{ ref('int_published_inequality') }}
