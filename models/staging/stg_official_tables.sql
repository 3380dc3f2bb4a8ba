-- Official life tables found in the input, one row per table and age.
select
    file_id,
    line,
    {{ series_id('year', 'year') }} as series_id,
    year,
    area_key,
    sex,
    population_group,
    age,
    qx,
    ex,
    se_qx,
    se_ex
from {{ source('raw', 'official_tables') }}
