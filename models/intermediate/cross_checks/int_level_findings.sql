-- Each series against what else is known of its period: the nation and its parent area, the other
-- sex, the births, and for a state its own usual standing in the nation.
with series as (
    select * from {{ ref('int_checked_series') }}
    inner join {{ ref('cross_check_limits') }} using (scale)
),

groups as (
    select * from {{ ref('int_checked_groups') }}
),

infants as (
    select * from {{ ref('int_infant_mortality') }}
    where has_births
),

usual as (
    select * from {{ ref('usual_life_expectancy') }}
    where not {{ is_synthetic() }}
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

shipped as (
    select
        series.series_id,
        series.year_to - series.year_from + 1 as year_count,
        own.ex - nation.ex as standing,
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
        avg(standing) as standing,
        avg(population) as population,
        avg(deaths) as deaths,
        count(*) = year_count and distance = 0 as is_covered
    from shipped
    group by series_id, year_count, distance, variance
),

-- A state's distance from the nation drifts slowly. In a shipped year, only another population
-- estimate or other age groups should move it. Counts of which neither the deaths nor the people
-- are near the state's are not its own, whatever they are called.
standings as (
    select
        series.series_id,
        series.ex - series.national_ex - nearest.standing as years,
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
),

working_ages as (
    select
        series_id,
        sum(deaths * certainty) as deaths,
        sum(expected * certainty) as expected
    from groups
    where age >= 15 and age_end <= 65
    group by series_id
),

-- Men's deaths over what women's imply. Prisons and bases lower it, and by much only in small places.
sexes as (
    select
        men.*,
        ln((his.deaths + 0.5) / his.expected / (hers.deaths + 0.5) * hers.expected) as log_ratio,
        abs(log_ratio) - 4 * sqrt(1 / (his.deaths + 0.5) + 1 / (hers.deaths + 0.5)) as excess
    from series as men
    inner join series as women using (period, area_key, population_group)
    inner join working_ages as his on men.series_id = his.series_id
    inner join working_ages as hers on women.series_id = hers.series_id
    where men.sex = 'male' and women.sex = 'female' and his.expected > 0 and hers.expected > 0
),

-- Women outnumber men at the oldest ages, in places of every kind.
oldest as (
    select
        men.*,
        ln((his.population + 0.5) / (hers.population + 0.5)) as log_ratio,
        log_ratio - 4 * sqrt(men.person_years / men.people * (1 / (his.population + 0.5) + 1 / (hers.population + 0.5)))
            as excess
    from series as men
    inner join series as women using (period, area_key, population_group)
    inner join groups as his on men.series_id = his.series_id and his.age_end = 200
    inner join groups as hers on women.series_id = hers.series_id and hers.age_end = 200 and his.age = hers.age
    where men.sex = 'male' and women.sex = 'female'
),

-- Death rates differ least between places at old ages. And where several age groups should have a
-- few deaths, some do: if all have none instead, hidden counts were typed as zeros.
shapes as (
    select
        series_id,
        sum(deaths * certainty) filter (where age >= 75) as old_deaths,
        sum(expected * certainty) filter (where age >= 75) as old_expected,
        sum(expected) filter (where deaths = 0) * sum(deaths) / sum(expected) as due_in_empty,
        min(deaths) filter (where deaths > 0) as fewest
    from groups
    group by series_id
),

old_levels as (
    select
        series.*,
        shapes.old_deaths / shapes.old_expected as ratio,
        1.6 * exp(series.epidemic / 11) * (1 + series.years_from_shipped / 25) * shapes.old_expected as most,
        if(series.population_group = 'all', 0.6, 0.45) * shapes.old_expected as least_deaths,
        {{ beyond_chance('shapes.old_deaths', 'most') }} = 1
        or {{ beyond_chance('shapes.old_deaths', 'least_deaths') }} = -1 as is_off
    from series
    inner join shapes on series.series_id = shapes.series_id
    where shapes.old_expected > 0
),

births as (
    select
        series.*,
        infants.deaths / infants.qx / groups.population as ratio,
        abs(ln(ratio)) - 4 / sqrt(groups.population) as excess,
        series.ex * infants.qx * (ratio - 1) as years
    from series
    inner join infants on series.series_id = infants.series_id
    inner join groups on series.series_id = groups.series_id and groups.age_end = 1
    where infants.qx > 0 and groups.population > 0 and groups.imputed_population = 0
)

select
    series_id,
    'level' as kind,
    excess > if(years < 0, below_wrong, above_wrong) as is_wrong,
    years,
    format(
        'its life expectancy is {:.0f} years {} that of {}; check that its deaths and population are of the same '
        || 'people and years',
        abs(years), if(years < 0, 'below', 'above'), if(is_near_parent, parent_name, 'the nation')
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
        'its life expectancy is {:.1f} years {} than is usual for it, given the nation''s',
        abs(years), if(years > 0, 'higher', 'lower')
    ) as finding
from standings
where abs(years) > allowed
union all
select
    series.series_id,
    'sexes' as kind,
    coalesce(sexes.log_ratio < 0 and sexes.excess > ln(sexes.sexes_wrong), false) as is_wrong,
    {{ years_for_rates("exp(if(series.sex = 'male', 1, -1) * sexes.log_ratio / 2)") }} as years,
    if(
        sexes.log_ratio < 0,
        'men of 15-64 die no more often than women do; check that the sexes are not swapped',
        'men of 15-64 die far more often than the women''s rates imply'
    ) as finding
from sexes
inner join series using (period, area_key, population_group)
where series.sex != 'total' and sexes.excess > ln(sexes.sexes_doubtful)
union all
select
    series.series_id,
    'sexes' as kind,
    false as is_wrong,
    0 as years,
    'men outnumber women at the oldest ages; check that the sexes of the population are not swapped' as finding
from oldest
inner join series using (period, area_key, population_group)
where series.sex != 'total' and oldest.excess > ln(1.2)
union all
select
    series_id,
    'old_level' as kind,
    false as is_wrong,
    {{ years_for_rates('ratio') }} as years,
    format(
        'its death rates from age 75 are {:.1f} times the usual; check that its population is of the same people{}',
        ratio, if(year_from < year_to, ', and summed over the years', '')
    ) as finding
from old_levels
where is_off
union all
select
    series_id,
    'zeros' as kind,
    false as is_wrong,
    1 as years,
    'small counts of deaths seem to be given as zero; write Suppressed for those that are hidden' as finding
from shapes
where due_in_empty > 10 and fewest >= 10
union all
select
    series_id,
    'births' as kind,
    excess > ln(births_wrong) as is_wrong,
    years,
    format('its births are far {} than its population under 1', if(ratio > 1, 'more', 'fewer')) as finding
from births
where excess > ln(births_doubtful) and abs(years) > 0.1
