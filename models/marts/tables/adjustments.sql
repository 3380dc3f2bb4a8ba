-- What was imputed, interpolated or assumed.
with tables as (
    select * from {{ ref('int_published_tables') }}
),

adjustments as (
    select * from {{ ref('int_published_adjustments') }}
)

select
    {{ table_keys('tables') }},
    adjustments.kind,
    adjustments.age,
    adjustments.detail
from tables
inner join adjustments using (table_id)
