-- Changes against the year before, against the baseline year, and between pooled periods that do
-- not overlap.
with pairs as (
    select * replace (change_kind as comparison) from {{ ref('int_table_pairs') }}
    where change_kind is not null
),

differences as (
    {{ life_expectancy_differences('pairs', ref('life_expectancy')) }}
)

select
    {{ pair_keys('differences') }},
    differences.is_from_baseline,
    differences.age,
    differences.from_ex,
    differences.to_ex,
    differences.difference as change,
    differences.se_difference as se_change,
    differences.is_significant,
    differences.is_comparable,
    differences.incomparable_reason,
    differences.caution,
    differences.margin
from differences
