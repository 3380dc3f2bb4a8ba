-- Each source's ratios at ages 66-99, on its Census vintage. Only the Medicare part of a ratio is
-- rescaled, because the vital part of the blend already moves with the population. Where several
-- reference years are pooled, each counts half as much as the one nearer.
with ratios as (
    select * from {{ ref('int_ratios_shrunk') }}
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
