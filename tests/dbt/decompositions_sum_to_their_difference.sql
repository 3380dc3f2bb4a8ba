-- By age, and by cause within each list, contributions add up to the difference at birth.
with at_birth as (
    select * from {{ ref('life_expectancy') }}
    where age = 0
),

sums as (
    select
        from_table_id,
        to_table_id,
        null as cause_list,
        sum(contribution) as years
    from {{ ref('decomposition_by_age') }}
    group by all
    union all
    select
        from_table_id,
        to_table_id,
        cause_list,
        sum(contribution) as years
    from {{ ref('decomposition_by_cause') }}
    group by all
)

select
    sums.*,
    two.ex - one.ex as difference
from sums
left join at_birth as one on sums.from_table_id = one.table_id
left join at_birth as two on sums.to_table_id = two.table_id
where (abs(sums.years - (two.ex - one.ex)) <= 1e-9) is not true
