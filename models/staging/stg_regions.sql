-- The areas that make up each of the user's regions.
select distinct
    region_key,
    area_key,
    grouping,
    grouping_order
from {{ source('raw', 'regions') }}
