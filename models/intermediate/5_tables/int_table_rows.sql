-- The rows of every built table, of every type.
with built as (
    select * from {{ ref('int_tables') }}
    where is_built
),

complete_tables as (
    select * from {{ ref('int_complete_tables') }}
),

abridged_tables as (
    select * from {{ ref('int_abridged_tables') }}
),

smoothed_tables as (
    select * from {{ ref('int_smoothed_tables') }}
),

counts as (
    select * from {{ ref('int_abridged_counts') }}
),

abridged_rows as (
    select
        abridged_tables.table_id,
        abridged_tables.series_id,
        {{ unnest_table('life_table') }}
    from abridged_tables
    where abridged_tables.table_id in (select built.table_id from built)
)

select
    table_id,
    age,
    age_width,
    qx,
    lx,
    dx,
    person_years,
    person_years_above,
    ex,
    se_qx,
    se_ex,
    deaths,
    vital_rate
from complete_tables
where table_id in (select built.table_id from built)

union all by name

select
    abridged_rows.* exclude (series_id),
    -- Rounding gives back an exact count that was shared out over hidden cells.
    round(counts.deaths, 5) as deaths,
    counts.deaths / nullif(counts.population, 0) as vital_rate
from abridged_rows
inner join counts using (series_id, age)

union all by name

select
    table_id,
    {{ unnest_table('life_table') }}
from smoothed_tables
where table_id in (select built.table_id from built)

union all by name

select * from {{ ref('int_modelled_tables') }}
where table_id in (select built.table_id from built)
