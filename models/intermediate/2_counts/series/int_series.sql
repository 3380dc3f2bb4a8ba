-- One row per series that could have a table. One that a cross-check finds wrong is withheld here,
-- so that no table is made from its counts and none borrows from them.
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
            coalesce(counted.skip_reason, 'withheld: ' || wrong.finding) as skip_reason
        )
    from counted
    left join wrong on counted.series_id = wrong.series_id
)

select
    judged.*,
    parents.series_id as parent_series_id
from judged
left join judged as parents
    on
        judged.parent_area_key = parents.area_key
        and judged.period = parents.period
        and judged.sex = parents.sex
        and judged.population_group = parents.population_group
        and parents.skip_code is null
