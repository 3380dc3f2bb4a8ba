-- The tables that were built. Strict disclosure restricts a table to its life expectancy at birth
-- and at 65 if it has a low-count age, or if subtracting it from others would uncover one.
-- Counts in age groups are protected first; single ages then need protecting among themselves.
with tables as (
    select * from {{ ref('int_tables') }}
    where is_built
),

table_rows as (
    select * from {{ ref('int_table_rows') }}
    where {{ is_strict() }}
),

low_counts as (
    select * from {{ ref('int_low_counts') }}
    where {{ is_strict() }}
),

abridged_counts as (
    select * replace (round(deaths, 5) as deaths) from {{ ref('int_abridged_counts') }}
    where {{ is_strict() }}
),

sums as (
    select * from {{ ref('int_series_sums') }}
),

smallest_in_table as (
    select
        tables.series_id,
        tables.table_type,
        min(coalesce(low_counts.deaths, table_rows.deaths)) as fewest
    from tables
    inner join table_rows on tables.table_id = table_rows.table_id
    left join low_counts on table_rows.table_id = low_counts.table_id and table_rows.age = low_counts.age
    group by all
),

grouped as (
    select
        'age groups' as layer,
        abridged_counts.series_id,
        min(least(abridged_counts.deaths, own.fewest)) as fewest,
        bool_or(least(abridged_counts.deaths, own.fewest) < {{ setting('min_count') }}) as is_hidden
    from abridged_counts
    left join smallest_in_table as own
        on abridged_counts.series_id = own.series_id and own.table_type = 'abridged'
    group by abridged_counts.series_id
),

{{ hidden_series('hidden_groups', 'grouped', 'sums') }},

-- A series with no complete table shows no single ages; each holds about a fifth of a group.
single_ages as (
    select
        'single ages' as layer,
        grouped.series_id,
        coalesce(own.fewest, grouped.fewest / 5) as fewest,
        coalesce(own.fewest < {{ setting('min_count') }}, true)
        or grouped.series_id in (select hidden_groups.series_id from hidden_groups) as is_hidden
    from grouped
    left join smallest_in_table as own
        on grouped.series_id = own.series_id and own.table_type = 'complete'
),

{{ hidden_series('hidden_single_ages', 'single_ages', 'sums') }},

causes as (
    select
        shares.cause_list as layer,
        tables.series_id,
        coalesce(min(shares.deaths) filter (where shares.deaths > 0), 0) as fewest,
        fewest < {{ setting('min_count') }} as is_hidden
    from {{ ref('int_cause_shares') }} as shares
    inner join tables using (table_id)
    where {{ is_strict() }} and tables.series_id not in (select hidden_groups.series_id from hidden_groups)
        and (tables.table_type != 'complete' or tables.series_id not in (select series_id from hidden_single_ages))
    group by shares.cause_list, tables.series_id
),

{{ hidden_series('hidden_causes', 'causes', 'sums') }}

select
    tables.table_id,
    tables.has_single_ages,
    (select coalesce(list(layer), []) from hidden_causes where hidden_causes.series_id = tables.series_id)
        as withheld_cause_lists,
    tables.series_id in (select hidden_groups.series_id from hidden_groups)
    or tables.table_id in (select low_counts.table_id from low_counts)
    or (
        tables.table_type = 'complete'
        and tables.series_id in (select hidden_single_ages.series_id from hidden_single_ages)
    ) as is_restricted
from tables
