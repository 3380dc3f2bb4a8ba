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

populations as (
    select * from {{ ref('int_populations') }}
),

-- Among 500 people of 65 and over, some twenty die in a year. If nobody did, the deaths are
-- missing, as for an area that a file of records does not yet cover, and must enter no sum.
peopled as (
    select series_id from populations
    where age >= 65
    group by series_id, edition
    having sum(value) >= 500
),

missing as (
    select cells.unit_id from cells
    inner join units on cells.unit_id = units.unit_id
    where units.measure = 'deaths' and units.series_id in (select peopled.series_id from peopled)
    group by cells.unit_id
    having max(cells.upper) = 0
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
    anti join missing on cells.unit_id = missing.unit_id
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
