-- Female minus male, and each population group minus non-Hispanic White.
with pairs as (
    select * from {{ ref('int_table_pairs') }}
    where comparison in ('sex', 'group')
),

differences as (
    {{ life_expectancy_differences('pairs', ref('life_expectancy')) }}
)

select
    {{ pair_keys('differences') }},
    differences.age,
    differences.from_ex,
    differences.to_ex,
    differences.difference as gap,
    differences.se_difference as se_gap,
    differences.is_significant,
    differences.is_comparable,
    differences.incomparable_reason,
    differences.caution,
    differences.margin
from differences
