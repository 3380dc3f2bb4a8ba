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

corrected_tables as (
    select * from {{ ref('int_corrected_tables') }}
),

counts as (
    select * from {{ ref('int_abridged_counts') }}
),

-- A table that has a corrected form is shown in that.
others as not materialized (
    {% for tables in ['abridged_tables', 'smoothed_tables', 'corrected_tables'] %}
        select
            table_id,
            built.series_id,
            not built.has_single_ages and not built.is_modelled as is_direct,
            {{ unnest_table('life_table') }}
        from {{ tables }}
        inner join built using (table_id)
        where built.is_corrected = {{ loop.last }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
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
    others.* exclude (series_id, is_direct),
    -- Rounding gives back an exact count that was shared out over hidden cells.
    round(counts.deaths, 5) as deaths,
    counts.deaths / nullif(counts.population, 0) as vital_rate
from others
inner join counts using (series_id, age)
where others.is_direct

union all by name

select * exclude (series_id, is_direct) from others
where not is_direct

union all by name

select * from {{ ref('int_modelled_tables') }}
where table_id in (
        select built.table_id from built
        where not built.is_corrected
    )
