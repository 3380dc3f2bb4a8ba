-- The prevalence of ill health by age: a share, or the estimates of ACS table B18101.
select
    *,
    {{ series_id() }} as series_id,
    people is not null as is_acs
from {{ source('raw', 'prevalence') }}
