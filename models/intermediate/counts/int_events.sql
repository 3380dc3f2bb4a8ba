-- Deaths, births and Medicare counts with their hidden cells filled, supplied or summed.
with units as (
    select * from {{ ref('int_units') }}
    where measure != 'population'
),

cells as (
    select * from {{ ref('int_cells') }}
),

hidden as (
    select * from {{ ref('int_hidden_cells') }}
),

memberships as (
    select * from {{ ref('int_memberships') }}
),

valued as (
    select
        cells.unit_id,
        cells.age,
        cells.age_end,
        units.measure = 'deaths' as is_grouped,
        coalesce(hidden.value, cells.lower) as value,
        -- In a sum of lines, each hidden one adds 1 to the lower bound and 8 to the range.
        greatest(cells.lower - (cells.upper - cells.lower) / 8, 0) as visible,
        if(hidden.is_determined is false, hidden.value - visible, 0) as imputed
    from cells
    inner join units on cells.unit_id = units.unit_id
    left join hidden on cells.cell_id = hidden.cell_id
),

{{ regroup(
    'grouped', 'valued', ['unit_id', 'is_grouped'], ['value', 'imputed'],
    is_edge='not is_grouped or ' ~ is_working_age_edge()
) }},

supplied as (
    select
        grouped.* exclude (unit_id, is_grouped),
        units.measure,
        units.series_id,
        units.edition,
        units.race_basis,
        units.vintage,
        units.is_provisional,
        units.data_as_of,
        false as is_stale,
        false as is_civilian,
        false as is_borrowed
    from grouped
    inner join units on grouped.unit_id = units.unit_id
),

{{ roll_up_sexes_and_areas('rolled_up', 'supplied', 'memberships') }}

select * from rolled_up
