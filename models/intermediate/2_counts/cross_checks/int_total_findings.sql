-- Checks that need no ages, so that they reach rates with no life table, and each list of causes: the totals against
-- the years around, the population against the one that is shipped, and the crude rate against any that is usual.
with editions as (
    select
        series_id,
        measure,
        cause_list,
        sum(value) as total,
        sum(variance) as variance,
        not is_by_age or bit_or({{ covered_ages('age', 'age_end') }}) >> 1 = {{ covered_ages(0, 200) }} >> 1 as is_whole
    from {{ ref('int_period_counts') }}
    where
        measure in ('deaths', 'population')
        and (cause_list != 'all' or series_id not in (select own.series_id from {{ ref('int_checked_series') }} as own))
        -- These come and go.
        and not regexp_matches(cause, '(?i)covid|u07|influenza|^unknown cause$')
    group by series_id, measure, cause_list, is_by_age, edition
    having measure = 'deaths' or sum(imputed) <= 0.01 * total
),

totals as (
    select
        editions.*,
        keys.* exclude (series_id),
        keys.year_to - keys.year_from + 1 as years
    from editions
    inner join {{ ref('int_series_keys') }} as keys on editions.series_id = keys.series_id
    qualify row_number() over (
            partition by editions.series_id, measure, cause_list order by is_whole desc, total desc
        ) = 1
),

-- With years on both sides a trend cancels, and the limit is narrower.
neighbours as (
    select
        *,
        median(nullif(total, 0)) over around as usual,
        case
            when measure = 'population' then 1.12
            when min(year_to) over around < year_to and max(year_to) over around > year_to then 1.2
            when cause_list in ('all', 'rankable', 'detailed') then 1.25
            else 1.45
        end as factor
    from totals
    window around as (
        partition by area_key, sex, population_group, measure, cause_list, years, is_whole
        order by year_to range between 2 preceding and 2 following exclude current row
    )
),

shipped as (
    select area_key, sex, year, population, deaths from {{ ref('usual_life_expectancy') }}  -- noqa: LT09
    union all by name
    select * from {{ ref('usual_county_levels') }}
),

-- A year's people or deaths against those of the nearest shipped year. An epidemic may add a half to deaths.
usual as (
    select
        totals.*,
        totals.years * if(totals.measure = 'deaths', shipped.deaths, shipped.population)
        * if(shipped.sex is null and totals.sex != 'total', 0.5, 1) as usual,
        abs(shipped.year - (totals.year_from + totals.year_to) / 2) as distance,
        if(len(totals.area_key) = 2, 1.1, 1.25) + 0.025 * distance
        + if(totals.measure = 'deaths' and (distance > 0.5 or shipped.sex is null), 0.15, 0) as factor
    from totals
    inner join shipped on totals.area_key = shipped.area_key and totals.sex = coalesce(shipped.sex, totals.sex)
    where
        totals.cause_list = 'all' and totals.population_group = 'all' and totals.is_whole
        and not {{ is_synthetic('totals.series_id') }}
    qualify row_number() over (partition by totals.series_id, totals.measure order by distance, shipped.year) = 1
),

compared as (
    select *, 'the neighbouring years' as judge from neighbours  -- noqa: LT09
    union all by name
    select *, 'what is known of the place' as judge from usual  -- noqa: LT09
    union all by name
    select
        deaths.*,
        'any usual death rate' as judge,
        people.total * if(deaths.total > 0.007 * people.total, 0.01, 0.007) as usual,
        if(deaths.total > 0.007 * people.total or deaths.population_group = 'all', 3, 10) as factor
    from totals as deaths
    inner join totals as people using (series_id)
    where
        deaths.measure = 'deaths' and people.measure = 'population' and deaths.is_whole and people.is_whole
        and (deaths.cause_list = 'all' or deaths.total > 0.007 * people.total)
)

select
    series_id,
    cause_list,
    format(
        '{} far {} than {} would suggest',
        case
            when measure = 'population' then 'Its population is'
            when cause_list = 'all' then 'Its deaths are'
            else 'Its deaths from these causes are'
        end,
        if(total > usual, 'higher', 'lower'), judge
    ) as doubt
from compared
where
    total not between usual / factor and usual * factor and (
        {{ beyond_chance('total', '(usual * sqrt(factor))', certainty('total', 'variance')) }} = 1
        or {{ beyond_chance('total', '(usual / sqrt(factor))', certainty('total', 'variance')) }} = -1
    )
qualify row_number() over (partition by series_id, cause_list order by measure desc, judge asc) = 1
