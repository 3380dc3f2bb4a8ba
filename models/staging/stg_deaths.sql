-- Deaths from all causes, one row per count read from a file.
select
    {{ observation_columns() }},
    age,
    age_end,
    is_of_months
from {{ source('raw', 'deaths') }}
