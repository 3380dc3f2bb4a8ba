-- Deaths of unknown age are shared out in proportion to those of each stated age.
with deaths as (
    select * from {{ ref('int_table_counts') }}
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
    -- What notes may say of it: nothing, if those deaths are a hidden count.
    if(protected.series_id is not null and protected.unstated_deaths is null, 1, unknown_age_factor) as noted_factor,
    deaths.value * factors.unknown_age_factor as deaths,
    deaths.variance * pow(factors.unknown_age_factor, 2) as variance
from deaths
inner join factors using (series_id)
left join {{ ref('int_protected_series') }} as protected using (series_id)
where deaths.age >= 0
