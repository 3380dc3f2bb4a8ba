-- Each state against its own usual distance from the nation.
with series as (
    select * from {{ ref('int_checked_series') }}
    inner join {{ ref('cross_check_limits') }} using (scale)
),

usual as (
    select * from {{ ref('usual_life_expectancy') }}
),

shipped as (
    select
        series.series_id,
        series.year_to - series.year_from + 1 as year_count,
        own.ex - nation.ex as usual_gap,
        own.population,
        own.deaths,
        greatest(series.year_from - own.year, own.year - series.year_to, 0) as distance,
        pow(series.year_drift * distance, 2)
        + sign(distance) * pow(series.epidemic_spread * nation.epidemic, 2) as variance
    from series
    inner join usual as own on series.area_key = own.area_key and series.sex = own.sex
    inner join usual as nation on own.year = nation.year and own.sex = nation.sex and nation.area_key = '00'
    where series.population_group = 'all'
    qualify rank() over (partition by series.series_id order by variance, distance) = 1
),

-- The shipped years that are in the period, or else the one that says most about it.
nearest as (
    select
        series_id,
        distance,
        variance,
        avg(usual_gap) as usual_gap,
        avg(population) as population,
        avg(deaths) as deaths,
        count(*) = year_count and distance = 0 as is_covered
    from shipped
    group by series_id, year_count, distance, variance
),

-- A state's distance from the nation drifts slowly. In a shipped year, only another population
-- estimate or other age groups should move it. Counts of which neither the deaths nor the people
-- are near the state's are not its own, whatever they are called.
usual_gaps as (
    select
        series.series_id,
        series.ex - series.national_ex - nearest.usual_gap as years,
        if(nearest.is_covered, 0.75, series.year_z * sqrt(
            2 * pow(series.se_ex, 2) + 2 * pow(series.year_spread, 2) + pow(series.epidemic_spread * series.epidemic, 2)
            + nearest.variance + 0.08 * series.years_from_shipped
        )) as allowed
    from series
    inner join nearest on series.series_id = nearest.series_id
    where
        least(
            abs(ln(series.people / nearest.population)),
            abs(ln(series.deaths / series.person_years * series.people / nearest.deaths))
        ) < 0.15 + 0.02 * nearest.distance + series.epidemic / 10
)

select
    series_id,
    'usual_level' as kind,
    false as is_wrong,
    years,
    format(
        'its life expectancy is {:.1f} years {} than is usual for it, given the nation''s',
        abs(years), if(years > 0, 'higher', 'lower')
    ) as finding
from usual_gaps
where abs(years) > allowed
