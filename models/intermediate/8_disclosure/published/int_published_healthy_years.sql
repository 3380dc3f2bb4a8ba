-- The healthy years of the tables that are shown, at the ages whose life expectancy is.
with shown as (
    select * from {{ ref('int_disclosure_gate') }}
    where not is_restricted
),

expectancies as (
    select * from {{ ref('int_published_expectancies') }}
)

select
    sullivan.*,
    {{ is_synthetic('shown.series_id', 'prevalence') }} as is_synthetic
from {{ ref('int_sullivan') }} as sullivan
inner join shown using (table_id)
semi join expectancies using (table_id, age)
