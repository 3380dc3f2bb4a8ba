-- The tables that were built, each with its cautions in one text: the cross-checks' first.
with tables as (
    select * from {{ ref('int_tables') }}
    where is_built
),

cautions as (
    select
        table_id,
        string_agg(caution, ' ' order by is_cross_check desc, kind asc) as caution
    from {{ ref('int_cautions') }}
    where not is_shared
    group by table_id
)

select
    tables.*,
    cautions.caution
from tables
left join cautions on tables.table_id = cautions.table_id
