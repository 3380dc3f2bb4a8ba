-- Each expectation that the build ran, with its result. A view, so that it holds the checks that
-- finish after it; publishing copies it to a table.
{{ config(materialized='view') }}

with results as (
    select * from {{ ref('stg_expectation_results') }}
)

select
    results.layer,
    results.model,
    results.expectation,
    results.expectation_type,
    results.column_name,
    -- Death records make a row for each cause that killed anyone, so rows can count deaths.
    if({{ is_strict() }}, null, results.row_count) as row_count,
    results.failure_count,
    case when results.failure_count = 0 then 'passed' else 'failed' end as result,
    {{ has_synthetic_input() }} as is_synthetic,
    coalesce(results.row_count = 0, false) as is_empty
from results
