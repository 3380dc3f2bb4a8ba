-- Every two periods of one area, sex, group and type that do not overlap: both single years, or both
-- pooled.
with tables as (
    {{ with_compared_route(ref('int_built_tables')) }}
    semi join {{ ref('int_disclosure_gate') }} as gate on built.table_id = gate.table_id
)

select
    earlier.table_id as from_table_id,
    later.table_id as to_table_id,
    later.is_synthetic,
    {{ incomparable_reason('earlier', 'later') }} as incomparable_reason,
    incomparable_reason is null as is_comparable
from tables as earlier
inner join tables as later using (area_key, sex, population_group, table_type)
where earlier.year_to < later.year_from and (earlier.year_from = earlier.year_to) = (later.year_from = later.year_to)
