-- The checks so far. A view, so that it holds those that finish after it.
{{ config(materialized='view') }}

select
    layer,
    model,
    expectation,
    expectation_type,
    column_name,
    row_count,
    failure_count
from {{ source('build', 'expectation_results') }}
