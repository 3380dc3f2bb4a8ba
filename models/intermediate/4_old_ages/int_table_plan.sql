-- Every table that the input calls for, with the properties of its type, or why it cannot be made.
-- A corrected table is needed only if the complete one that it is `replaced_by` is not built.
-- A complete table takes the first route to the oldest ages that its inputs allow, or for some groups
-- a model that is fitted against the non-Hispanic White table.
with series as (
    select * from {{ ref('int_series') }}
),

types as (
    select * from {{ ref('table_types') }}
),

corrections as (
    select * exclude (ratios, single_ratios) from {{ ref('int_corrections') }}
),

complete_series as (
    select * from {{ ref('int_complete_series') }}
),

medicare as (
    select distinct series_id from {{ ref('int_medicare_blend') }}
),

brass_groups as (
    select * from {{ ref('brass_ranges') }}
),

possible_routes as (
    select
        * exclude (old_age_method),
        old_age_method as route,
        2 as preference
    from corrections
    union all by name
    select
        series_id,
        'medicare' as route,
        true as is_vintage_corrected,
        1 as preference
    from medicare
    union all by name
    select
        series_id,
        'vital' as route,
        false as is_vintage_corrected,
        3 as preference
    from complete_series
),

best_routes as (
    select * from possible_routes
    where {{ setting('old_age_method') }} in ('auto', route)
    qualify preference = min(preference) over (partition by series_id)
),

direct as (
    select
        complete_series.series_id,
        best_routes.route as old_age_method,
        best_routes.* exclude (series_id, route, preference),  -- noqa: RF02
        best_routes.route != 'vital' as is_corrected,
        coalesce(complete_series.skip_code, if(best_routes.route is null, 'no_route', null)) as skip_code,
        coalesce(
            complete_series.skip_reason,
            case
                when best_routes.route is null
                    then 'the input does not allow old_age_method: ' || {{ setting('old_age_method') }}
            end
        ) as skip_reason
    from complete_series
    anti join brass_groups on complete_series.population_group = brass_groups.population_group
    left join best_routes on complete_series.series_id = best_routes.series_id
),

brass as (
    select
        own.series_id,
        'brass' as old_age_method,
        standard.series_id as standard_series_id,
        direct.* exclude (series_id, old_age_method, skip_code, skip_reason),  -- noqa: RF02
        case
            when direct.series_id is null or direct.skip_code is not null
                then 'the Brass model needs a complete non-Hispanic White table of the same year and sex'
            when coalesce(own.race_basis != standard.race_basis, false)
                then 'the Brass model needs a non-Hispanic White table on the same race basis'
        end as lack,
        coalesce(own.skip_code, if(lack is null, null, 'no_deaths')) as skip_code,
        coalesce(own.skip_reason, lack) as skip_reason
    from complete_series as own
    semi join brass_groups on own.population_group = brass_groups.population_group
    left join complete_series as standard
        on standard.series_id = {{ series_id('own.year_from', 'own.year_to', 'own.area_key', 'own.sex', "'nh_white'") }}
    left join direct on standard.series_id = direct.series_id
),

routes as (
    select * from direct
    union all by name
    select * exclude (lack) from brass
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
