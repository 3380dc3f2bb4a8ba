-- The other series whose counts show in a built table: its standard or parent, and the reference years
-- of its oldest ages. A null stands for counts that were pooled from many.
with tables as (
    select * from {{ ref('int_tables') }}
    where is_built
),

reference_years as (
    select
        sources.series_id,
        {{ series_id('refs.reference_year', 'refs.reference_year') }} as reference_series_id
    from {{ ref('int_reference_years') }} as refs
    inner join {{ ref('int_correction_sources') }} as sources using (ratio_series_id)
    where not refs.is_shipped and reference_series_id != sources.series_id
),

smoothed as (
    select * from {{ ref('int_smoothed_tables') }}
),

with_parent_rates as (
    select series_id from {{ ref('int_abridged_tables') }}
    where parent_rate_ages is not null
),

borrowed as (
    select
        table_id,
        standard_series_id as series_id,
        true as is_for_old_ages
    from tables
    where standard_series_id is not null
    union all
    select
        tables.table_id,
        refs.reference_series_id as series_id,
        true as is_for_old_ages
    from tables
    inner join reference_years as refs on tables.series_id = refs.series_id
    where tables.is_corrected and tables.standard_series_id is null
    union all
    select
        table_id,
        standard_series_id as series_id,
        false as is_for_old_ages
    from smoothed
    semi join tables using (table_id)
    union all
    select
        table_id,
        ancestor_series_id as series_id,
        false as is_for_old_ages
    from tables
    where is_modelled
    union all
    select
        tables.table_id,
        tables.parent_series_id as series_id,
        false as is_for_old_ages
    from tables
    semi join with_parent_rates using (series_id)
    where not (tables.has_single_ages or tables.is_modelled)
)

select
    table_id,
    series_id,
    bool_or(is_for_old_ages) as is_for_old_ages
from borrowed
group by all
