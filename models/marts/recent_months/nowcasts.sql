-- Life expectancy at birth in each unfinished year, and its change on the year before.
select
    {{ timeline_keys('recent') }},
    recent.is_provisional,
    recent.year,
    recent.month as through_month,
    recent.data_as_of,
    recent.ex,
    recent.se_ex,
    {{ interval_95('ex', 'recent.ex', 'recent.se_ex') }},
    recent.change,
    {{ interval_95('change', 'recent.change', 'recent.se_change') }},
    recent.is_population_projected,
    recent.caution
from {{ ref('int_shown_recent_expectancies') }} as recent
where recent.kind = 'nowcast'
