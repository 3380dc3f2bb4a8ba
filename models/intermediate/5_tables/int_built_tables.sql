-- The tables that were built, each with its cautions in one text: the cross-checks' first. One that
-- borrows from synthetic counts is synthetic too.
with tables as (
    select * from {{ ref('int_tables') }}
    where is_built
),

synthetic as (
    select table_id from {{ ref('int_borrowed_series') }}
    where {{ is_synthetic('series_id') }}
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
    tables.* replace (
        tables.is_synthetic or tables.table_id in (select synthetic.table_id from synthetic) as is_synthetic
    ),
    cautions.caution
from tables
left join cautions on tables.table_id = cautions.table_id
