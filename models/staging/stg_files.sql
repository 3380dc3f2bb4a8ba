-- The input files, and what each was taken for.
select
    file_id,
    path,
    sha256,
    format,
    row_count,
    description,
    is_synthetic,
    is_public,
    exported_on,
    format = 'death records' as is_records,
    format = 'CDC WONDER' as is_wonder,
    format = 'plain layout' as is_plain
from {{ source('raw', 'files') }}
