-- The rows of the tables that are shown. A low-count age loses the standard error that would give
-- its count back: that of q, and in the open group of an abridged table that of life expectancy too.
-- A view until it is published, as its keys would fill the memory of a county build.
{{ config(materialized='view') }}

with low_counts as (
    select
        table_id,
        list(age) as low_ages
    from {{ ref('int_low_counts') }}
    group by table_id
),

shown as (
    select * from {{ ref('int_disclosure_gate') }}
    left join low_counts using (table_id)
    where is_shown
),

table_rows as (
    select * from {{ ref('int_table_rows') }}
)

select
    {{ table_keys('shown') }},
    table_rows.age::integer as age,
    table_rows.age_width::integer as age_width,
    table_rows.qx,
    table_rows.lx,
    table_rows.dx,
    table_rows.person_years,
    table_rows.person_years_above,
    table_rows.ex,
    if(list_contains(shown.low_ages, table_rows.age), null, table_rows.se_qx) as se_qx,
    if(
        list_contains(shown.low_ages, table_rows.age) and table_rows.age_width is null and not shown.has_single_ages,
        null,
        table_rows.se_ex
    ) as se_ex,
    coalesce(list_contains(shown.low_ages, table_rows.age), false) as is_low_count,
    shown.caution
from table_rows
inner join shown on table_rows.table_id = shown.table_id
