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
    slope_index - {{ z_95() }} * se_slope_index as slope_index_lower,
    slope_index + {{ z_95() }} * se_slope_index as slope_index_upper,
    caution
from {{ ref('int_published_inequality') }}
