-- The secret that noise is drawn with.
select secret from {{ source('raw', 'secret') }}
