-- Mid-year populations, one row per count read from a file.
select
    {{ observation_columns() }},
    age,
    age_end
from {{ source('raw', 'population') }}
