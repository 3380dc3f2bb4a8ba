-- The decomposition by age, of the pairs whose tables are both shown.
{{ config(materialized='view') }}

with pairs as (
    select * from {{ ref('int_published_pairs') }}
    where is_decomposed
),

contributions as (
    select * from {{ ref('int_arriaga_by_age') }}
)

select
    from_table_id,
    to_table_id,
    age::integer as age,
    age_width::integer as age_width,
    contribution
from contributions
semi join pairs using (from_table_id, to_table_id)
