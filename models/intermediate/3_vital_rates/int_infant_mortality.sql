-- The probability of dying in the first year, by birth cohort. More infant deaths than births, as a
-- tiny area may have, leave no cohort to follow.
with infant_deaths as (
    select * from {{ ref('int_deaths_adjusted') }}
    where age = 0 and age_end = 1
),

births as (
    select * from {{ ref('int_births_at_risk') }}
)

select
    births.*,
    infant_deaths.deaths,
    infant_deaths.deaths * births.risk_per_death as qx
from births
inner join infant_deaths using (series_id)
where qx < 1
