-- Deaths in one calendar month, one row per count read from a file. The cause is null for all causes.
select
    {{ observation_columns() }},
    month,
    age,
    age_end,
    cause_list,
    cause
from {{ source('raw', 'monthly_deaths') }}
