-- The years gained without each cause, where the table is shown.
with shown as (
    select * from {{ ref('int_disclosure_gate') }}
    where not is_restricted
),

gains as (
    select * from {{ ref('int_years_gained') }}
)

select gains.*
from gains
inner join shown on gains.table_id = shown.table_id
