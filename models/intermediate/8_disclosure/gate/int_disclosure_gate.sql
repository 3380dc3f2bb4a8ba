-- What may be shown of each built table: all of it, or if it is restricted only its rounded life expectancy.
select
    table_id,
    series_id,
    has_single_ages,
    is_restricted
from {{ ref('int_built_tables') }}
