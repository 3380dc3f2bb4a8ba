-- The decomposition by cause, where both tables are shown.
{{ config(materialized='view') }}

with pairs as (
    select * from {{ ref('int_published_pairs') }}
    where is_decomposed
),

contributions as (
    select * from {{ ref('int_cause_contributions') }}
)

select contributions.* replace (contributions.age::integer as age, contributions.age_width::integer as age_width)
from contributions
semi join pairs using (from_table_id, to_table_id)
