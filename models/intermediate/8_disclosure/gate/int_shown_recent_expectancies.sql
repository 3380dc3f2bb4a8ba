-- Rolling life expectancies and nowcasts, where their yearly table passed the gate. Those that rest on
-- protected files are of true counts, and so are rounded like a restricted table's.
with timelines as (
    select * from {{ ref('int_timelines') }}
),

recent as (
    select
        recent.*,
        recent.year >= timelines.first_protected_year or gate.is_restricted as is_rounded
    from {{ ref('int_recent_expectancies') }} as recent
    inner join {{ ref('int_disclosure_gate') }} as gate using (table_id)
    inner join timelines using (timeline_id)
)

select
    recent.kind,
    {{ timeline_keys('timelines') }},
    recent.as_of < {{ final_date() }} or recent.kind = 'nowcast' as is_provisional,
    recent.year,
    recent.month,
    if(recent.as_of < {{ final_date() }} - 1, recent.as_of, null) as data_as_of,
    {{ rounded_years('recent.is_rounded', 'recent.ex', 'recent.se_ex') }} as ex,
    {{ rounded_error('recent.is_rounded', 'recent.se_ex') }} as se_ex,
    if(
        recent.is_rounded,
        round(
            {{ rounded_years('true', 'recent.ex', 'recent.se_ex') }}
            - {{ rounded_years('true', '(recent.ex - recent.change)', 'recent.se_ex') }},
            2
        ),
        recent.change
    ) as change,
    {{ rounded_error('recent.is_rounded', 'recent.se_change') }} as se_change,
    round(recent.completeness, if(recent.is_rounded, 2, 4)) as completeness,
    recent.is_population_projected,
    recent.caution
from recent
inner join timelines on recent.timeline_id = timelines.timeline_id
