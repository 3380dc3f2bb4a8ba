-- The nation, the states, and every other area that the input names.
select
    area_key,
    area_code,
    area_name,
    area_type,
    parent_area_key
from {{ source('raw', 'areas') }}
