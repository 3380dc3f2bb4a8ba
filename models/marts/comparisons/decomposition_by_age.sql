-- The years that each age group adds to the difference in life expectancy at birth.
-- A view until it is published, as its keys would fill the memory of a county build.
{{ config(materialized='view') }}

with pairs as (
    select * from {{ ref('int_published_pairs') }}
),

contributions as (
    select * from {{ ref('int_published_age_contributions') }}
)

select
    {{ pair_keys('pairs') }},
    pairs.is_comparable,
    contributions.age,
    contributions.age_width,
    contributions.contribution,
    pairs.caution
from pairs
inner join contributions using (from_table_id, to_table_id)
