-- Deaths of unknown age are shared out in proportion to those of each stated age.
with deaths as (
    select * from {{ ref('int_counts') }}
    where measure = 'deaths'
),

factors as (
    select
        series_id,
        coalesce(sum(value) / nullif(sum(value) filter (where age >= 0), 0), 1) as unknown_age_factor
    from deaths
    group by series_id
)

select
    deaths.series_id,
    deaths.age,
    deaths.age_end,
    factors.unknown_age_factor,
    deaths.value * factors.unknown_age_factor as deaths,
    deaths.variance * pow(factors.unknown_age_factor, 2) as variance
from deaths
inner join factors using (series_id)
where deaths.age >= 0
