-- The change in life expectancy at birth between any two periods. The pairs grow with the square of
-- the years, so a row holds only what life_expectancy does not.
with at_birth as (
    select * from {{ ref('life_expectancy') }}
    where age = 0
),

pairs as (
    {{ period_pairs('at_birth') }}
),

differences as (
    {{ judged_differences('pairs', 'at_birth') }}
)

select
    from_table_id,
    to_table_id,
    difference as change,
    margin,
    is_significant,
    is_comparable,
    incomparable_reason,
    is_synthetic,
    is_preferred
from differences
