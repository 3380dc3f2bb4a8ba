-- Every pair of tables. One with a restricted table is not decomposed, and a list of causes is
-- withheld if it is for either.
with gate as (
    select * from {{ ref('int_disclosure_gate') }}
),

pairs as (
    select * from {{ ref('int_table_pairs') }}
)

select
    pairs.* replace (pairs.is_decomposed and not (one.is_restricted or two.is_restricted) as is_decomposed),
    one.withheld_cause_lists || two.withheld_cause_lists as withheld_cause_lists
from pairs
inner join gate as one on pairs.from_table_id = one.table_id
inner join gate as two on pairs.to_table_id = two.table_id
