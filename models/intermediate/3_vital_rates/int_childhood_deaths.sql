-- Deaths at each age from 1 to 4. Where only the group's are known, they follow the pattern over
-- all areas or, failing that, the nation's.
with series as (
    select * from {{ ref('int_complete_series') }}
    where skip_code is null
),

given as (
    select * from {{ ref('int_deaths_adjusted') }}
    semi join series using (series_id)
    where age between 1 and 4
    qualify max(age_end) over (partition by series_id) = 5
),

deaths as (
    select * from given
    union all by name
    select
        *,
        5 as age_end
    from {{ ref('int_five_year_counts') }}
    anti join given using (series_id)
    where age = 1
),

default_shares as (
    select * from {{ ref('childhood_death_shares') }}
),

childhood_cells as (
    select
        deaths.*,
        series.period,
        series.sex
    from deaths
    inner join series on deaths.series_id = series.series_id
),

-- The pattern at ages 1-4 over all areas that give it, if they have enough deaths to show one.
observed_shares as (
    select
        period,
        sex,
        age,
        sum(deaths) as share
    from childhood_cells
    where age_end = age + 1 and not {{ is_restricted('series_id') }}
    group by period, sex, age
    qualify count_if(share >= 100) over (partition by period, sex) = 4
),

childhood_shares as (
    select
        cells.series_id,
        default_shares.age,
        cells.age as group_age,
        cells.deaths as group_deaths,
        cells.age_end > cells.age + 1 as is_split,
        coalesce(observed_shares.share, default_shares.share) as share
    from childhood_cells as cells
    inner join default_shares on cells.age <= default_shares.age and cells.age_end > default_shares.age
    left join observed_shares
        on
            cells.period = observed_shares.period
            and cells.sex = observed_shares.sex
            and default_shares.age = observed_shares.age
)

select
    series_id,
    age,
    is_split,
    -- Dividing first leaves a count that is not split exactly as it is.
    group_deaths * (share / sum(share) over (partition by series_id, group_age)) as deaths
from childhood_shares
