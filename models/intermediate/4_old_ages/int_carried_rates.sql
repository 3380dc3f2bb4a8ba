-- Ages 66-99 on the prior_ratio and calibrated routes: this year's vital rate times the
-- reference ratio. Across Census vintages, only the Medicare part of the ratio is rescaled,
-- because the vital part of the blend already moves with the population. Where several reference
-- years are pooled, each counts half as much as the one nearer.
with plan as (
    select * from {{ ref('int_table_plan') }}
    where old_age_method in ('prior_ratio', 'calibrated')
),

series as (
    select * from {{ ref('int_complete_series') }}
),

vital as (
    select * from {{ ref('int_vital_rates') }}
),

ratios as (
    select * from {{ ref('int_ratios_shrunk') }}
),

reference_years as (
    select * from {{ ref('int_vintage_factors') }}
),

carried as (
    select
        plan.series_id,
        ratios.age,
        refs.nearness,
        coalesce(refs.vintage_factor, 1) as factor,
        case
            when ratios.age < 85
                then vital.vital_rate * (ratios.vital_weight + (ratios.ratio - ratios.vital_weight) * factor)
            when not refs.crosses_vintages and vital.vital_rate * ratios.ratio is not null
                then vital.vital_rate * ratios.ratio
            else series.open_rate * ratios.open_ratio * {{ blend('1', 'factor', 'ratios.vital_weight') }}
        end as rate
    from plan
    inner join series on plan.series_id = series.series_id
    inner join reference_years as refs on plan.series_id = refs.series_id and plan.old_age_method = refs.route
    inner join ratios
        on
            refs.route = ratios.route
            and refs.reference_year = ratios.reference_year
            and series.area_key = ratios.area_key
            and series.sex = ratios.sex
            and series.population_group = ratios.population_group
            and refs.age = {{ old_age_group('ratios.age') }}
    left join vital on plan.series_id = vital.series_id and ratios.age = vital.age
)

select
    series_id,
    age,
    weighted_avg(rate, pow(0.5, nearness)) as blended_rate
from carried
group by all
