-- The Medicare death rate of each series that has both counts at every age from 66 to 99.
with counts as (
    select * from {{ ref('int_table_counts') }}
    where measure in ('medicare_deaths', 'medicare_population') and age between 66 and 99 and age_end = age + 1
)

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
