-- Every two periods of one area, sex and group that do not overlap: both single years, or both pooled.
with tables as (
    select
        *,
        {{ field_of('built') }} as field
    from {{ ref('int_built_tables') }} as built
    semi join {{ ref('int_disclosure_gate') }} as gate on built.table_id = gate.table_id
),

others as (
    select * replace ({{ fields_of('tables') }} as field) from tables
)

select
    earlier.table_id as from_table_id,
    later.table_id as to_table_id,
    later.is_preferred,
    earlier.is_synthetic or later.is_synthetic as is_synthetic,
    {{ incomparable_reason('earlier', 'later') }} as incomparable_reason,
    incomparable_reason is null as is_comparable
from others as earlier
inner join tables as later using (area_key, sex, population_group, field)
where earlier.year_to < later.year_from and (earlier.year_from = earlier.year_to) = (later.year_from = later.year_to)
