-- The years of each age group, shared among the causes of each list that both tables have, where both are shown.
with pairs as (
    {{ shown_pairs() }}
),

by_age as (
    select * from {{ ref('int_arriaga_by_age') }}
    semi join pairs using (from_table_id, to_table_id)
),

contributions as (
    {{ arriaga_by_cause('by_age', ref('int_cause_shares'), ref('int_table_rows')) }}
)

select
    {{ pair_keys('pairs') }},
    pairs.is_comparable,
    contributions.cause_list,
    contributions.age::integer as age,
    contributions.age_width::integer as age_width,
    contributions.cause,
    contributions.is_residual,
    contributions.contribution,
    {{ with_cause_caution() }} as caution
from pairs
inner join contributions using (from_table_id, to_table_id)
{{ join_cause_cautions('contributions') }}
