-- The route to the oldest ages of each complete table: the first that its inputs allow, or for some
-- groups a model that is fitted against the non-Hispanic White table.
with complete_series as (
    select * from {{ ref('int_complete_series') }}
),

medicare as (
    select distinct series_id from {{ ref('int_medicare_blend') }}
),

brass_groups as (
    select * from {{ ref('brass_ranges') }}
),

routes as (
    select
        * exclude (old_age_method, ratios, single_ratios),
        old_age_method as route,
        2 as preference
    from {{ ref('int_corrections') }}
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
    select * from routes
    where {{ setting('old_age_method') }} in ('auto', route)
    qualify preference = min(preference) over (partition by series_id)
),

direct as (
    select
        complete_series.series_id,
        best_routes.route as old_age_method,
        best_routes.reference_year,
        best_routes.reference_distance,
        best_routes.is_vintage_corrected,
        best_routes.is_rough,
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
        direct.reference_year,
        direct.reference_distance,
        direct.is_vintage_corrected,
        direct.is_rough,
        direct.is_corrected,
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
)

select * from direct
union all by name
select * exclude (lack) from brass
