-- The births among which a year's infant deaths fall. A share f of those deaths, the separation
-- factor, belongs to the births of the year before, so 1 / births at risk = (1 - f) / B(t) + f /
-- B(t - 1). The population under 1 stands in for births that are not given.
with series as (
    select * from {{ ref('int_counted_series') }}
    where skip_code is null
),

infant_figures as (
    select
        series_id,
        max(value) filter (where measure = 'separation_factor') as separation_factor,
        max(value) filter (where measure = 'population') as population
    from {{ ref('int_table_counts') }}
    where age = 0 and age_end = 1
    group by series_id
),

national as (
    select * from {{ ref('int_national_infant_figures') }}
),

cohorts as (
    select * from {{ ref('int_births') }}
),

inputs as (
    select
        series.series_id,
        coalesce(own.separation_factor, nation.separation_factor, national.separation_factor) as separation_factor,
        own.separation_factor is not null as has_own_factor,
        current_cohort.births is not null as has_births,
        previous_cohort.births is not null as has_previous_births,
        coalesce(current_cohort.births_source, 'population') as births_source,
        coalesce(current_cohort.births, own.population) as births,
        case when has_births then previous_cohort.births end as previous_births
    from series
    inner join national
        on
            series.year_to = national.year_to
            and series.sex = national.sex
            and series.population_group = national.population_group
    left join infant_figures as own on series.series_id = own.series_id
    left join infant_figures as nation
        on nation.series_id = {{ series_id(
            'series.year_from', 'series.year_to', "'00'", 'series.sex', 'series.population_group'
        ) }}
    left join cohorts as current_cohort on series.series_id = current_cohort.series_id
    left join cohorts as previous_cohort on series.series_id = previous_cohort.next_series_id
)

select
    *,
    (1 - separation_factor) / births + separation_factor / coalesce(previous_births, births) as risk_per_death,
    1 / risk_per_death as births_at_risk
from inputs
where births > 0
