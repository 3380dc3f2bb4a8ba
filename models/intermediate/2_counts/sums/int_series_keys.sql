-- Every series that a file names or a sum makes, with its keys, whether or not it can be used.
-- A region's series is listed as soon as one member has it, so that a missing member is reported.
with observed as (
    select
        {{ series_keys() }},
        measure = 'deaths' and cause_list = 'all' as has_death_file,
        bool_and(is_partial) filter (where measure = 'deaths' and cause_list = 'all') as is_partial
    from {{ ref('stg_counts') }}
    where month = 0
    group by all
    union all by name
    select distinct
        {{ series_keys() }},
        measure = 'deaths' as has_death_file
    from {{ ref('int_group_sums') }}
),

memberships as (
    select * from {{ ref('int_memberships') }}
),

regions as (
    select * from {{ ref('int_regions') }}
),

keys as (
    select * from observed
    union all by name
    select observed.* replace (regions.region_key as area_key)
    from observed
    inner join regions on observed.area_key = regions.area_key
    where observed.has_death_file
    union all by name
    select distinct {{ series_keys() }} from memberships
)

select
    {{ series_id() }} as series_id,
    {{ series_keys() }},
    coalesce(bool_or(has_death_file), false) as has_death_file,
    coalesce(bool_and(is_partial), false) as is_partial
from keys
group by all
