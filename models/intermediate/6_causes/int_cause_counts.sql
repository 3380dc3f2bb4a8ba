-- The yearly deaths from each cause, `all` among them, by age and for all ages together. They must match the
-- series' deaths by age from all causes, if it has any, in race basis and in being provisional.
with all_causes as (
    select * from {{ ref('int_counts') }}
    where measure = 'deaths'
),

others as not materialized (
    select * from {{ ref('int_period_counts') }}
    where measure = 'deaths' and not {{ is_for_tables() }}
),

releases as (
    select
        series_id,
        min(race_basis) as race_basis,
        bool_or(is_provisional) as is_provisional
    from all_causes
    group by series_id
),

matching as (
    select
        series_id,
        others.cause_list,
        others.is_by_age,
        others.edition
    from others
    left join releases using (series_id)
    group by series_id, others.cause_list, others.is_by_age, others.edition
    having
        (bool_or(others.is_provisional) = any_value(releases.is_provisional)) is not false
        and (others.edition = 'any' or (min(others.race_basis) = any_value(releases.race_basis)) is not false)
    qualify row_number() over (partition by series_id, others.cause_list, others.is_by_age order by edition desc) = 1
)

{% set columns = 'series_id, age, age_end, value as deaths, lower, upper, imputed, variance, cell_key' %}
select
    {{ columns }},
    is_provisional,
    cause_list,
    cause,
    is_by_age,
    is_partial,
    if(edition = 'any', null, race_basis) as race_basis,
    file_and_line
from others
semi join matching using (series_id, cause_list, is_by_age, edition)
union all by name
select
    {{ columns }},
    is_provisional,
    'all' as cause_list,
    'all' as cause,
    true as is_by_age,
    false as is_partial,
    race_basis
from all_causes
