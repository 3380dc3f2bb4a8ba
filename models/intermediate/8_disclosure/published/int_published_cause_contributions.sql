-- The decomposition by cause, where both tables and their list of causes are shown.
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
inner join pairs using (from_table_id, to_table_id)
where {{ shows_causes('pairs', 'contributions') }}
