-- Infant deaths from the linked birth and death file replace the ordinary ones.
with deaths as (
    select * from {{ ref('int_deaths_misclassification') }}
),

linked as (
    select * from {{ ref('int_table_counts') }}
    where measure = 'linked_infant_deaths'
)

select
    deaths.* replace (
        coalesce(linked.value, deaths.deaths) as deaths, coalesce(linked.variance, deaths.variance) as variance
    ),
    linked.value is not null as is_linked
from deaths
left join linked using (series_id, age, age_end)
