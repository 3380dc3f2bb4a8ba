-- Deaths and population side by side, in the finest age groups that both are known in.
-- `variance` is what imputing either adds to the Poisson variance of the deaths.
with deaths as (
    select * from {{ ref('int_deaths_adjusted') }}
),

populations as (
    select * from {{ ref('int_counts') }}
    where measure = 'population'
),

cells as (
    select
        series_id,
        age,
        age_end,
        deaths,
        variance,
        0 as population,
        0 as imputed_population
    from deaths
    union all
    select
        series_id,
        age,
        age_end,
        0 as deaths,
        0 as variance,
        value as population,
        imputed as imputed_population
    from populations
    semi join deaths using (series_id)
),

{{ regroup(
    'shared', 'cells', ['series_id'], ['deaths', 'variance', 'population', 'imputed_population'], members='2'
) }}

-- A population that is interpolated is taken to be known to within a quarter.
select * replace (variance + coalesce(pow(deaths * imputed_population / nullif(population, 0) / 4, 2), 0) as variance)
from shared
