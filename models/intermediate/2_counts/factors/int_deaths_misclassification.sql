-- From age 1, a group's deaths are corrected for misreported race and origin. The user's ratios
-- replace the shipped ones, of which an unreliable one counts as 1.
with deaths as (
    select * from {{ ref('int_deaths_unknown_age_spread') }}
),

series as (
    select * from {{ ref('int_series_keys') }}
),

supplied_ratios as (
    select * from {{ ref('stg_classification_ratios') }}
),

ratios as (
    -- The user's ratios for both sexes also serve a sex that has none of its own.
    select
        supplied_ratios.population_group,
        sexes.sex,
        supplied_ratios.age,
        supplied_ratios.age_end,
        supplied_ratios.ratio
    from supplied_ratios
    inner join (values ('male'), ('female'), ('total')) as sexes (sex) on supplied_ratios.sex in (sexes.sex, 'total')
    qualify dense_rank() over (
            partition by supplied_ratios.population_group, sexes.sex order by supplied_ratios.sex != sexes.sex
        ) = 1
    union all
    select
        population_group,
        sex,
        age,
        age_end,
        if(is_unreliable, 1, ratio) as ratio
    from {{ ref('classification_ratios') }}
    where not exists (select 1 from supplied_ratios)
)

select
    deaths.* replace (
        deaths.deaths * coalesce(ratios.ratio, 1) as deaths,
        deaths.variance * pow(coalesce(ratios.ratio, 1), 2) as variance
    ),
    ratios.ratio as classification_ratio
from deaths
inner join series on deaths.series_id = series.series_id
left join ratios
    on
        series.population_group = ratios.population_group
        and series.sex = ratios.sex
        and deaths.age >= greatest(ratios.age, 1)
        and deaths.age < ratios.age_end
        and {{ setting('classification_ratios') }}
