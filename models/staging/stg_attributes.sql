-- The numbers that describe areas.
select
    file_id,
    line,
    area_key,
    attribute,
    value
from {{ source('raw', 'attributes') }}
