-- The ages for which each series has deaths from each list of causes, `all` among them. An age that a list
-- leaves out is unknown. Causes that are given for one run of the usual age groups, with no total, have their
-- rates at those ages, from `age` to `age_end`.
with lists as (
    select
        series_id,
        cause_list,
        bit_or(if(is_partial, 0, {{ covered_ages('age', 'age_end') }})) filter (where age >= 0) as covered_ages,
        bit_or({{ inner_ages('age', 'age_end') }}) filter (where age >= 0) as inner_ages,
        min(race_basis) filter (where age >= 0) as race_basis,
        bool_or(is_provisional) filter (where age >= 0) as is_provisional,
        min(age) filter (where age >= 0 and not is_partial) as youngest,
        max(age_end) filter (where age >= 0 and not is_partial) as oldest,
        bool_and(is_by_age) and cause_list != 'all' as may_be_limited
    from {{ ref('int_cause_counts') }}
    group by series_id, cause_list
    having max(age) >= 0
),

edges as (
    select list(age) as ages from {{ ref('age_bands') }}
)

select
    lists.* exclude (youngest, oldest, may_be_limited),
    (may_be_limited and list_has_all(edges.ages, [youngest, oldest]) and oldest - youngest < 200) is true as is_limited,
    if(is_limited, youngest, 0) as age,
    if(is_limited, oldest, 200) as age_end
from lists
cross join edges
