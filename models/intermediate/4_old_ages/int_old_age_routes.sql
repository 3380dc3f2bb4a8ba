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

nearest_references as (
    select
        series_id,
        route,
        reference_year,
        -- A change of Census vintage counts as one more year.
        distance + crosses_vintages::integer as reference_distance,
        bool_and(vintage_factor is not null and not may_mix_vintages) as is_vintage_corrected
    from {{ ref('int_vintage_factors') }}
    where nearness = 1
    group by all
),

routes as (
    select * from nearest_references
    union all by name
    select
        series_id,
        'medicare' as route,
        true as is_vintage_corrected
    from medicare
    union all by name
    select
        series_id,
        'vital' as route,
        false as is_vintage_corrected
    from complete_series
),

best_routes as (
    select * from routes
    where {{ setting('old_age_method') }} in ('auto', route)
    qualify row_number() over (
            partition by series_id order by list_position(['medicare', 'prior_ratio', 'calibrated', 'vital'], route)
        ) = 1
),

direct as (
    select
        complete_series.series_id,
        best_routes.route as old_age_method,
        best_routes.reference_year,
        best_routes.reference_distance,
        best_routes.is_vintage_corrected,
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
