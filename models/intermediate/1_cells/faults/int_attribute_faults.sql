-- An area has one value of each attribute, and a setting can name only an attribute that is given.
with attributes as (
    select * from {{ ref('stg_attributes') }}
),

conflicts as (
    select
        one.file_id,
        one.line,
        one.attribute,
        two.file_id as other_file_id,
        two.line as other_line
    from attributes as one
    inner join attributes as two on one.area_key = two.area_key and lower(one.attribute) = lower(two.attribute)
    where one.file_id < two.file_id and one.value != two.value and lower(one.attribute) in (
            select lower(wanted.attribute) from ({{ wanted_attributes() }}) as wanted
        )
),

firsts as (
    {{ first_of_each('conflicts', 'file_id', 'line, attribute, other_file_id') }}
),

unknown as (
    select * from ({{ wanted_attributes() }})
    where is_stated and lower(attribute) not in (select lower(attributes.attribute) from attributes)
)

select
    format(
        '{} and {} give one area two values of "{}". Remove one file, or rename the column in it.',
        {{ line_text('firsts.file_id', 'line') }}, {{ line_text('other_file_id', 'other_line') }}, attribute
    ) as message
from firsts
union all
select
    format(
        'The setting {} names "{}", but {}', setting, attribute,
        coalesce(
            (
                select
                    'no attributes file has that column. Correct it; the nearest is "'
                    || arg_min(given.attribute, damerau_levenshtein(lower(given.attribute), lower(unknown.attribute)))
                    || '".'
                from (select distinct attributes.attribute from attributes) as given
            ),
            'the input has no attributes file. Add one, with the column area and that column.'
        )
    ) as message
from unknown
