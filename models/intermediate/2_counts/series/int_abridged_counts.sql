-- The counts of abridged tables: ages 0 and 1-4, then the groups of the data. The table closes
-- where the data do; data that run to 100+ close at 85, like the states they are compared with.
with series as (
    select * from {{ ref('int_series') }}
    where skip_code is null
),

cells as (
    select
        *,
        coalesce({{ setting('abridged_open_age') }}, nullif(max(age) over (partition by series_id), 100), 85)
            as open_age
    from {{ ref('int_age_groups') }}
    semi join series using (series_id)
),

{{ regroup(
    'grouped', 'cells', ['series_id', 'open_age'], ['deaths', 'variance', 'population'],
    is_edge='age not between 2 and 4 and age <= open_age'
) }}

select
    series_id,
    age,
    case when age_end < 200 then age_end - age end as age_width,
    deaths,
    population,
    {{ certainty('deaths', 'variance') }} as certainty
from grouped
