-- Each table against its parent area's. An area with the share w of its parent's people is w of the
-- parent's figure, so their difference is (1 - w) times that from the rest of the parent, whose
-- variance is what the area leaves of the parent's. One that is all of its parent cannot differ.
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
        sqrt(
            pow(1 - pairs.share_of_parent, 2) * {{ total_variance('own') }}
            + greatest({{ total_variance('parent') }} - pow(pairs.share_of_parent, 2) * {{ total_variance('own') }}, 0)
        ) as se_difference,
        case
            when not pairs.is_comparable then null
            when pairs.share_of_parent > 0.99 or abs(difference) <= {{ z_95() }} * se_difference then 'no different'
            when difference > 0 then 'higher'
            else 'lower'
        end as verdict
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
