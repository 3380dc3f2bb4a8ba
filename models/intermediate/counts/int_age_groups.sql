-- Deaths and population side by side, in the finest age groups that both are known in.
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
        0 as population
    from deaths
    union all
    select
        series_id,
        age,
        age_end,
        0 as deaths,
        value as population
    from populations
    semi join deaths using (series_id)
),

{{ regroup('shared', 'cells', ['series_id'], ['deaths', 'population'], members='2') }}

select * from shared
