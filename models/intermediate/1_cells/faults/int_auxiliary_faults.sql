-- A series has one classification ratio and one prevalence at an age, all its prevalences are from one survey, and
-- an area has one value of each attribute. A setting can name only an attribute that is given, and a
-- scenario only a cause.
with ratios as (
    select * from {{ ref('stg_classification_ratios') }}
),

-- A repeat of the same figures is no fault.
prevalences as (
    select distinct on (columns(* exclude (file_id, line))) * from {{ ref('stg_prevalence') }}
    order by file_id, line
),

attributes as (
    select * from {{ ref('stg_attributes') }}
),

pairs as (
    select
        [one.file_id, one.line] as place,
        [two.file_id, two.line] as other,
        'both give a classification ratio for one group, sex and age. Keep one set of ratios, for all years.' as problem
    from ratios as one
    inner join ratios as two using (population_group, sex)
    where one.age < two.age_end and two.age < one.age_end
    union all
    select
        [one.file_id, one.line] as place,
        [two.file_id, two.line] as other,
        'give different prevalences for one year, area, sex and group. Keep those of one survey, in age groups that '
        || 'do not overlap.' as problem
    from prevalences as one
    inner join prevalences as two using (series_id)
    where (one.age < two.age_end and two.age < one.age_end) or one.is_acs != two.is_acs
    union all
    select
        [one.file_id, one.line] as place,
        [two.file_id, two.line] as other,
        format('give one area two values of "{}". Remove one file, or rename the column in it.', one.attribute)
            as problem
    from attributes as one
    inner join attributes as two on one.area_key = two.area_key and lower(one.attribute) = lower(two.attribute)
    where one.file_id != two.file_id and one.value != two.value and lower(one.attribute) in (
            select lower(wanted.attribute) from ({{ wanted_attributes() }}) as wanted
        )
),

firsts as (
    {{ first_of_each('pairs where place < other', 'place[1], problem', 'place, other') }}
),

unknown as (
    select * from ({{ wanted_attributes() }})
    where is_stated and lower(attribute) not in (select lower(attributes.attribute) from attributes)
)

select
    format('{} and {} {}', {{ line_text('place[1]', 'place[2]') }}, {{ line_text('other[1]', 'other[2]') }}, problem)
        as message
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
union all
select format('{}: the input has no cause "{}". Write one of: {}.', place, named, choices) as message
from {{ ref('int_scenarios') }}
where cause is null
