-- How the causes of different lists overlap in the death records.
select
    coalesce(code, -1) as code,
    cause_list,
    cause,
    ages
from {{ source('raw', 'cause_overlaps') }}
