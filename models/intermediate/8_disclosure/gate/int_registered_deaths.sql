-- Every count of deaths that a published figure could rest on, before any factor. A null cause
-- means all causes. Only strict disclosure needs them.
with counts as (
    select * from {{ ref('int_counts') }}
    where measure in ('deaths', 'linked_infant_deaths', 'medicare_deaths') and {{ is_strict() }}
),

cause_deaths as (
    select * from {{ ref('int_cause_deaths') }}
    where {{ is_strict() }}
),

by_cause as (
    select
        series_id,
        cause_list,
        coalesce(cause, {{ residual_cause() }}) as cause,
        age,
        age_end,
        coalesce(deaths, all_deaths - coalesce(sum(deaths) over (partition by series_id, cause_list, age), 0)) as deaths
    from cause_deaths
    where cause is distinct from {{ residual_cause() }}
)

select
    measure,
    series_id,
    age,
    age_end,
    value as deaths
from counts
union all by name
select
    'deaths' as measure,
    *
from by_cause
