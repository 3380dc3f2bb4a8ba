-- What became of every death record.
select
    file,
    outcome,
    records,
    records_text,
    is_synthetic
from {{ ref('int_published_accounts') }}
