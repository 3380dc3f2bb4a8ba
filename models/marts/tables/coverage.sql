-- Every table that the input touches: built, or else why not.
with tables as (
    select * from {{ ref('int_published_tables') }}
)

select
    {{ table_keys('tables') }},
    tables.is_built,
    tables.reason,
    tables.is_restricted
from tables
