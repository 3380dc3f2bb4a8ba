-- The Medicare blend at ages 66-99: the weight moves in equal steps from the vital rate to the
-- Medicare rate.
with series as (
    select * from {{ ref('int_complete_series') }}
    where skip_code is null
),

vital as (
    select * from {{ ref('int_vital_rates') }}
),

rates as (
    select * from {{ ref('int_medicare_rates') }}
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
