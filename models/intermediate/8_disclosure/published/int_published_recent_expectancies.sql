-- Rolling life expectancies and nowcasts, where their yearly table passed the gate. Under strict
-- disclosure all are rounded like a restricted table's: two windows differ by a month's few deaths.
with recent as (
    select * from {{ ref('int_recent_expectancies') }}
    semi join {{ ref('int_disclosure_gate') }} using (table_id)
),

timelines as (
    select * from {{ ref('int_timelines') }}
)

select
    recent.kind,
    {{ timeline_keys('timelines') }},
    recent.as_of < {{ final_date() }} or recent.kind = 'nowcast' as is_provisional,
    recent.year,
    recent.month,
    if(recent.as_of < {{ final_date() }} - 1, recent.as_of, null) as data_as_of,
    {{ rounded_years(is_strict(), 'recent.ex', 'recent.se_ex') }} as ex,
    {{ rounded_error(is_strict(), 'recent.se_ex') }} as se_ex,
    {{ rounded_years(is_strict(), 'recent.change', 'recent.se_ex') }} as change,
    {{ rounded_error(is_strict(), 'recent.se_change') }} as se_change,
    round(recent.completeness, 4) as completeness,
    recent.is_population_projected,
    recent.caution
from recent
inner join timelines on recent.timeline_id = timelines.timeline_id
