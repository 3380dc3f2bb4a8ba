-- Official life tables found in the input, one row per table and age.
select
    *,
    {{ series_id('year', 'year') }} as series_id
from {{ source('raw', 'official_tables') }}
