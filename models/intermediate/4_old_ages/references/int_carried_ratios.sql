-- Each source's ratios at ages 66-99, on its Census vintage. Only the Medicare part of a ratio is
-- rescaled, because the vital part of the blend already moves with the population. Where several
-- reference years are pooled, each counts half as much as the one nearer.
with given as (
    select * from {{ ref('int_reference_ratios') }}
),

states as (
    select * from {{ ref('stg_areas') }}
    where area_type = 'state'
),

-- How steeply a state's official rates rise after 85 is largely chance, while their level
-- persists. So the level is kept, and the pattern around it moves halfway to the mean of the
-- states, where at least ten are known.
departures as (
    select
        *,
        ln(open_ratio) - avg(ln(open_ratio)) over peers as departure,
        -- About how the population thins out after 85.
        exp(-0.12 * (age - 85)) as weight
    from given
    semi join states using (area_key)
    where route = 'calibrated' and open_ratio > 0
    window peers as (partition by reference_year, is_shipped, sex, population_group, age)
    qualify count(*) over peers >= 10
),

shrinkage as (
    select
        route,
        reference_year,
        area_key,
        sex,
        population_group,
        age,
        sum(departure * weight) over one_table / sum(weight) over one_table as level,
        exp((level - departure) / 2) as factor
    from departures
    window one_table as (partition by reference_year, area_key, sex, population_group)
),

ratios as (
    select given.* replace (given.open_ratio * coalesce(shrinkage.factor, 1) as open_ratio)
    from given
    left join shrinkage using (route, reference_year, area_key, sex, population_group, age)
),

reference_years as (
    select * from {{ ref('int_vintage_factors') }}
),

carried as (
    select
        refs.source_id,
        ratios.age,
        pow(0.5, refs.nearness) as weight,
        case
            when ratios.age < 85 then ratios.vital_weight + (ratios.ratio - ratios.vital_weight) * refs.vintage_factor
            when not refs.crosses_vintages then ratios.ratio
        end as single_ratio,
        ratios.open_ratio * {{ blend('1', 'refs.vintage_factor', 'ratios.vital_weight') }} as open_ratio
    from reference_years as refs
    inner join ratios
        on
            refs.ratio_route = ratios.route
            and refs.reference_year = ratios.reference_year
            and refs.area_key = ratios.area_key
            and refs.sex = ratios.sex
            and refs.population_group = ratios.population_group
            and refs.age = {{ old_age_group('ratios.age') }}
)

select
    source_id,
    age,
    if(count(single_ratio) = count(*), weighted_avg(single_ratio, weight), null) as single_ratio,
    if(age < 85, weighted_avg(single_ratio, weight), weighted_avg(open_ratio, weight)) as ratio
from carried
group by source_id, age
