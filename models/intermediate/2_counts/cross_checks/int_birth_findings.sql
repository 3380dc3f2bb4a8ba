-- Births against the population under 1.
with series as (
    select * from {{ ref('int_checked_series') }}
    inner join {{ ref('cross_check_limits') }} using (scale)
),

groups as (
    select * from {{ ref('int_checked_groups') }}
),

births_at_risk as (
    select * from {{ ref('int_births_at_risk') }}
    where has_births
),

births as (
    select
        series.*,
        births_at_risk.births_at_risk / groups.population as ratio,
        abs(ln(ratio)) - 4 / sqrt(groups.population) as excess,
        groups.deaths / births_at_risk.births_at_risk as deaths_per_birth,
        series.ex * deaths_per_birth * (ratio - 1) as years
    from series
    inner join births_at_risk on series.series_id = births_at_risk.series_id
    inner join groups on series.series_id = groups.series_id and groups.age_end = 1
    where deaths_per_birth > 0 and deaths_per_birth < 1 and groups.population > 0 and groups.imputed_population = 0
)

select
    series_id,
    'births' as kind,
    excess > ln(births_wrong) as is_wrong,
    years,
    format('its births are far {} than its population under 1', if(ratio > 1, 'more', 'fewer')) as finding
from births
where excess > ln(births_doubtful) and abs(years) > 0.1
