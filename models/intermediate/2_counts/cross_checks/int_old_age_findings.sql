-- Deaths from age 75 against the standard schedule's. Death rates differ least between places at
-- those ages.
with series as (
    select * from {{ ref('int_checked_series') }}
    inner join {{ ref('cross_check_limits') }} using (scale)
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
