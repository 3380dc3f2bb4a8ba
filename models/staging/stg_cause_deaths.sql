-- Deaths by cause, one row per count read from a file.
select
    {{ observation_columns() }},
    age,
    age_end,
    cause_list,
    cause,
    cell_key
from {{ source('raw', 'cause_deaths') }}
