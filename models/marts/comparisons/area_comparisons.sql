-- Each table against its parent area's.
with pairs as (
    select * from {{ ref('int_table_pairs') }}
    where comparison = 'area'
),

life_expectancy as (
    select * from {{ ref('life_expectancy') }}
),

differences as (
    select
        pairs.*,
        own.table_id,
        own.age,
        own.ex,
        parent.area_name as parent_area_name,
        parent.area_type as parent_area_type,
        parent.ex as parent_ex,
        own.ex - parent.ex as difference,
        {{ error_against_parent(total_variance('own'), total_variance('parent'), 'pairs.share_of_parent') }}
            as se_difference,
        if(pairs.is_comparable, {{ verdict('difference', 'se_difference', 'pairs.share_of_parent') }}, null) as verdict
    from pairs
    inner join life_expectancy as own on pairs.to_table_id = own.table_id
    inner join life_expectancy as parent on pairs.from_table_id = parent.table_id and own.age = parent.age
)

select
    {{ table_keys('differences') }},
    from_table_id as parent_table_id,
    from_area_code as parent_area_code,
    parent_area_name,
    parent_area_type,
    share_of_parent,
    age,
    ex,
    parent_ex,
    difference,
    se_difference,
    verdict,
    (count(verdict) over peers)::integer as compared_count,
    (count(*) filter (where verdict != 'no different') over peers)::integer as different_count,
    0.05::double * count(verdict) over peers as chance_count,
    is_comparable,
    incomparable_reason,
    caution
from differences
window peers as (partition by from_table_id, area_type, grouping, {{ field_of('differences') }}, age)
