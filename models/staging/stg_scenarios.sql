-- The scenarios of lifetab.yml.
select * from {{ source('raw', 'scenarios') }}
