-- How steeply a small state's official rates rise after 85 is mostly chance, while their level
-- persists. `pattern_correction` is the factor that would give a state the mean pattern of all
-- states and leave its level alone. It is 1 where fewer than ten states are known.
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
    window peers as (partition by reference_year, sex, population_group, age)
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
        exp(level - departure) as correction
    from departures
    window one_table as (partition by reference_year, area_key, sex, population_group)
)

select
    ratios.*,
    coalesce(corrections.correction, 1) as pattern_correction
from ratios
left join corrections using (route, reference_year, area_key, sex, population_group, age)
