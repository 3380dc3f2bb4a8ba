-- Populations under each Census vintage, supplied or summed. A missing cell is what a coarser
-- count leaves for it, or else lies on the line between the neighbouring ages.
with units as (
    select * from {{ ref('int_units') }}
    where measure = 'population'
),

cells as (
    select * from {{ ref('int_cells') }}
    semi join units using (unit_id)
),

links as (
    select * from {{ ref('int_cell_totals') }}
),

memberships as (
    select * from {{ ref('int_memberships') }}
),

densities as (
    select
        *,
        lower / (age_end - age) as density,
        (age + age_end) / 2 as middle
    from cells
    where unit_id in (
            select gaps.unit_id from cells as gaps
            where not gaps.is_known
        )
),

estimates as (
    select
        cell_id,
        lower,
        upper,
        (age_end - age) * {{ interpolated('density', 'middle', 'is_known and age_end < 200') }} as estimate
    from densities
    {{ neighbour_windows('unit_id') }}
    qualify not is_known and estimate is not null
),

{{ fit_to_totals('fitted', 'estimates', 'links') }},

filled as (
    select
        cells.unit_id,
        cells.age,
        cells.age_end,
        cells.is_civilian,
        case when cells.is_known then cells.lower else coalesce(fitted.value, estimates.estimate) end as value,
        cells.is_known or coalesce(fitted.is_determined, false) as is_exact
    from cells
    left join estimates on cells.cell_id = estimates.cell_id
    left join fitted on cells.cell_id = fitted.cell_id
),

valued as (
    select
        *,
        if(is_exact, 0, value) as imputed
    from filled
    where value is not null
),

{{ regroup(
    'grouped', 'valued', ['unit_id'], ['value', 'imputed'],
    is_edge=is_working_age_edge(), attributes={'is_civilian': 'bool_or'}
) }},

supplied as (
    select
        grouped.* exclude (unit_id),
        units.measure,
        units.series_id,
        units.edition,
        units.race_basis,
        units.vintage,
        units.is_provisional,
        units.data_as_of,
        coalesce(units.vintage < units.year_to, false) as is_stale,
        false as is_borrowed
    from grouped
    inner join units on grouped.unit_id = units.unit_id
),

{{ roll_up_sexes_and_areas('rolled_up', 'supplied', 'memberships') }}

select
    *,
    split_part(edition, ' ', 1)::integer as assumed_vintage,
    split_part(edition, ' ', 2) as edition_basis
from rolled_up
