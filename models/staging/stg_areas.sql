-- The nation, the states, and every other area that the input names.
select * from {{ source('raw', 'areas') }}
