-- Every column of each table that is shown.
-- A view until it is published, as its keys would fill the memory of a county build.
{{ config(materialized='view') }}

with tables as (
    select * from {{ ref('int_published_tables') }}
),

table_rows as (
    select * from {{ ref('int_published_rows') }}
)

select
    {{ table_keys('tables') }},
    table_rows.age,
    table_rows.age_width,
    table_rows.qx,
    table_rows.lx,
    table_rows.dx,
    table_rows.person_years,
    table_rows.person_years_above,
    table_rows.ex,
    table_rows.se_qx,
    table_rows.se_ex,
    table_rows.is_low_count,
    tables.caution
from tables
inner join table_rows using (table_id)
