-- Warnings raised while the files were read.
select
    file_id,
    kind,
    message
from {{ source('raw', 'notices') }}
