-- The ages for which each series has deaths from each list of causes, `all` among them. An age that a list
-- leaves out is unknown.
select
    series_id,
    cause_list,
    bit_or(if(is_partial, 0, {{ covered_ages('age', 'age_end') }})) as covered_ages,
    bit_or({{ inner_ages('age', 'age_end') }}) as inner_ages,
    min(race_basis) as race_basis,
    bool_or(is_provisional) as is_provisional
from {{ ref('int_cause_counts') }}
where age >= 0
group by all
