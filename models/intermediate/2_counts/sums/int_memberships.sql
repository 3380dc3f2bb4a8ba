-- What sums to what, in four steps: the sexes, counties to their state, areas to the nation and
-- to regions, and years to pooled periods. A sum exists only where all its members do, except the
-- optional ones: deaths in a state whose county is not known.
with areas as (
    select * from {{ ref('int_areas') }}
),

states as (
    select * from {{ ref('states') }}
    where area_code != '00'
),

regions as (
    select * from {{ ref('int_regions') }}
),

changes as (
    select
        kind,
        whole_code,
        string_split(old_codes, ' ') as old_codes,
        string_split(new_codes, ' ') as new_codes
    from {{ ref('county_changes') }}
),

-- A state that goes by a code that has ended has more counties than today, or fewer.
ended_codes as (
    select
        code as area_key,
        bool_or(kind = 'regrouped') as is_other_set,
        min(if(code = whole_code, 1, len(old_codes)) - len(new_codes)) as extra_members
    from (
        select
            *,
            unnest(list_append(old_codes, whole_code)) as code
        from changes
    ) as codes
    where not list_contains(new_codes, code) and len(code) > 2
    group by code
),

area_members as (
    select
        case when region_key in (select states.area_code from states) then 'states' else 'areas' end as step,
        region_key as whole_key,
        area_key as part_key,
        count(*) over (partition by region_key) as member_count,
        0 as extra_members,
        false as is_other_set,
        false as is_optional
    from regions
    union all
    select
        'states' as step,
        states.area_code as whole_key,
        areas.area_key as part_key,
        states.county_count + if(ended_codes.is_other_set, ended_codes.extra_members, 0) as member_count,
        if(ended_codes.is_other_set is false, ended_codes.extra_members, 0) as extra_members,
        ended_codes.is_other_set is true as is_other_set,
        {{ is_unknown_county('areas.area_key') }} as is_optional
    from areas
    inner join states on left(areas.area_key, 2) = states.area_code
    left join ended_codes on areas.area_key = ended_codes.area_key
    where
        areas.area_type = 'county'
        and (is_optional or states.area_code not in (select regions.region_key from regions))
    union all
    select
        'areas' as step,
        '00' as whole_key,
        area_code as part_key,
        count(*) over () as member_count,
        0 as extra_members,
        false as is_other_set,
        false as is_optional
    from states
    where '00' not in (select regions.region_key from regions)
),

supplied as (
    select distinct {{ series_keys() }} from {{ ref('int_sources') }}
),

sexes as (
    select
        * replace ('total' as sex),
        'sexes' as step,
        {{ series_id() }} as member_series_id,
        count(*) over (partition by year_from, year_to, area_key, population_group) as member_count
    from supplied
    where sex != 'total'
    qualify member_count = 2 or {{ is_unknown_county('area_key') }}
),

{% for step, before, added in [('states', 'supplied', 'sexes'), ('areas', 'before_states', 'summed_states')] %}
    before_{{ step }} as (
        select * from {{ before }}
        union
        select {{ series_keys() }} from {{ added }}
    ),

    counted_{{ step }} as (
        select
            parts.* replace (area_members.whole_key as area_key),
            area_members.step,
            {{ series_id(area_key='parts.area_key') }} as member_series_id,
            area_members.is_optional,
            area_members.member_count + sum(area_members.extra_members) over members as needed,
            not area_members.is_optional and count_if(not area_members.is_optional) over members >= needed as is_whole
        from before_{{ step }} as parts
        inner join area_members on parts.area_key = area_members.part_key
        where area_members.step = '{{ step }}'
        window members as (
            partition by year_from, year_to, area_members.whole_key, sex, population_group, area_members.is_other_set
        )
    ),

    summed_{{ step }} as (
        select
            * exclude (needed, is_whole),
            if(is_optional, min(needed) filter (where is_whole) over whole, needed) as member_count
        from counted_{{ step }}
        window whole as (partition by {{ series_keys() }})
        qualify is_whole or (is_optional and member_count is not null)
    ),
{% endfor %}

before_periods as (
    select * from before_areas
    union
    select {{ series_keys() }} from summed_areas
),

-- Rolling windows, and the pooled periods of the input, which may lack a measure known by year.
windows as (
    select * replace (year_to - {{ setting('pool_years') }} + 1 as year_from)
    from before_periods
    where year_from = year_to and {{ setting('pool_years') }} > 1
    union
    select * from before_periods
    where year_from < year_to
),

window_years as (
    select
        *,
        unnest(generate_series(year_from, year_to)) as year
    from windows
),

periods as (
    select
        * exclude (year),
        'periods' as step,
        {{ series_id('year', 'year') }} as member_series_id,
        year_to - year_from + 1 as member_count
    from window_years
    where member_series_id in (select {{ series_id() }} from before_periods)
    qualify count(*) over (partition by {{ series_keys() }}) = member_count
),

-- Beside the user's own deaths, the nation keeps the counts that come with lifetab.
shipped as (
    select year_to from {{ yearly_counts(['deaths']) }}
    inner join {{ ref('stg_files') }} as files using (file_id)
    group by year_to
    having bool_or(files.format = 'shipped counts' and area_key = '00') and bool_or(files.is_plain or files.is_records)
),

memberships as (
    select * from sexes
    union all by name
    select * from summed_states
    union all by name
    select * from summed_areas
    where not (area_key = '00' and year_to in (select shipped.year_to from shipped))
    union all by name
    select * from periods
)

select
    step,
    {{ series_id() }} as series_id,
    member_series_id,
    member_count::integer as member_count,
    coalesce(is_optional, false) as is_optional,
    year_from::integer as year_from,
    year_to::integer as year_to,
    area_key,
    sex,
    population_group
from memberships
