-- Causes are summed over age and split into those that lowered life expectancy and those that
-- raised it. On each side the five largest are named and the rest join the residual.
with pairs as (
    select * from {{ ref('int_published_pairs') }}
),

by_cause as (
    select * from {{ ref('decomposition_by_cause') }}
),

totals as (
    select
        from_table_id,
        to_table_id,
        cause_list,
        cause,
        is_residual,
        sum(contribution) as years
    from by_cause
    group by all
),

ranked as (
    select
        *,
        if(years < 0, 'negative', 'positive') as direction,
        row_number() over (
            partition by from_table_id, to_table_id, cause_list, years < 0
            order by is_residual asc, round(abs(years), 10) desc, cause asc
        ) as place
    from totals
    where round(years, 10) != 0
),

leaders as (
    select
        from_table_id,
        to_table_id,
        cause_list,
        direction,
        if(is_residual or place > 5, null, place)::integer as rank,
        if(is_residual or place > 5, {{ residual_cause() }}, cause) as leading_cause,
        sum(years) as contribution
    from ranked
    group by all
)

select
    {{ pair_keys('pairs') }},
    pairs.is_comparable,
    leaders.cause_list,
    leaders.direction,
    leaders.leading_cause as cause,
    leaders.rank is null as is_residual,
    leaders.contribution,
    100 * (
        leaders.contribution / sum(leaders.contribution) over (
            partition by pairs.from_table_id, pairs.to_table_id, leaders.cause_list, leaders.direction
        )
    ) as percent,
    leaders.rank,
    pairs.caution
from pairs
inner join leaders using (from_table_id, to_table_id)
