-- Every table that the input calls for, with the properties of its type, or why it cannot be made.
-- A corrected table is needed only if the complete one that it is `replaced_by` is not built.
with series as (
    select * from {{ ref('int_series') }}
),

routes as (
    select * from {{ ref('int_old_age_routes') }}
),

types as (
    select * from {{ ref('table_types') }}
),

corrections as (
    select * exclude (ratios, single_ratios) from {{ ref('int_corrections') }}
),

planned as (
    select
        types.*,
        routes.*
    from routes
    inner join types on types.is_graduated
    union all by name
    select
        types.*,
        series.series_id,
        corrections.* exclude (series_id),  -- noqa: RF02
        corrections.series_id is not null as is_corrected,
        types.is_modelled and series.is_fitted and series.skip_code = 'few_deaths' as is_unpublished_part,
        case
            when not types.is_modelled then series.skip_code
            when series.finding is not null then 'withheld'
            when not series.has_enough_ages then series.skip_code
        end as skip_code,
        case
            when not types.is_modelled then series.skip_reason
            when not series.has_enough_ages then coalesce(series.finding, series.skip_reason)
        end as skip_reason
    from series
    inner join types on not types.is_graduated
    left join corrections on series.series_id = corrections.series_id and types.takes_correction
    where case
            when types.is_smoothed then series.area_type in ('county', 'custom') and {{ setting('smoothing') }}
            when types.is_modelled then series.can_borrow
            else is_corrected or not types.takes_correction
        end
)

select
    series_id || '_' || table_type as table_id,
    is_modelled and (skip_code is null or is_unpublished_part) as is_fitted,
    case
        when table_type = 'corrected' and bool_or(is_graduated and skip_code is null) over (partition by series_id)
            then series_id || '_complete'
    end as replaced_by,
    * exclude (is_unpublished_part) replace (
        case when skip_code is null then old_age_method end as old_age_method,
        case when skip_code is null then reference_year end as reference_year,
        coalesce(is_vintage_corrected, false) as is_vintage_corrected,
        coalesce(is_corrected, false) as is_corrected
    )
from planned
