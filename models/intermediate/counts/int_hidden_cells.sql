-- A hidden count takes the expected value of a Poisson count within its bounds, at the rate of
-- that age over all areas. The hidden cells are then fitted to every total that covers them.
with units as (
    select * from {{ ref('int_units') }}
    where measure != 'population'
),

areas as (
    select * from {{ ref('stg_areas') }}
),

populations as (
    select * from {{ ref('int_populations') }}
),

links as (
    select * from {{ ref('int_cell_totals') }}
),

cells as (
    select
        cells.*,
        units.series_id,
        hash(
            units.measure, units.year_from, units.year_to, units.sex, units.population_group,
            areas.area_type, cells.age, cells.age_end
        ) as pool_id
    from {{ ref('int_cells') }} as cells
    inner join units on cells.unit_id = units.unit_id
    inner join areas on units.area_key = areas.area_key
),

pooled as (
    select * from cells
    where is_observed and pool_id in (
            select hidden.pool_id from cells as hidden
            where not hidden.is_known
        )
),

-- The earliest vintage that is not stale is the one nearest to the year.
exposure_groups as (
    select * from populations
    semi join pooled using (series_id)
    qualify dense_rank() over (partition by series_id order by is_stale, edition) = 1
),

exposures as (
    select
        pooled.cell_id,
        sum(
            case
                when pooled.age = -1 then groups.value
                else
                    groups.value / (groups.age_end - groups.age)
                    * (least(groups.age_end, pooled.age_end) - greatest(groups.age, pooled.age))
            end
        ) as exposure
    from pooled
    inner join exposure_groups as groups
        on
            pooled.series_id = groups.series_id
            and (pooled.age = -1 or (pooled.age < groups.age_end and pooled.age_end > groups.age))
    group by pooled.cell_id
),

-- Cells with no population to go by form a pool of their own, as equals.
pools as (
    select
        list(pooled.cell_id order by pooled.cell_id) as cell_ids,
        expected_counts(
            list(coalesce(nullif(exposures.exposure, 0), 1) order by pooled.cell_id),
            list(pooled.lower order by pooled.cell_id),
            list(pooled.upper order by pooled.cell_id)
        ) as counts
    from pooled
    left join exposures on pooled.cell_id = exposures.cell_id
    group by pooled.pool_id, coalesce(exposures.exposure, 0) > 0
),

expected as (
    select
        unnest(cell_ids) as cell_id,
        unnest(counts) as estimate
    from pools
),

-- A cell that only a total speaks of starts from its width; unstated ages start from next to none.
estimates as (
    select
        cells.cell_id,
        cells.lower,
        cells.upper,
        coalesce(expected.estimate, if(cells.age = -1, 1e-3, cells.age_end - cells.age)) as estimate
    from cells
    left join expected on cells.cell_id = expected.cell_id
    where not cells.is_known
),

{{ fit_to_totals('fitted', 'estimates', 'links') }}

select
    estimates.cell_id,
    coalesce(fitted.value, estimates.estimate) as value,
    coalesce(fitted.is_determined, false) as is_determined
from estimates
left join fitted on estimates.cell_id = fitted.cell_id
