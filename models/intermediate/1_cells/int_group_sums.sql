-- Groups that divide everyone between them add up to the whole, where no file gives that by age.
-- Deaths of unstated origin belong to the whole: at their ages, or else with those of unstated age.
with counts as (
    select * from {{ yearly_counts(['deaths', 'population']) }}
    where {{ is_needed() }}
),

divisions as (
    select
        lists.number,
        unnest(lists.members) as population_group,
        len(lists.members) as member_count
    from (
        values
        (1, ['hispanic', 'non_hispanic']),
        (2, ['hispanic', 'nh_aian', 'nh_asian', 'nh_black', 'nh_multiracial', 'nh_nhopi', 'nh_white']),
        (3, ['hispanic', 'nh_aian', 'nh_api', 'nh_black', 'nh_white'])
    ) as lists (number, members)
),

{% set place = 'measure, year_from, year_to, area_key' %}
{% set release = place ~ ', sex, vintage, universe, is_provisional, data_as_of, race_basis' %}

-- Every division has one of these, and most inputs have none.
divided as (
    select distinct {{ place }} from counts
    where population_group in ('non_hispanic', 'nh_nhopi', 'nh_api')
),

usable as (
    select * from counts
    semi join divided using ({{ place }})
    where not is_partial and upper is not null
),

given_whole as (
    select {{ place }}
    from (
        select distinct {{ place }}, age, age_end from usable
        where population_group = 'all' and age >= 0 and {{ is_narrow('age', 'age_end') }}
    ) as groups
    group by all
    having sum(least(age_end, 86) - least(age, 85)) >= 85 and max(age_end) = 200
),

cells as (
    select
        {{ release }},
        population_group,
        age,
        age_end,
        max(lower) as lower,
        min(upper) as upper,
        min(struct_pack(file_id, line)) as origin
    from usable
    anti join given_whole using ({{ place }})
    group by all
),

sums as (
    select
        {{ release }},
        divisions.number,
        cells.age,
        cells.age_end,
        sum(cells.lower) as lower,
        sum(cells.upper) as upper,
        min(cells.origin) as origin
    from cells
    inner join divisions using (population_group)
    where cells.age >= 0 or cells.age_end = 0
    group by {{ release }}, divisions.number, cells.age, cells.age_end
    having count(*) = max(divisions.member_count)
    qualify divisions.number = first_value(divisions.number) over (
            partition by {{ release }} order by divisions.number
        )
),

unstated as (
    select
        * replace (if(age = -1, 0, age_end) as age_end),
        cells.age = -1 and cells.age_end = 200 as is_of_all_ages
    from cells
    where population_group = 'unstated' and measure = 'deaths'
    qualify (cells.age = -1 and cells.age_end = 200) = (max(cells.age) over (partition by {{ release }}) < 0)
),

wholes as (
    select
        {{ release }},
        'all' as population_group,
        age,
        age_end,
        sum(lower) as lower,
        sum(upper) as upper,
        min(origin) as origin,
        bool_or(is_of_all_ages) as holds_unstated_origin
    from (
        select * from sums
        union all by name
        select * from unstated
    ) as parts
    group by {{ release }}, age, age_end
    having count(number) > 0 or age = -1
    qualify max(age) over (partition by {{ release }}) >= 0
)

select
    * exclude (origin),
    {{ series_id() }} as series_id,
    struct_extract(origin, 'file_id') as file_id,
    struct_extract(origin, 'line') as line,
    if(lower = upper, 'exact', 'suppressed') as status,
    0::tinyint as month,
    'all' as cause_list,
    'all' as cause,
    false as is_partial,
    true as is_of_groups
from wholes
