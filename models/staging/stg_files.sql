-- The input files, and what each was taken for.
select
    *,
    format = 'death records' as is_records,
    format = 'CDC WONDER' as is_wonder,
    format = 'plain layout' as is_plain
from {{ source('raw', 'files') }}
