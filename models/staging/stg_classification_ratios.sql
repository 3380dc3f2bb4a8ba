-- The user's replacement for the shipped classification ratios.
select
    file_id,
    line,
    population_group,
    sex,
    age,
    age_end,
    ratio
from {{ source('raw', 'classification_ratios') }}
