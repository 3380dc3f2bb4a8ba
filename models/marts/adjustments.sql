-- What was imputed, interpolated or assumed. For a restricted table the ages are left out, since
-- they would show where its small counts are.
with tables as (
    select * from {{ ref('int_published_tables') }}
),

adjustments as (
    select * from {{ ref('int_table_adjustments') }}
),

shown as (
    select
        adjustments.table_id,
        adjustments.kind,
        if(tables.is_restricted, null, adjustments.age)::integer as age,
        if(
            tables.is_restricted and adjustments.age is not null,
            'At one or more ages, which strict disclosure withholds.',
            adjustments.detail
        ) as detail
    from adjustments
    inner join tables on adjustments.table_id = tables.table_id
),

merged as (
    select
        table_id,
        kind,
        age,
        string_agg(distinct detail, ' ' order by detail) as detail
    from shown
    group by table_id, kind, age
)

select
    {{ table_keys('tables') }},
    merged.kind,
    merged.age,
    merged.detail
from tables
inner join merged on tables.table_id = merged.table_id
