-- Every count that was read from a file. Births and the other figures about a year's infants belong to age 0.
with counts as (
    {% for table in ['deaths', 'cause_deaths', 'monthly_deaths', 'population', 'medicare'] %}
        select * from {{ source('raw', table) }}
        union all by name
    {% endfor %}
    select * replace (0 as age, 1 as age_end) from {{ source('raw', 'births') }}
)

select
    {{ series_id() }} as series_id,
    * replace (
        coalesce(month, 0)::tinyint as month,
        coalesce(cause_list, 'all') as cause_list,
        coalesce(cause, 'all') as cause,
        is_of_months is true as is_of_months
    )
from counts
