-- Life expectancy over time, with each change of method or population basis named on the period
-- where it falls. Some changes leave two periods comparable, and are named all the same.
with tables as (
    select * from {{ ref('int_published_tables') }}
),

points as (
    select
        *,
        row_number() over (partition by trend_id, age order by year_to) as step
    from {{ ref('int_published_trends') }}
),

compared as (
    select
        later.*,
        greatest(later.year_from - earlier.year_to - 1, 0) as years_missing_before,
        case when later.step > 1 then {{ incomparable_reason('earlier', 'later') }} end as incomparable_reason,
        case
            when earlier.old_age_method != later.old_age_method
                then format(
                        'the route to the oldest ages changes from {} to {}',
                        earlier.old_age_method, later.old_age_method
                    )
        end as new_route,
        case
            when
                (earlier.population_vintage > 2020) != (later.population_vintage > 2020)
                and earlier.is_vintage_corrected and later.is_vintage_corrected
                then 'the populations rest on a different census; only the oldest ages are corrected for it'
        end as new_census,
        case
            when earlier.is_population_surveyed != later.is_population_surveyed
                then 'one population is from the American Community Survey and the other is not'
        end as new_source
    from points as later
    left join points as earlier
        on later.trend_id = earlier.trend_id and later.age = earlier.age and later.step = earlier.step + 1
),

named as (
    select
        *,
        nullif(concat_ws('; ', incomparable_reason, new_route, new_census, new_source), '') as break_reason
    from compared
)

select
    {{ table_keys('tables') }},
    (named.year_to - named.year_from + 1)::integer as period_years,
    named.age,
    named.ex,
    named.se_ex,
    {{ interval_95('ex', 'named.ex', 'named.se_ex') }},
    named.expected_error,
    named.break_reason,
    if(named.step > 1, named.incomparable_reason is null, null) as is_comparable,
    named.years_missing_before::integer as years_missing_before,
    (1 + count_if(named.break_reason is not null or named.years_missing_before > 0) over (
        partition by named.trend_id, named.age order by named.step
    ))::integer as segment,
    named.age_groups,
    named.is_regrouped,
    tables.caution
from named
inner join tables on named.table_id = tables.table_id
