-- Every area, with the areas that hold it from the nearest to the nation, and a region's grouping.
-- The groups of an attribute lie in the nearest area that holds all of them.
with recursive named as (
    select * from {{ ref('stg_areas') }}
),

attribute_groups as (
    select * from {{ ref('int_regions') }}
    where region_name is not null
),

groupings as (
    select distinct * exclude (area_key) from {{ ref('int_regions') }}
),

lines as (
    select
        area_key,
        []::varchar[] as holders,
        parent_area_key as next_key
    from named
    union all
    select
        lines.area_key,
        list_append(lines.holders, lines.next_key) as holders,
        named.parent_area_key as next_key
    from lines
    inner join named on lines.next_key = named.area_key
    where not list_contains(lines.holders, lines.next_key)
),

ancestries as (
    select
        area_key,
        arg_max(holders, len(holders)) as nearer,
        area_key = '00' or list_contains(nearer, '00') as is_in_nation,
        if(is_in_nation, nearer, list_append(nearer, '00')) as ancestor_keys
    from lines
    group by area_key
),

shared as (
    select
        grouping,
        bool_and(is_in_nation) as is_in_nation,
        list_reduce(list(distinct ancestor_keys), lambda a, b: list_filter(a, lambda key: key in b))  -- noqa: PRS
            as ancestor_keys
    from attribute_groups
    inner join ancestries using (area_key)
    group by grouping
),

areas as (
    select
        named.*,
        ancestries.is_in_nation,
        ancestries.ancestor_keys
    from named
    inner join ancestries using (area_key)
    union all by name
    select distinct
        attribute_groups.region_key as area_key,
        attribute_groups.region_name as area_code,
        attribute_groups.region_name as area_name,
        'custom' as area_type,
        list_first(shared.ancestor_keys) as parent_area_key,
        shared.is_in_nation,
        shared.ancestor_keys
    from attribute_groups
    inner join shared using (grouping)
)

select
    areas.*,
    groupings.grouping,
    groupings.grouping_order
from areas
left join groupings on areas.area_key = groupings.region_key
