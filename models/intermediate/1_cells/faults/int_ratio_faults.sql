-- One group, sex and age can have only one classification ratio.
with ratios as (
    select * from {{ ref('stg_classification_ratios') }}
),

overlapping as (
    select
        one.file_id,
        one.line,
        two.file_id as other_file_id,
        two.line as other_line
    from ratios as one
    inner join ratios as two using (population_group, sex)
    where one.age < two.age_end and two.age < one.age_end and (one.file_id, one.line) < (two.file_id, two.line)
),

firsts as (
    {{ first_of_each('overlapping', 'file_id', 'line, other_file_id, other_line') }}
)

select
    format(
        '{} and {} both give a classification ratio for one group, sex and age. Keep one set of ratios, for all years.',
        {{ line_text('firsts.file_id', 'line') }}, {{ line_text('other_file_id', 'other_line') }}
    ) as message
from firsts
