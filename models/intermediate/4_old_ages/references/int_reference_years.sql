-- For each period, the reference years of every area, sex and group that has ratios, by the first route
-- that they allow. On the medicare route they are the period's own. On the others it is the nearest
-- earlier year, else the nearest later one, never its own; the calibrated route pools those beyond too.
-- A pooled period has no official table of its own, so its own years serve it as a last resort.
with periods as (
    select distinct
        year_from,
        year_to
    from {{ ref('int_series_keys') }}
),

reference_years as (
    select distinct
        route,
        reference_year,
        area_key,
        sex,
        population_group,
        vintage,
        is_shipped
    from {{ ref('int_reference_ratios') }}
),

candidates as (
    select
        {{ series_id() }} as ratio_series_id,
        reference_years.* exclude (route),
        reference_years.route as ratio_route,
        greatest(
            reference_years.reference_year - periods.year_to, periods.year_from - reference_years.reference_year, 0
        ) as distance,
        case when distance = 0 then 3 when reference_years.reference_year > periods.year_to then 2 else 1 end as side,
        periods.year_to - periods.year_from + 1 as year_count
    from periods
    cross join reference_years
),

routes as (
    select
        *,
        'medicare' as route
    from candidates
    where ratio_route = 'prior_ratio' and distance = 0
    qualify count(*) over (partition by ratio_series_id) = year_count
    union all
    select
        *,
        ratio_route as route
    from candidates
    where
        (distance > 0 or year_count > 1)
        and reference_year = coalesce({{ setting('reference_year') }}, reference_year)
)

select
    * exclude (side, year_count),
    dense_rank() over (partition by ratio_series_id, route, side order by distance) as nearness
from routes
where {{ setting('old_age_method') }} in ('auto', route)
qualify
    dense_rank() over (
        partition by ratio_series_id order by list_position(['medicare', 'prior_ratio', 'calibrated'], route), side
    ) = 1
    and (nearness = 1 or route = 'calibrated')
