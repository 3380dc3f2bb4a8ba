-- q = M / (1 + M / 2) from the fitted or blended rate M, and infant mortality at age 0.
with rates as (
    select * from {{ ref('int_kannisto_fit') }}
),

infants as (
    select * from {{ ref('int_infant_mortality') }}
)

select
    rates.* replace (if(rates.age = 0, infants.deaths, rates.deaths) as deaths),
    if(rates.age = 0, infants.qx, {{ rate_to_qx('coalesce(rates.fitted_rate, rates.blended_rate)') }}) as qx
from rates
inner join infants on rates.series_id = infants.series_id
