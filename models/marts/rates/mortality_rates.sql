-- Crude and age-adjusted death rates, years of potential life lost, and infant mortality.
select * from {{ ref('int_published_mortality_rates') }}
