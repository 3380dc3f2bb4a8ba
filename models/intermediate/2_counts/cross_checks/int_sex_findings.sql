-- Each sex against the other.
with series as (
    select * from {{ ref('int_checked_series') }}
    inner join {{ ref('cross_check_limits') }} using (scale)
),

groups as (
    select * from {{ ref('int_checked_groups') }}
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
)

select
    series.series_id,
    'sexes' as kind,
    coalesce(sexes.log_ratio < 0 and sexes.excess > ln(sexes.sexes_wrong), false) as is_wrong,
    {{ years_for_rates("exp(if(series.sex = 'male', 1, -1) * sexes.log_ratio / 2)") }} as years,
    if(
        sexes.log_ratio < 0,
        'men of 15-64 die no more often than women do, so the sexes may be swapped',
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
    'men outnumber women at the oldest ages, so the sexes of the population may be swapped' as finding
from oldest
inner join series using (period, area_key, population_group)
where series.sex != 'total' and oldest.excess > ln(1.2)
