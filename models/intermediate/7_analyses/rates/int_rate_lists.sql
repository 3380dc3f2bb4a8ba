-- The ages for which each series has deaths from all causes (the list `all`) and from each list of
-- causes. An age that a list leaves out is unknown, except in death records, where nobody died at it.
with all_causes as (
    select
        series_id,
        'all' as cause_list,
        bit_or({{ covered_ages('age', 'age_end') }}) as covered_ages,
        bit_or({{ inner_ages('age', 'age_end') }}) as inner_ages,
        min(race_basis) as race_basis,
        bool_or(is_provisional) as is_provisional
    from {{ ref('int_counts') }}
    where measure = 'deaths' and age >= 0
    group by all
),

supplied as (
    select
        series_id as source_series_id,
        cause_list,
        bit_or({{ covered_ages('age', 'age_end') }}) as covered_ages,
        bit_or({{ inner_ages('age', 'age_end') }}) as inner_ages,
        min(race_basis) as race_basis,
        bool_or(is_provisional) as is_provisional
    from {{ ref('int_cause_cells') }}
    where age >= 0
    group by all
),

by_cause as (
    select
        sources.series_id,
        sources.cause_list,
        coalesce(bit_and(supplied.covered_ages), {{ covered_ages(0, 200) }}) as covered_ages,
        coalesce(bit_or(supplied.inner_ages), 0) as inner_ages,
        min(supplied.race_basis) as race_basis,
        coalesce(bool_or(supplied.is_provisional), false) as is_provisional
    from {{ ref('int_cause_sources') }} as sources
    left join supplied using (source_series_id, cause_list)
    group by all
    having ends_with(sources.series_id, '_all') or count(distinct supplied.race_basis) <= 1
)

select * from all_causes
union all
select * from by_cause
