-- Life expectancy at birth in the twelve months that end with each month.
select
    {{ timeline_keys('recent') }},
    recent.is_provisional,
    make_date(recent.year, recent.month, 1) as end_month,
    recent.ex,
    recent.se_ex,
    {{ interval_95('ex', 'recent.ex', 'recent.se_ex') }},
    recent.completeness,
    recent.is_population_projected,
    recent.caution
from {{ ref('int_shown_recent_expectancies') }} as recent
where recent.kind = 'rolling'
