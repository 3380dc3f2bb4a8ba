-- Each scenario with the cause that it names in each list, by its full or short name; or with none, and the choices.
-- All the causes of a list are choices, so that they say nothing of who died.
with given as (
    select distinct
        cause_list,
        if(cause_list in ('rankable', 'detailed'), null, cause) as cause
    from {{ ref('stg_counts') }}
    where exists (select 1 from {{ ref('stg_scenarios') }})
),

choices as (
    select
        given.cause_list,
        coalesce(given.cause, causes.cause) as cause,
        coalesce(names.short_name, given.cause, causes.cause) as short_name
    from given
    left join {{ ref('causes') }} as causes on given.cause_list = causes.cause_list
    left join {{ ref('cause_short_names') }} as names on coalesce(given.cause, causes.cause) = names.cause
)

select
    scenarios.* exclude (cause),
    scenarios.cause as named,
    coalesce(choices.cause_list, 'none') as cause_list,
    choices.cause,
    (select string_agg(distinct own.short_name, '; ' order by own.short_name) from choices as own) as choices
from {{ ref('stg_scenarios') }} as scenarios
left join choices on lower(scenarios.cause) in (lower(choices.cause), lower(choices.short_name))
qualify row_number() over (partition by scenarios.scenario, choices.cause_list order by choices.cause) = 1
