-- A low-count age loses the standard error that would give its count back: that of q, and in the
-- open group of an abridged table that of life expectancy too.
with tables as (
    select * from {{ ref('int_published_tables') }}
    where not is_restricted
),

table_rows as (
    select * from {{ ref('int_table_rows') }}
),

low_counts as (
    select * from {{ ref('int_low_counts') }}
)

select
    {{ table_keys('tables') }},
    table_rows.age::integer as age,
    table_rows.age_width::integer as age_width,
    table_rows.qx,
    table_rows.lx,
    table_rows.dx,
    table_rows.person_years,
    table_rows.person_years_above,
    table_rows.ex,
    if(low_counts.age is null, table_rows.se_qx, null) as se_qx,
    case
        when low_counts.age is null or table_rows.age_width is not null or tables.table_type != 'abridged'
            then table_rows.se_ex
    end as se_ex,
    low_counts.age is not null as is_low_count,
    tables.caution
from tables
inner join table_rows on tables.table_id = table_rows.table_id
left join low_counts on table_rows.table_id = low_counts.table_id and table_rows.age = low_counts.age
