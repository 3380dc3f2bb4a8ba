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
        0 as imputed_population,
        true as is_deaths
    from deaths
    union all
    select
        series_id,
        age,
        age_end,
        0 as deaths,
        0 as variance,
        value as population,
        imputed as imputed_population,
        false as is_deaths
    from populations
    semi join deaths using (series_id)
),

-- Ages beyond the reach of one count would take the last group that both have with them.
reaches as (
    select
        series_id,
        greatest(min(age) filter (where is_deaths), min(age) filter (where not is_deaths)) as first_age,
        least(max(age_end) filter (where is_deaths), max(age_end) filter (where not is_deaths)) as last_age
    from cells
    group by series_id
    having first_age > 0 or last_age < 200
),

within as (
    select cells.* from cells
    left join reaches using (series_id)
    where reaches.series_id is null or (cells.age_end > reaches.first_age and cells.age < reaches.last_age)
),

{{ regroup(
    'shared', 'within', ['series_id'], ['deaths', 'variance', 'population', 'imputed_population'], members='2'
) }}

-- A population that is interpolated is taken to be known to within a quarter.
select * replace (variance + coalesce(pow(deaths * imputed_population / nullif(population, 0) / 4, 2), 0) as variance)
from shared
