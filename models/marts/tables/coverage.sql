-- Every table that the input touches: built, or else why not.
select
    {{ table_keys('tables') }},
    is_built,
    reason,
    reason_code,
    is_restricted
from {{ ref('int_disclosure_gate') }} as tables
