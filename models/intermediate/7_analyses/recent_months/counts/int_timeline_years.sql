-- What the yearly pipeline knows of each year of a timeline that has months: its release, its
-- abridged table's age groups, births and cautions, and its figure to quote beside the direct one.
with series as (
    select
        *,
        {{ timeline_id('series') }} as timeline_id
    from {{ ref('int_series') }} as series
    semi join {{ ref('int_monthly_releases') }} as releases on {{ timeline_id('series') }} = releases.timeline_id
    where year_from = year_to
),

grids as (
    select
        series_id,
        list(age order by age) as ages
    from {{ ref('int_abridged_counts') }}
    semi join series using (series_id)
    group by series_id
),

infants as (
    select * from {{ ref('int_infant_mortality') }}
    where has_births
),

tables as (
    select * from {{ ref('int_tables') }}
    where table_type = 'abridged' and is_built
),

preferred as (
    select * from {{ ref('int_built_tables') }}
    where is_preferred
),

corrected as (
    select * exclude (series_id, life_table) from {{ ref('int_corrected_tables') }}
),

errors as (
    select * from {{ ref('int_expected_errors') }}
    where age = 0
),

-- Late deaths and a repeated population are corrected for here.
cautions as (
    select
        table_id,
        string_agg(caution, ' ' order by is_cross_check desc, kind asc) as caution,
        bool_or(is_cross_check) as is_doubtful
    from {{ ref('int_cautions') }}
    where kind not in ('early_export', 'stale_population', 'table_types')
    group by table_id
),

-- These hold for the years that follow, too.
input_cautions as (
    select
        series_id,
        string_agg(doubt || '.', ' ' order by kind) as caution
    from {{ ref('int_series_cautions') }}
    where not is_cross_check and kind not in ('early_export', 'stale_population')
    group by series_id
)

select
    series.timeline_id,
    series.year_to as year,
    series.series_id,
    {{ as_of('series.is_provisional', 'series.data_as_of') }} as as_of,
    coalesce(series.skip_code = 'withheld', false) as is_withheld,
    grids.ages,
    tables.table_id,
    preferred.ex_at_birth as ex,
    preferred.se_at_birth as se_ex,
    errors.expected_error,
    coalesce(corrected.ex, tables.ex_at_birth) as direct_ex,
    -- How far the model follows the area's own deaths.
    if(preferred.is_modelled, least(pow(preferred.se_at_birth / corrected.se_ex, 2), 1), 1) as own_weight,
    coalesce(preferred.is_synthetic, series.is_synthetic) or {{ is_synthetic('series.series_id', 'months') }}
        as is_synthetic,
    if(grids.ages[2] = 1, infants.births_at_risk, null) as births_at_risk,
    infants.separation_factor,
    cautions.caution,
    input_cautions.caution as input_caution,
    coalesce(cautions.is_doubtful, false) as is_doubtful
from series
left join grids on series.series_id = grids.series_id
left join infants on series.series_id = infants.series_id
left join tables on series.series_id = tables.series_id
left join preferred on series.series_id = preferred.series_id
left join errors on preferred.table_id = errors.table_id
left join corrected on series.series_id || '_corrected' = corrected.table_id
left join cautions on tables.table_id = cautions.table_id
left join input_cautions on series.series_id = input_cautions.series_id
