-- How steeply a state's official rates rise after 85 is largely chance, while their level
-- persists. So the level is kept, and the pattern around it moves halfway to the mean of the
-- states, where at least ten are known.
with ratios as (
    select * from {{ ref('int_reference_ratios') }}
),

states as (
    select * from {{ ref('stg_areas') }}
    where area_type = 'state'
),

departures as (
    select
        *,
        ln(open_ratio) - avg(ln(open_ratio)) over peers as departure,
        -- About how the population thins out after 85.
        exp(-0.12 * (age - 85)) as weight
    from ratios
    semi join states using (area_key)
    where route = 'calibrated' and open_ratio > 0
    window peers as (partition by reference_year, is_shipped, sex, population_group, age)
    qualify count(*) over peers >= 10
),

corrections as (
    select
        route,
        reference_year,
        area_key,
        sex,
        population_group,
        age,
        sum(departure * weight) over one_table / sum(weight) over one_table as level,
        exp((level - departure) / 2) as correction
    from departures
    window one_table as (partition by reference_year, area_key, sex, population_group)
)

select ratios.* replace (ratios.open_ratio * coalesce(corrections.correction, 1) as open_ratio)
from ratios
left join corrections using (route, reference_year, area_key, sex, population_group, age)
