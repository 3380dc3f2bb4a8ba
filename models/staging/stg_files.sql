-- The input files, and what each was taken for.
select
    file_id,
    path,
    sha256,
    format,
    row_count,
    description,
    is_synthetic,
    exported_on
from {{ source('raw', 'files') }}
