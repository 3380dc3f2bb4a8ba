-- The years of each age group, shared among the causes of each list that both tables have.
with pairs as (
    select * from {{ ref('int_published_pairs') }}
),

contributions as (
    select * from {{ ref('int_published_cause_contributions') }}
)

select
    {{ pair_keys('pairs') }},
    pairs.is_comparable,
    contributions.cause_list,
    contributions.age,
    contributions.age_width,
    contributions.cause,
    contributions.is_residual,
    contributions.contribution,
    pairs.caution
from pairs
inner join contributions using (from_table_id, to_table_id)
