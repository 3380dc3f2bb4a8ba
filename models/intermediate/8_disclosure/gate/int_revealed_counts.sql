-- The counts that a reader could work back from each item that might be shown: a series' age
-- groups, the finer ages of its graduated table, or a table's list of causes. Each but the first
-- can be shown only with the item that it `needs`. One that has a small count of its own is left
-- out here.
with tables as (
    select * from {{ ref('int_built_tables') }}
    -- A modelled table is always restricted, and reveals no counts.
    where {{ is_strict() }} and not is_modelled
),

registered as (
    select * from {{ ref('int_registered_deaths') }}
    where cause is null
),

low_counts as (
    select * from {{ ref('int_low_counts') }}
),

abridged as (
    select * from {{ ref('int_abridged_counts') }}
    semi join tables using (series_id)
),

-- The factor for unknown age gives that count away too.
by_age_group as (
    select
        registered.series_id as item_id,
        registered.series_id as needs,
        registered.series_id,
        registered.measure,
        min(registered.age) as age,
        max(registered.age_end) as age_end,
        sum(registered.deaths) as deaths
    from registered
    semi join tables on registered.series_id = tables.series_id
    asof left join abridged on registered.series_id = abridged.series_id and registered.age >= abridged.age
    where registered.measure != 'medicare_deaths'
    group by registered.series_id, registered.measure, abridged.age
),

by_finer_age as (
    select
        tables.table_id as item_id,
        tables.series_id as needs,
        registered.* exclude (cause_list, cause)
    from registered
    inner join tables using (series_id)
    where tables.is_graduated
),

by_cause as (
    select
        tables.table_id || '|' || shares.cause_list as item_id,
        if(tables.is_graduated, tables.table_id, tables.series_id) as needs,
        tables.series_id,
        'deaths' as measure,
        shares.cause_list,
        shares.cause,
        shares.age,
        coalesce(shares.age + shares.age_width, 200) as age_end,
        shares.deaths
    from {{ ref('int_cause_shares') }} as shares
    inner join tables using (table_id)
),

revealed as (
    select * from by_age_group
    union all by name
    select * from by_finer_age
    union all by name
    select * from by_cause
),

-- An age group of a table is low even if it has no deaths at all.
small as (
    select item_id from revealed
    where deaths >= 0.5 and round(deaths, 5) < {{ setting('min_count') }}
    union
    select series_id as item_id from abridged
    where round(deaths, 5) < {{ setting('min_count') }}
    union
    select if(is_graduated, table_id, series_id) as item_id from tables
    semi join low_counts using (table_id)
)

select * from revealed
where
    item_id not in (select small.item_id from small)
    and needs not in (select small.item_id from small)
    and series_id not in (select small.item_id from small)
