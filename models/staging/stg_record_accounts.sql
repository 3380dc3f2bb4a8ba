-- What became of the death records of each file.
select
    file_id,
    outcome,
    sum(records)::bigint as records
from {{ source('raw', 'record_accounts') }}
group by file_id, outcome
