-- Every table that the input calls for, with the properties of its type, or why it cannot be made.
with series as (
    select * from {{ ref('int_series') }}
),

routes as (
    select * from {{ ref('int_old_age_routes') }}
),

types as (
    select * from {{ ref('table_types') }}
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
        series.skip_code,
        series.skip_reason
    from series
    inner join types on not types.is_graduated
    where not types.is_smoothed or (series.area_type in ('county', 'custom') and {{ setting('smoothing') }})
)

select
    series_id || '_' || table_type as table_id,
    * replace (
        case when skip_code is null then old_age_method end as old_age_method,
        case when skip_code is null then reference_year end as reference_year,
        coalesce(is_vintage_corrected, false) as is_vintage_corrected
    )
from planned
