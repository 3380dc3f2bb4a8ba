-- The areas in each region.
with areas as (
    select * from {{ ref('int_areas') }}
    inner join {{ ref('areas') }} using (area_type, area_code, area_name)
)

select distinct
    regions.area_code as region_code,
    regions.area_name as region_name,
    members.area_code,
    members.area_name,
    members.area_type,
    regions.is_synthetic or members.is_synthetic as is_synthetic
from {{ ref('int_regions') }} as links
inner join areas as regions on links.region_key = regions.area_key
inner join areas as members on links.area_key = members.area_key
