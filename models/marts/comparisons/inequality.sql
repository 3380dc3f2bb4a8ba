-- The slope index of inequality, with a 95% interval.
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
    caution
from {{ ref('int_published_inequality') }}
