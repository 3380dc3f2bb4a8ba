-- Deaths from all causes in one calendar month, one row per count read from a file.
select
    file_id,
    line,
    year,
    month,
    area_key,
    sex,
    population_group,
    race_basis,
    age,
    age_end,
    is_provisional,
    is_partial,
    data_as_of,
    status,
    value,
    lower,
    upper
from {{ source('raw', 'monthly_deaths') }}
