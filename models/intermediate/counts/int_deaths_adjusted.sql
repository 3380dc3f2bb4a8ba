-- Deaths of unstated age are shared out in proportion to the stated ones. From age 1, a group's
-- deaths are then corrected for misreported race and origin; an unreliable ratio counts as 1.
-- Infant deaths from the linked birth and death file replace the ordinary ones.
with counts as (
    select * from {{ ref('int_counts') }}
),

series as (
    select * from {{ ref('int_series_keys') }}
),

supplied_ratios as (
    select * from {{ source('raw', 'classification_ratios') }}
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
),

deaths as (
    select
        *,
        coalesce(
            sum(value) over series / nullif(sum(value) filter (where age >= 0) over series, 0), 1
        ) as unknown_age_factor
    from counts
    where measure = 'deaths'
    window series as (partition by series_id)
),

linked as (
    select * from counts
    where measure = 'linked_infant_deaths'
)

select
    deaths.series_id,
    deaths.age,
    deaths.age_end,
    deaths.unknown_age_factor,
    ratios.ratio as classification_ratio,
    linked.value is not null as is_linked,
    coalesce(linked.value, deaths.value * deaths.unknown_age_factor * coalesce(ratios.ratio, 1)) as deaths,
    coalesce(linked.variance, deaths.variance * pow(deaths.unknown_age_factor * coalesce(ratios.ratio, 1), 2))
        as variance
from deaths
inner join series on deaths.series_id = series.series_id
left join ratios
    on
        series.population_group = ratios.population_group
        and series.sex = ratios.sex
        and deaths.age >= greatest(ratios.age, 1)
        and deaths.age < ratios.age_end
        and {{ setting('classification_ratios') }}
left join linked
    on deaths.series_id = linked.series_id and deaths.age = linked.age and deaths.age_end = linked.age_end
where deaths.age >= 0
