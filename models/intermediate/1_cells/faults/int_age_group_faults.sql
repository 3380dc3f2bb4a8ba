-- Age groups that cross each other's ends and, in the plain layout, ages that are left out. Few
-- series differ in their age groups, so one example of each set of groups is examined.
with plain_files as (
    select * from {{ ref('stg_files') }}
    where is_plain
),

cells as not materialized (
    select
        *,
        hash({{ release_of_count() }}, race_basis) as release_id
    from {{ yearly_counts(['deaths', 'population', 'medicare_deaths', 'medicare_population']) }}
    where age >= 0 and {{ is_needed() }}
),

grids as (
    select
        release_id,
        bool_or(file_id in (select plain_files.file_id from plain_files)) as is_plain,
        sum(hash(measure, age, age_end) >> 16) as grid
    from cells
    group by release_id
),

examples as (
    select
        min(release_id) as release_id,
        is_plain,
        count(*) as series_count
    from grids
    group by grid, is_plain
),

age_groups as (
    select
        *,
        max(age_end) over (
            partition by release_id order by age range between unbounded preceding and 1 preceding
        ) as reached
    from cells
    inner join examples using (release_id)
),

problems as (
    select
        age_groups.*,
        crossed.age as other_age,
        crossed.age_end as other_age_end,
        crossed.file_id as other_file_id,
        crossed.line as other_line,
        crossed.age is null as is_gap
    from age_groups
    left join age_groups as crossed
        on
            age_groups.release_id = crossed.release_id
            and age_groups.age > crossed.age
            and age_groups.age < crossed.age_end
            and age_groups.age_end > crossed.age_end
    where crossed.age is not null or (age_groups.is_plain and age_groups.age > age_groups.reached)
    qualify row_number() over (
            partition by age_groups.release_id order by age_groups.age, age_groups.line, crossed.age_end, crossed.line
        ) = 1
),

firsts as (
    {{ first_of_each('problems', 'measure, file_id, is_gap', 'series_id, line') }}
),

described as (
    select
        *,
        {{ line_text('firsts.file_id', 'line') }} as place,
        measure || ' of ' || {{ series_text('firsts') }} || {{ others_text('series_count', 'series') }} as counts
    from firsts
)

select
    case
        when is_gap
            then format(
                    '{}: there is a gap before this row, at {}, in the {}. Give every age, with 0 for none or '
                    || 'Suppressed for 1-9, and write a group with both its ends, like 5-9.',
                    place, {{ ages_text('reached', 'age') }}, counts
                )
        else format(
                '{}: {} overlap {} ({}) in the {}. Make each age group end before the next begins, as in 5-9 and '
                || '10-14.',
                place, {{ ages_text('age', 'age_end') }}, {{ ages_text('other_age', 'other_age_end') }},
                {{ line_text('other_file_id', 'other_line') }}, counts
            )
    end as message
from described
