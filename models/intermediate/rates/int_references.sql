-- The reference years of each series, by route: the nearest earlier year, else the nearest later
-- one, never its own. The calibrated route pools the years beyond that one as well.
-- `vintage_factor` is the reference year's population under the series'
-- Census vintage over that under its own, in each old age group; null where it cannot be had.
with series as (
    select * from {{ ref('int_complete_series') }}
    where skip_reason is null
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

populations as (
    select * from {{ ref('int_old_age_populations') }}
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
),

chosen as (
    select
        *,
        row_number() over (partition by series_id, route order by is_later, distance) as nearness
    from candidates
    qualify
        is_later = bool_and(is_later) over (partition by series_id, route)
        and (nearness = 1 or route = 'calibrated')
),

by_age as (
    select
        *,
        unnest(range(65, 90, 5))::integer as age
    from chosen
),

-- A group with no levels of its own takes those of the whole population.
levels as (
    select
        by_age.series_id,
        by_age.route,
        by_age.reference_year,
        by_age.age,
        max(populations.level) filter (where populations.vintage = {{ vintage_class('by_age.to_vintage') }})
        / max(populations.level) filter (where populations.vintage = {{ vintage_class('by_age.from_vintage') }})
            as factor,
        populations.population_group = 'all' as is_whole_population
    from by_age
    inner join populations
        on
            by_age.area_key = populations.area_key
            and by_age.sex = populations.sex
            and populations.population_group in (by_age.population_group, 'all')
            and by_age.age = populations.age
    where populations.year = 2020 and by_age.has_vintages
    group by by_age.series_id, by_age.route, by_age.reference_year, by_age.age, populations.population_group
    having factor is not null
    qualify row_number() over (
            partition by by_age.series_id, by_age.route, by_age.reference_year, by_age.age order by is_whole_population
        ) = 1
)

select
    by_age.series_id,
    by_age.route,
    by_age.reference_year,
    by_age.age,
    by_age.nearness,
    by_age.distance,
    by_age.is_shipped,
    by_age.may_mix_vintages,
    {{ vintage_class('by_age.from_vintage') }} != {{ vintage_class('by_age.to_vintage') }} as crosses_vintages,
    if(not crosses_vintages, 1, coalesce(new_estimate.population / old_estimate.population, levels.factor))
        as vintage_factor
from by_age
{% for estimate, vintage in [('old_estimate', 'from_vintage'), ('new_estimate', 'to_vintage')] %}
    left join populations as {{ estimate }}
        on
            by_age.reference_year = {{ estimate }}.year
            and by_age.area_key = {{ estimate }}.area_key
            and by_age.sex = {{ estimate }}.sex
            and by_age.population_group = {{ estimate }}.population_group
            and by_age.{{ vintage }} = {{ estimate }}.vintage
            and by_age.age = {{ estimate }}.age
{% endfor %}
left join levels
    on
        by_age.series_id = levels.series_id
        and by_age.route = levels.route
        and by_age.reference_year = levels.reference_year
        and by_age.age = levels.age
