-- Two counts of one cell that cannot both be true. A count with no race basis is compared with
-- those of either basis.
with cells as not materialized (
    select
        *,
        hash({{ release_of_count() }}, cause_list, {{ to_hash('cause') }}) as release_id
    from {{ ref('stg_counts') }}
    where lower is not null and not is_partial and month = 0
),

-- Only a release in which two cells start at the same age needs searching.
suspects as (
    select release_id from cells
    group by release_id
    having count(*) > bit_count(bit_or(1::hugeint << least(age + 1, 126)))
),

by_basis as (
    select
        *,
        unnest(if(race_basis is null, ['single', 'bridged'], [race_basis])) as basis
    from cells
    semi join suspects using (release_id)
),

conflicts_by_basis as (
    select
        release_id,
        {{ series_keys() }},
        measure,
        age,
        age_end,
        arg_min(file_id, (upper, file_id, line)) as file_id,
        arg_min(line, (upper, file_id, line)) as line,
        arg_max(file_id, (lower, -file_id, -line)) as other_file_id,
        arg_max(line, (lower, -file_id, -line)) as other_line
    from by_basis
    group by release_id, {{ series_keys() }}, measure, age, age_end, basis
    having max(lower) > min(upper) * (1 + 1e-12)
),

conflicts as (
    select distinct * from conflicts_by_basis
),

firsts as (
    {{ first_of_each('conflicts', 'measure, file_id, other_file_id', 'line, release_id, age') }}
)

select
    format(
        '{} and {} give different {} for {}, {}{}. Remove the one that is wrong or out of date. If both are right, '
        || 'tell them apart with a column is_provisional, vintage or race_basis.',
        {{ line_text('firsts.file_id', 'line') }},
        {{ line_text('other_file_id', 'other_line') }},
        measure,
        {{ series_text('firsts') }},
        {{ ages_text('age', 'age_end') }},
        {{ others_text('alike', 'cells') }}
    ) as message
from firsts
