-- Births and the other figures about a year's infants, all of which belong to age 0.
select
    {{ observation_columns() }},
    0 as age,
    1 as age_end
from {{ source('raw', 'births') }}
