-- Warnings raised while the files were read.
select * from {{ source('raw', 'notices') }}
