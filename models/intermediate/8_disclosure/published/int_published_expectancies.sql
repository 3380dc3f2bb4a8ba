-- Life expectancy at birth and at 65. Where 65 starts the open age group, the value and its
-- standard error give that group's deaths back, so a protected one is left out.
with gate as (
    select * from {{ ref('int_disclosure_gate') }}
),

table_rows as (
    select * from {{ ref('int_table_rows') }}
    where age in (0, 65)
),

low_counts as (
    select * from {{ ref('int_low_counts') }}
),

expected_errors as (
    select * from {{ ref('int_expected_errors') }}
)

select
    table_rows.table_id,
    table_rows.age::integer as age,
    table_rows.ex,
    table_rows.se_ex,
    expected_errors.expected_error::double as expected_error
from table_rows
inner join gate on table_rows.table_id = gate.table_id
left join expected_errors on table_rows.table_id = expected_errors.table_id and table_rows.age = expected_errors.age
left join low_counts on table_rows.table_id = low_counts.table_id and table_rows.age = low_counts.age
where table_rows.age_width is not null or (low_counts.age is null and not gate.is_restricted)
