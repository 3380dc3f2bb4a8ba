-- For a restricted table the ages of adjustments are left out, since they would show where its
-- small counts are.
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
            'At one or more ages, which strict disclosure withholds.',
            adjustments.detail
        ) as detail
    from adjustments
    inner join gate on adjustments.table_id = gate.table_id
)

select
    table_id,
    kind,
    age,
    string_agg(distinct detail, ' ' order by detail) as detail
from shown
group by table_id, kind, age
