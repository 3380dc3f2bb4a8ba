-- The numbers that describe areas.
select
    area_key,
    attribute,
    value
from {{ source('raw', 'attributes') }}
