-- Counts that are given for all ages together, each from its best release, and their sums.
-- They give a crude rate with no ages at all, and a true total where some ages are hidden.
-- A hidden count of a cause is taken at the middle of its bounds, so that a sum keeps the cause.
with observations as (
    select
        measure,
        series_id,
        'all' as cause_list,
        'all' as cause,
        population_group,
        race_basis,
        is_provisional,
        data_as_of,
        standing,
        coalesce(vintage - year_to, 0) as vintage_lag,
        is_survey,
        lower,
        upper
    from {{ ref('int_observations') }}
    where measure in ('deaths', 'population') and age < 0 and age_end > 0 and lower = upper
    union all by name
    select
        measure,
        series_id,
        cause_list,
        cause,
        population_group,
        race_basis,
        is_provisional,
        data_as_of,
        0 as vintage_lag,
        false as is_survey,
        lower,
        upper
    from {{ ref('stg_cause_deaths') }}
    where age < 0 and age_end > 0 and isfinite(upper) and not is_partial
),

memberships as (
    select * from {{ ref('int_memberships') }}
),

supplied as (
    select
        measure,
        series_id,
        cause_list,
        cause,
        if(population_group = 'all', null, race_basis) as race_basis,
        is_provisional,
        if(is_provisional, data_as_of, null) as data_as_of,
        vintage_lag < 0 as is_stale,
        is_survey,
        (lower + upper) / 2 as total,
        lower,
        if(lower < upper, total, 0) as imputed,
        pow(upper - lower, 2) / 12 as variance
    from observations
    qualify row_number() over (
            partition by measure, series_id, cause_list, cause
            order by
                is_provisional asc, is_stale asc, is_survey asc, abs(vintage_lag) asc, race_basis desc,
                data_as_of desc, standing asc, imputed asc, total desc
        ) = 1
),

{% for step in ['sexes', 'states', 'areas', 'periods'] %}
    {% set before = 'after_' ~ loop.previtem if not loop.first else 'supplied' %}
    members_of_{{ step }} as (
        select members.* replace (memberships.series_id as series_id)
        from memberships
        inner join {{ before }} as members on memberships.member_series_id = members.series_id
        where memberships.step = '{{ step }}'
        window whole as (partition by memberships.series_id, members.measure, members.cause_list)
        qualify
            count(distinct if(memberships.is_optional, null, members.series_id)) over whole >= memberships.member_count
            and min(members.race_basis) over whole is not distinct from max(members.race_basis) over whole
    ),

    sums_of_{{ step }} as (
        select
            measure,
            series_id,
            cause_list,
            cause,
            min(race_basis) as race_basis,
            bool_or(is_provisional) as is_provisional,
            min(data_as_of) as data_as_of,
            bool_or(is_stale) as is_stale,
            bool_or(is_survey) as is_survey,
            sum(total) as total,
            sum(lower) as lower,
            sum(imputed) as imputed,
            sum(variance) as variance
        from members_of_{{ step }}
        group by all
    ),

    after_{{ step }} as (
        select * from {{ before }}
        union all
        select * from sums_of_{{ step }}
        anti join {{ before }} using (measure, series_id, cause_list, cause)
    ){{ ',' if not loop.last }}
{% endfor %}

select * from after_periods
