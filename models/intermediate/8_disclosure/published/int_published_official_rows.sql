-- The official tables that have a counterpart among those that are shown.
with shown as (
    select * from {{ ref('int_disclosure_gate') }}
    where not is_restricted
),

tables as (
    select * from {{ ref('int_tables') }}
    where is_graduated
),

official as (
    select * from {{ ref('int_official_tables') }}
)

select
    tables.table_id,
    official.age,
    official.qx,
    official.ex,
    official.se_qx,
    official.se_ex
from official
inner join tables using (series_id)
semi join shown using (table_id)
