-- Observed and expected deaths of the timelines that have a table which passed the gate. A
-- count under min_count is hidden. Under strict disclosure a row needs ten times as many, and its
-- counts are rounded to twice min_count, so that no difference between rows is a small count.
with excess as (
    select * from {{ ref('int_excess_deaths') }}
    where not {{ is_strict() }} or registered >= 10 * {{ setting('min_count') }}
),

timelines as (
    select * from {{ ref('int_timelines') }}
    where timeline_id in (
            select years.timeline_id from {{ ref('int_timeline_years') }} as years
            semi join {{ ref('int_disclosure_gate') }} using (table_id)
        )
),

steps as (
    select if({{ is_strict() }}, greatest(2 * {{ setting('min_count') }}, 1), null) as step
)

select
    {{ timeline_keys('timelines') }},
    excess.as_of < {{ final_date() }} as is_provisional,
    excess.year,
    excess.month,
    excess.through_month,
    case
        when excess.band = -1 then 'all'
        when excess.age_end = 200 then excess.age || '+'
        else excess.age || '-' || excess.age_end - 1
    end as age_band,
    case
        when round(least(excess.registered, excess.observed), 5) >= {{ setting('min_count') }}
            then coalesce(round(excess.observed / steps.step) * steps.step, round(excess.observed, 6))
    end as observed,
    coalesce(round(excess.expected / steps.step) * steps.step, excess.expected) as expected,
    {{ rounded_error(is_strict(), 'excess.relative_error') }} as relative_error,
    round(excess.completeness, if(steps.step is null, 4, 2)) as completeness,
    excess.baseline,
    excess.caution
from excess
inner join timelines on excess.timeline_id = timelines.timeline_id
cross join steps
