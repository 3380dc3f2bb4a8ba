-- The years that each age group adds to the difference in life expectancy at birth, where both tables are shown.
-- A view until it is published, as its keys would fill the memory of a county build.
{{ config(materialized='view') }}

with pairs as (
    {{ shown_pairs() }}
),

contributions as (
    select * from {{ ref('int_arriaga_by_age') }}
)

select
    {{ pair_keys('pairs') }},
    pairs.is_comparable,
    contributions.age::integer as age,
    contributions.age_width::integer as age_width,
    contributions.contribution,
    pairs.caution
from pairs
inner join contributions using (from_table_id, to_table_id)
