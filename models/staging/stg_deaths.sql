-- Deaths from all causes, one row per count read from a file.
select
    {{ observation_columns() }},
    age,
    age_end,
    is_of_months,
    cell_key
from {{ source('raw', 'deaths') }}
