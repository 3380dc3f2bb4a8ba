-- Each expectation that the build ran, with its result. A view, so that it holds the checks that
-- finish after it; publishing copies it to a table.
{{ config(materialized='view') }}

select
    layer,
    model,
    expectation,
    expectation_type,
    column_name,
    row_count,
    failure_count,
    result,
    is_synthetic
from {{ ref('int_published_checks') }}
