-- Deaths, births and Medicare counts with their hidden cells filled, supplied or summed.
with units as (
    select * from {{ ref('int_units') }}
    where measure != 'population'
),

observations as (
    select * from {{ ref('int_observations') }}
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
        coalesce(hidden.lower, cells.lower) as lower,
        if(cells.is_assumed_zero, 'infinity'::double, coalesce(hidden.upper, cells.upper)) as upper,
        -- In a sum of lines, each hidden one adds 1 to the lower bound and 8 to the range.
        greatest(cells.lower - (cells.upper - cells.lower) / 8, 0) as visible,
        if(hidden.is_settled is false, hidden.value - visible, 0) as imputed,
        if(hidden.is_settled is false, hidden.variance, 0) as variance
    from cells
    inner join units on cells.unit_id = units.unit_id
    left join hidden on cells.cell_id = hidden.cell_id
    anti join missing on cells.unit_id = missing.unit_id
),

{{ regroup(
    'grouped', 'valued', ['unit_id', 'is_grouped'], count_sums().split(),
    is_edge='not is_grouped or ' ~ is_working_age_edge()
) }},

-- The count of a whole age group may say more than the bounds of its single ages.
bounded as (
    select
        grouped.* replace (
            greatest(grouped.lower, observations.lower) as lower, least(grouped.upper, observations.upper) as upper
        )
    from grouped
    left join observations using (unit_id, age, age_end)
),

supplied as (
    select
        bounded.* exclude (unit_id, is_grouped) replace (
            least(bounded.variance, pow(bounded.upper - bounded.lower, 2) / 4) as variance
        ),
        {{ unit_attributes('units') }},
        false as is_civilian
    from bounded
    inner join units on bounded.unit_id = units.unit_id
),

{{ roll_up_sexes_and_areas('rolled_up', 'supplied', 'memberships', 'observations') }}

select * from rolled_up
