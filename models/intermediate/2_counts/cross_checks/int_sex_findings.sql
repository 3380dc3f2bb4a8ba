-- Each sex against the other.
with bands as (
    select
        series_id,
        sum(deaths * certainty) filter (where age >= 15 and age_end <= 65) + 0.5 as working_deaths,
        nullif(sum(expected * certainty) filter (where age >= 15 and age_end <= 65), 0) as working_expected,
        max(age) as open_age,
        max(population) filter (where age_end = 200) + 0.5 as oldest
    from {{ ref('int_checked_groups') }}
    group by series_id
),

series as (
    select * from {{ ref('int_checked_series') }}
    inner join bands using (series_id)
    where sex != 'total'
),

-- Men's deaths over what women's imply. Prisons and bases lower it, and by much only in small places.
-- Women outnumber men at the oldest ages, in places of every kind.
sexes as (
    select
        unnest([men.series_id, women.series_id]) as series_id,
        unnest([1, -1]) as side,
        men.sexes_doubtful,
        men.sexes_wrong,
        ln(men.working_deaths / men.working_expected / women.working_deaths * women.working_expected) as log_ratio,
        abs(log_ratio) - 4 * sqrt(1 / men.working_deaths + 1 / women.working_deaths) as excess,
        sqrt(men.person_years / men.people * (1 / men.oldest + 1 / women.oldest)) as oldest_error,
        men.open_age = women.open_age and ln(men.oldest / women.oldest) - 4 * oldest_error > ln(1.2) as has_more_old_men
    from series as men
    inner join series as women using (period, area_key, population_group)
    where men.sex = 'male' and women.sex = 'female'
)

select
    series_id,
    'sexes' as kind,
    coalesce(log_ratio < 0 and excess > ln(sexes_wrong), false) as is_wrong,
    {{ years_for_rates('exp(side * log_ratio / 2)') }} as years,
    if(
        log_ratio < 0,
        'men of 15-64 die no more often than women do, so the sexes may be swapped',
        'men of 15-64 die far more often than the women''s rates imply'
    ) as finding
from sexes
where excess > ln(sexes_doubtful)
union all
select
    series_id,
    'sexes' as kind,
    false as is_wrong,
    0 as years,
    'men outnumber women at the oldest ages, so the sexes of the population may be swapped' as finding
from sexes
where has_more_old_men
