-- The counts of each usable series, in the age groups of its abridged table.
with series as (
    select * from {{ ref('int_series') }}
    where skip_code is null
),

cells as (
    select * from {{ ref('int_age_groups') }}
    semi join series using (series_id)
),

{{ abridged_groups('grouped', 'cells', ['deaths', 'variance', 'population']) }}

select
    series_id,
    age,
    case when age_end < 200 then age_end - age end as age_width,
    deaths,
    population,
    {{ certainty('deaths', 'variance') }} as certainty
from grouped
