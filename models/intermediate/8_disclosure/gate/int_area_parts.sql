-- The areas that each area holds directly. For tables only those count that bear on one that might
-- be shown; any others are part of its remainder. A region holds its members. A custom area with no
-- parent is taken to lie in the state, if the input has only one, and otherwise in the nation.
with recursive areas as (
    select * from {{ ref('int_areas') }}
    where {{ is_strict() }}
),

regions as (
    select * from {{ ref('int_regions') }}
    where {{ is_strict() }}
),

home as (
    select if(count(distinct left(area_key, 2)) = 1, min(left(area_key, 2)), '00') as area_key
    from {{ ref('int_series') }}
    where area_type in ('state', 'county') and deaths is not null
),

parts as (
    select
        region_key as whole_key,
        area_key as part_key,
        'member' as kind
    from regions
    union all
    select
        coalesce(areas.parent_area_key, home.area_key) as whole_key,
        areas.area_key as part_key,
        if(
            areas.area_type = 'custom' and areas.area_key in (select regions.region_key from regions),
            'region',
            areas.area_type
        ) as kind
    from areas
    cross join home
    where areas.area_type != 'nation'
),

shown as (
    select distinct area_key from {{ ref('int_series') }}
    semi join {{ ref('int_revealed_counts') }} using (series_id)
),

named as (
    select area_key from shown
    union
    select area_key from regions
    where region_key like 'custom:%' and region_key in (select shown.area_key from shown)
),

bearing as (
    select area_key from named
    union
    select parts.whole_key as area_key from parts
    inner join bearing on parts.part_key = bearing.area_key
)

select
    *,
    part_key in (select bearing.area_key from bearing) as bears_on_tables
from parts
