-- Every table that the input touches: built, or else why not.
with tables as (
    select * from {{ ref('int_tables') }}
),

published as (
    select * from {{ ref('int_published_tables') }}
)

select
    {{ table_keys('tables') }},
    tables.is_built,
    tables.reason,
    coalesce(published.is_restricted, false) as is_restricted
from tables
left join published on tables.table_id = published.table_id
