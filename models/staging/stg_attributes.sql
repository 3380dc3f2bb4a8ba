-- The numbers that describe areas.
select * from {{ source('raw', 'attributes') }}
