-- The preferred figures of each area, sex and group through periods of one length. A trend breaks only
-- where two periods are truly unlike.
with points as (
    select
        *,
        (year - left(period, 4)::integer + 1) as period_years,
        hash(area_type, {{ to_hash('area_code') }}, sex, population_group, period_years, age) as trend_id,
        row_number() over (partition by trend_id order by year) as step
    from {{ ref('life_expectancy') }}
    where is_preferred
),

compared as (
    select
        later.*,
        greatest(later.year - later.period_years - earlier.year, 0) as years_missing_before,
        case when later.step > 1 then {{ incomparable_reason('earlier', 'later') }} end as break_reason
    from points as later
    left join points as earlier on later.trend_id = earlier.trend_id and later.step = earlier.step + 1
)

select
    {{ table_keys('compared') }},
    period_years,
    age,
    ex,
    se_ex,
    ex_lower,
    ex_upper,
    expected_error,
    break_reason,
    if(step > 1, break_reason is null, null) as is_comparable,
    years_missing_before,
    1 + (
        count_if(break_reason is not null or years_missing_before > 0) over (partition by trend_id order by step)
    )::integer as segment,
    age_groups,
    false as is_regrouped,
    caution
from compared
