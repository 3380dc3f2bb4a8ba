-- One row per series that could have a table. One that a cross-check finds wrong is withheld here,
-- so that no table is made from its counts and none borrows from them. A modelled table starts
-- from the nearest area that holds it and is usable, or else from its peers.
with counted as (
    select * from {{ ref('int_counted_series') }}
),

wrong as (
    select * from {{ ref('int_findings') }}
    where is_wrong
),

judged as (
    select
        counted.* replace (
            coalesce(counted.skip_code, if(wrong.is_wrong, 'withheld', null)) as skip_code,
            coalesce(counted.skip_reason, 'withheld: ' || wrong.finding) as skip_reason,
            counted.has_enough_ages and wrong.is_wrong is null as has_enough_ages
        ),
        'withheld: ' || wrong.finding as finding,
        concat_ws(
            '|', counted.period, counted.area_type, counted.grouping, counted.sex, counted.population_group,
            counted.is_synthetic, counted.is_protected
        ) as peers_id
    from counted
    left join wrong on counted.series_id = wrong.series_id
),

larger_areas as (
    select
        series_id,
        {{ series_id(area_key='unnest(ancestor_keys)') }} as larger_id,
        generate_subscripts(ancestor_keys, 1) as distance
    from judged
    where area_type in ('county', 'custom')
),

ancestors as (
    select
        larger_areas.series_id,
        arg_min(larger_areas.larger_id, larger_areas.distance) as ancestor_series_id
    from larger_areas
    inner join judged on larger_areas.larger_id = judged.series_id
    where judged.skip_code is null
    group by larger_areas.series_id
)

select
    judged.*,
    parents.series_id as parent_series_id,
    ancestors.ancestor_series_id,
    judged.area_type = 'nation' or (
        judged.population_group = 'all'
        and (judged.area_type = 'state' or judged.person_years >= {{ setting('complete_min_person_years') }})
    ) as wants_complete_table,
    judged.area_type in ('county', 'custom')
    and judged.grouping_order is null
    and (ancestors.series_id is not null or count_if(judged.has_enough_ages) over (partition by judged.peers_id) > 1)
        as can_borrow
from judged
left join ancestors on judged.series_id = ancestors.series_id
left join judged as parents
    on
        judged.parent_area_key = parents.area_key
        and judged.period = parents.period
        and judged.sex = parents.sex
        and judged.population_group = parents.population_group
        and parents.skip_code is null
