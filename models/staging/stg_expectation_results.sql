-- The checks so far. A view, so that it holds those that finish after it.
{{ config(materialized='view') }}

select * from {{ source('build', 'expectation_results') }}
