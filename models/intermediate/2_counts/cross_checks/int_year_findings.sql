-- Each series against its neighbouring years, in three measures: life expectancy, the gap between
-- the sexes, and the size of the population. A move as large as the nation's, or none, is no
-- departure, and an epidemic widens the limits. A year is not blamed for a neighbour that is
-- further out of line than it is.
with series as (
    select * from {{ ref('int_checked_series') }}
    where ex is not null
),

gaps as (
    select
        women.* replace (
            women.ex - men.ex as ex,
            women.national_ex - men.national_ex as national_ex,
            sqrt(pow(women.se_ex, 2) + pow(men.se_ex, 2)) as se_ex,
            -- An epidemic strikes both sexes.
            women.epidemic / 3 as epidemic
        )
    from series as women
    inner join series as men using (period, area_key, population_group)
    where women.sex = 'female' and men.sex = 'male'
),

expectancies as (
    select
        *,
        'years' as kind
    from series
    union all
    select
        *,
        'sex_gap' as kind
    from gaps
),

measured as (
    select
        kind,
        series_id,
        hash(kind, {{ to_hash('area_key') }}, sex, population_group) as trend_id,
        year_from,
        year_to,
        ex as value,
        national_ex as national,
        pow(se_ex, 2) + pow(year_spread, 2) + pow(epidemic_spread * epidemic, 2) as variance,
        -- Beyond the shipped years, the nation's own change is not known.
        year_drift + if(years_from_shipped > 0, 0.15, 0) as drift,
        year_z
    from expectancies
    union all
    select
        'population' as kind,
        series_id,
        hash({{ to_hash('area_key') }}, sex, population_group) as trend_id,
        year_from,
        year_to,
        ln(people) as value,
        0 as national,
        pow(population_spread / 2, 2) as variance,
        population_spread as drift,
        year_z
    from series
),

pairs as (
    select
        own.kind,
        own.series_id,
        other.series_id as other_id,
        own.variance,
        own.year_z,
        abs(own.year_from + own.year_to - other.year_from - other.year_to) / 2 as distance,
        own.value - other.value as change,
        own.national - other.national as national_change,
        change - least(greatest(change, least(national_change, 0)), greatest(national_change, 0)) as departure,
        1 / (other.variance + pow(greatest(own.drift, other.drift) * distance, 2)) as weight
    from measured as own
    inner join measured as other on own.trend_id = other.trend_id
    where greatest(own.year_from - other.year_to, other.year_from - own.year_to) between 1 and 3
),

{% set z = 'abs(weighted_avg(pairs.departure, pairs.weight)) / sqrt(min(pairs.variance) + 1 / sum(pairs.weight))' %}
first_look as (
    select
        pairs.kind,
        pairs.series_id,
        {{ z }} / min(pairs.year_z) as excess
    from pairs
    group by pairs.kind, pairs.series_id
),

departures as (
    select
        pairs.kind,
        pairs.series_id,
        weighted_avg(pairs.departure, pairs.weight) as departure,
        weighted_avg(pairs.change - pairs.national_change, pairs.weight) as net_change,
        {{ z }} > min(pairs.year_z) as is_out_of_line
    from pairs
    inner join first_look as own on pairs.kind = own.kind and pairs.series_id = own.series_id
    inner join first_look as other on pairs.kind = other.kind and pairs.other_id = other.series_id
    where other.excess <= greatest(1.1 * own.excess, 1)
    group by pairs.kind, pairs.series_id
),

findings as (
    select
        series_id,
        kind,
        departure as years,
        format(
            'its counts as given imply a life expectancy {:.1f} years {} than the neighbouring years suggest',
            abs(departure), if(departure > 0, 'higher', 'lower')
        ) as finding
    from departures
    where kind = 'years' and is_out_of_line
    union all
    -- A population that changes with its deaths, as when a boundary moves, does no harm.
    select
        people.series_id,
        people.kind,
        {{ years_for_rates('exp(-people.departure)') }} as years,
        format(
            'its population is {:.0f}% {} than the neighbouring years suggest',
            100 * abs(exp(people.departure) - 1), if(people.departure > 0, 'larger', 'smaller')
        ) as finding
    from departures as people
    inner join departures as life on people.series_id = life.series_id and life.kind = 'years'
    where people.kind = 'population' and people.is_out_of_line and life.net_change / years > 0.3
    union all
    select
        series.series_id,
        departures.kind,
        -- Either sex may be the one that is off.
        abs(departures.departure) / if(series.sex = 'total', 2, 1) as years,
        format(
            'the gap between the sexes is {:.1f} years {} than the neighbouring years suggest',
            abs(departures.departure), if(departures.departure > 0, 'wider', 'narrower')
        ) as finding
    from departures
    inner join gaps on departures.series_id = gaps.series_id
    inner join series using (period, area_key, population_group)
    where departures.kind = 'sex_gap' and departures.is_out_of_line
)

select
    *,
    false as is_wrong
from findings
where abs(years) > 0.5
