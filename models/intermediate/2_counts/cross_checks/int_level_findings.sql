-- Each series against other places: the nation and its parent area, a state's usual distance from the
-- nation, and the standard schedule from age 75, where places differ least.
with series as (
    select * from {{ ref('int_checked_series') }}
),

with_parents as (
    select
        series.*,
        parents.area_name as parent_name,
        parents.ex as parent_ex,
        series.deaths > 1.05 * parents.deaths + 10 or series.people > 1.1 * parents.people as exceeds_parent
    from series
    left join series as parents
        on
            series.parent_area_key = parents.area_key
            and series.period = parents.period
            and series.sex = parents.sex
            and series.population_group = parents.population_group
),

-- The nearer of the two is the judge, as the parent's counts may be the wrong ones.
levels as (
    select
        *,
        coalesce(abs(ex - parent_ex) < abs(ex - national_ex), false) as is_near_parent,
        ex - if(is_near_parent, parent_ex, national_ex) as years,
        abs(years) - 3 * least(se_ex, ex / 25) - epidemic / 2 - 0.25 * years_from_shipped as excess
    from with_parents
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
    union all
    select
        series.series_id,
        series.ex - series.national_ex - counties.gap as years,
        if(series.sex = 'total', 1, 1.5) + 3 * sqrt(pow(series.se_ex, 2) + pow(counties.se_gap, 2))
        + 0.1 * abs(series.year_to - counties.year) + series.epidemic / 3 + 0.25 * series.years_from_shipped as allowed
    from series
    inner join {{ ref('usual_county_levels') }} as counties on series.area_key = counties.area_key
    where
        series.population_group = 'all' and not series.is_synthetic
        and abs(ln(series.people * if(series.sex = 'total', 1, 2) / counties.population)) < 0.2
),

-- A state's registry also has those who died there but lived in another, and none of their neighbours.
visitors as (
    select
        list(distinct series_id) as series_ids,
        sum(value) as deaths
    from {{ yearly_counts(['deaths']) }} as counts
    semi join {{ ref('stg_files') }} as files on files.is_records and counts.file_id = files.file_id
    where not starts_with(area_key, 'custom')
    group by file_id, left(area_key, 2)
    window whole as (partition by file_id)
    qualify 2 * max(deaths) over whole > sum(deaths) over whole and deaths < max(deaths) over whole
),

old_ages as (
    select
        series_id,
        sum(deaths * certainty) as deaths,
        sum(expected * certainty) as expected
    from {{ ref('int_checked_groups') }}
    where age >= 75
    group by series_id
),

old_levels as (
    select
        series.*,
        old_ages.deaths / old_ages.expected as ratio,
        1.6 * exp(series.epidemic / 11) * (1 + series.years_from_shipped / 25) * old_ages.expected as most,
        if(series.population_group = 'all', 0.6, 0.45) * old_ages.expected as least_deaths,
        {{ beyond_chance('old_ages.deaths', 'most') }} = 1
        or {{ beyond_chance('old_ages.deaths', 'least_deaths') }} = -1 as is_off
    from series
    inner join old_ages on series.series_id = old_ages.series_id
    where old_ages.expected > 0
)

select
    series_id,
    'level' as kind,
    excess > if(years < 0, below_wrong, above_wrong) as is_wrong,
    years,
    format(
        'it has far {} deaths than the rates of {}{} imply, so its deaths and population may not be of the same '
        || 'people and years',
        if(years < 0, 'more', 'fewer'),
        if(is_near_parent, concat({{ group_text('population_group') }} || ' people in '), ''),
        if(is_near_parent, parent_name, 'the nation')
    ) as finding
from levels
where excess > if(years < 0, below_doubtful, above_doubtful)
union all
select
    series_id,
    'parent' as kind,
    false as is_wrong,
    0 as years,
    format('it has more deaths or people than {}, which it lies in', parent_name) as finding
from with_parents
where exceeds_parent
union all
select
    series_id,
    'usual_level' as kind,
    false as is_wrong,
    years,
    format(
        'its counts as given imply a life expectancy {:.1f} years {} than is usual for it, given the nation''s',
        abs(years), if(years > 0, 'higher', 'lower')
    ) as finding
from usual_gaps
where abs(years) > allowed
union all
select
    series_id,
    'visitors' as kind,
    false as is_wrong,
    ex - national_ex as years,
    'its deaths are few, and come from the records of another state, which may hold only those who died there'
        as finding
from series
where series_id in (select unnest(visitors.series_ids) from visitors) and years > 1 + 2 * se_ex
union all
select
    series_id,
    'old_level' as kind,
    false as is_wrong,
    {{ years_for_rates('ratio') }} as years,
    format(
        'its death rates from age 75 are {} the usual, so its population may not be of the same people{}',
        if({{ is_restricted('series_id') }}, if(ratio > 1, 'far above', 'far below'), format('{:.1f} times', ratio)),
        if(year_from < year_to, ', or not summed over the years', '')
    ) as finding
from old_levels
where is_off
