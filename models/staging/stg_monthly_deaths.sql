-- Deaths in one calendar month, one row per count read from a file.
select
    file_id,
    line,
    'deaths' as measure,
    {{ series_id('year', 'year') }} as series_id,
    year,
    year as year_from,
    year as year_to,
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
