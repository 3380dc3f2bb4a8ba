-- One series can have only one prevalence at an age, and all from one survey. A repeat of the same
-- figures is no fault.
with groups as (
    select
        * exclude (file_id, line),
        min(struct_pack(file_id, line)) as place
    from {{ ref('stg_prevalence') }}
    group by all
),

clashes as (
    select
        place.file_id,
        place.line,
        lag(place) over by_age as other
    from groups
    window by_age as (partition by series_id order by age, age_end, place)
    qualify age < lag(age_end) over by_age or is_acs != lag(is_acs) over by_age
),

firsts as (
    {{ first_of_each('clashes', 'file_id', 'line, other') }}
)

select
    format(
        '{} and {} give different prevalences for one year, area, sex and group. Keep those of one survey, '
        || 'in age groups that do not overlap.',
        {{ line_text('firsts.other.file_id', 'firsts.other.line') }}, {{ line_text('firsts.file_id', 'firsts.line') }}
    ) as message
from firsts
