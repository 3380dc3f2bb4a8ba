-- The Medicare blend at ages 66-99: the weight moves in equal steps from the vital rate to the
-- Medicare rate.
with series as (
    select * from {{ ref('int_complete_series') }}
    where skip_code is null
),

vital as (
    select * from {{ ref('int_vital_rates') }}
),

counts as (
    select * from {{ ref('int_table_counts') }}
    where measure in ('medicare_deaths', 'medicare_population') and age between 66 and 99 and age_end = age + 1
),

-- A series needs both counts at every age.
rates as (
    select
        series_id,
        age,
        max(value) filter (where measure = 'medicare_deaths')
        / nullif(max(value) filter (where measure = 'medicare_population'), 0) as medicare_rate
    from counts
    group by series_id, age
    having count(*) = 2
    -- An age of 90 or more with nobody enrolled has no rate, and is left to the fitted curve.
    qualify
        count(*) over (partition by series_id) = 34
        and count_if(medicare_rate is null and age < 90) over (partition by series_id) = 0
),

ranges as (
    select * from {{ ref('medicare_blend_ranges') }}
),

weighted as (
    select
        rates.*,
        vital.vital_rate,
        {{ vital_weight('rates.age', 'ranges.last_vital_age', 'ranges.first_medicare_age') }} as vital_weight
    from rates
    inner join series on rates.series_id = series.series_id
    inner join ranges on series.open_age = ranges.population_open_age
    left join vital on rates.series_id = vital.series_id and rates.age = vital.age
)

select
    *,
    {{ blend('vital_rate', 'medicare_rate', 'vital_weight') }} as blended_rate
from weighted
