-- The level at which an area is ranked. A custom area that is made of other areas stands one level
-- above the highest of them.
with recursive areas as (
    select * from {{ ref('int_areas') }}
    where not {{ is_unknown_county('area_key') }}
),

regions as (
    select
        region_key,
        area_key
    from {{ ref('int_regions') }}
),

sized_regions as (
    select
        *,
        count(*) over (partition by region_key) as member_count
    from regions
),

regions_within_regions as (
    select
        outer_regions.region_key as whole_key,
        inner_regions.region_key as part_key
    from sized_regions as outer_regions
    inner join sized_regions as inner_regions on outer_regions.area_key = inner_regions.area_key
    where inner_regions.member_count < outer_regions.member_count
    group by outer_regions.region_key, inner_regions.region_key
    having count(*) = any_value(inner_regions.member_count)
),

containments as (
    select * from regions_within_regions
    union
    select * from regions
    union
    select
        parent_area_key as whole_key,
        area_key as part_key
    from areas
),

levels as (
    select
        area_key,
        0 as area_level
    from areas
    union
    select
        containments.whole_key as area_key,
        levels.area_level + 1 as area_level
    from levels
    inner join containments on levels.area_key = containments.part_key
    -- The bound ends the search if areas are each other's parents.
    where containments.whole_key like 'custom:%' and levels.area_level < 20
)

select
    area_key,
    max(area_level) as area_level
from levels
group by area_key
