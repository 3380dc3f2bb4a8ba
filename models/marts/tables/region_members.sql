-- The areas that make up each region.
select
    region_code,
    region_name,
    area_code,
    area_name,
    area_type,
    is_synthetic
from {{ ref('int_published_members') }}
