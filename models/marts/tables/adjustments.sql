-- What was imputed, interpolated or assumed. For a restricted table the ages are left out, since they would
-- show where its small counts are, and so are the kinds that one death can call for.
with gate as (
    select * from {{ ref('int_disclosure_gate') }}
),

adjustments as (
    select * from {{ ref('int_table_adjustments') }}
),

shown as (
    select
        adjustments.table_id,
        adjustments.kind,
        if(gate.is_restricted, null, adjustments.age)::integer as age,
        if(
            gate.is_restricted and adjustments.age is not null,
            'At one or more ages, which are withheld to protect small counts.',
            adjustments.detail
        ) as detail
    from adjustments
    inner join gate on adjustments.table_id = gate.table_id
    where not (gate.is_restricted and adjustments.kind in ('parent_rate', 'high_rate', 'deaths_interpolated'))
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
    {{ table_keys('gate') }},
    merged.kind,
    merged.age,
    merged.detail
from gate
inner join merged using (table_id)
