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

-- A table that has a corrected form is shown in that. Only one on its series' own age groups rests on their counts.
others as not materialized (
    {% for tables in ['abridged_tables', 'smoothed_tables', 'corrected_tables'] %}
        select
            table_id,
            if(built.has_single_ages or built.is_modelled, null, built.series_id) as series_id,
            {{ unnest_table('life_table') }}
        from {{ tables }}
        inner join built using (table_id)
        where built.is_corrected = {{ loop.last }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select * from complete_tables
where table_id in (select built.table_id from built)

union all by name

select
    others.* exclude (series_id),
    -- Rounding gives back an exact count that was shared out over hidden cells.
    round(counts.deaths, 5) as deaths,
    counts.deaths / nullif(counts.population, 0) as vital_rate
from others
left join counts using (series_id, age)

union all by name

select * from {{ ref('int_modelled_tables') }}
where table_id in (
        select built.table_id from built
        where not built.is_corrected
    )
