-- The reference years of each series, by route: the nearest earlier year, else the nearest later
-- one, never its own. The calibrated route pools the years beyond that one as well.
with series as (
    select * from {{ ref('int_complete_series') }}
    where skip_code is null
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
    where reference_year = coalesce({{ setting('reference_year') }}, reference_year)
),

candidates as (
    select
        series.series_id,
        reference_years.* exclude (vintage),
        reference_years.reference_year > series.year_to as is_later,
        greatest(reference_years.reference_year - series.year_to, series.year_from - reference_years.reference_year)
            as distance,
        -- An unstated vintage is the year's own, as in CDC WONDER and the official tables.
        coalesce(reference_years.vintage, reference_years.reference_year) as from_vintage,
        coalesce(series.population_vintage, series.year_to) as to_vintage,
        reference_years.route = 'calibrated' or (reference_years.vintage + series.population_vintage) is not null
            as has_vintages,
        -- Pooled years may each bring their own vintage, and no one factor fits them all.
        {{ vintage_class('series.year_from') }} != {{ vintage_class('series.year_to') }}
        and to_vintage = series.year_to as may_mix_vintages
    from series
    inner join reference_years
        on
            series.area_key = reference_years.area_key
            and series.sex = reference_years.sex
            and series.population_group = reference_years.population_group
            and reference_years.reference_year not between series.year_from and series.year_to
    -- The shipped ratios of a group are for single-race counts.
    where
        not reference_years.is_shipped
        or series.population_group = 'all'
        or coalesce(series.race_basis, 'single') = 'single'
)

select
    *,
    row_number() over (partition by series_id, route order by is_later, distance) as nearness
from candidates
qualify
    is_later = bool_and(is_later) over (partition by series_id, route)
    and (nearness = 1 or route = 'calibrated')
