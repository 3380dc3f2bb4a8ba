-- The areas in each region: the user's own, and the groups made from attributes.
select * from {{ ref('stg_regions') }}
union all by name
select * exclude (region_name) from {{ ref('int_attribute_groups') }}
