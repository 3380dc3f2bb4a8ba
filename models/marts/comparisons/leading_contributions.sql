-- The five causes that lowered life expectancy most, the five that raised it most, and the rest of each.
with pairs as (
    select * from {{ ref('int_table_pairs') }}
),

leaders as (
    {{ leading_contributions(ref('decomposition_by_cause')) }}
)

select
    {{ pair_keys('pairs') }},
    pairs.is_comparable,
    leaders.cause_list,
    leaders.direction,
    leaders.cause,
    leaders.is_residual,
    leaders.contribution,
    leaders.percent,
    leaders.rank,
    {{ with_cause_caution() }} as caution
from pairs
inner join leaders using (from_table_id, to_table_id)
{{ join_cause_cautions('leaders') }}
