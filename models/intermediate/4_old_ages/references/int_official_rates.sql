-- The death rates at ages 66-99 of the official tables in the input.
with series as (
    select * from {{ ref('int_complete_series') }}
    where skip_code is null and year_from = year_to and not is_population_stale
),

vital as (
    select * from {{ ref('int_vital_rates') }}
),

official as (
    select
        series_id,
        age,
        {{ qx_to_rate('qx') }} as rate
    from {{ ref('stg_official_tables') }}
    where age between 66 and 99
    qualify count(*) over (partition by series_id) = 34
),

-- Without an official table for both sexes, the two rates are weighted by population and, from
-- 85, by the years lived in each sex's own table, scaled to its population at 85+.
one_sex as (
    select
        {{ series_id('series.year_to', 'series.year_to', 'series.area_key', "'total'", 'series.population_group') }}
            as total_series_id,
        official.*,
        vital.population,
        series.open_population,
        case
            when official.age >= 85 then exp(
                    sum(official.rate) filter (where official.age >= 85) over (
                        partition by official.series_id order by official.age
                    ) * -1 + official.rate / 2
                )
        end as years_lived
    from official
    inner join series on official.series_id = series.series_id
    left join vital on official.series_id = vital.series_id and official.age = vital.age
    where series.sex != 'total'
),

sex_weights as (
    select
        *,
        coalesce(
            open_population * years_lived / sum(years_lived) over (partition by series_id), population
        ) as weight
    from one_sex
),

both_sexes as (
    select
        total_series_id as series_id,
        age,
        weighted_avg(rate, weight) as rate
    from sex_weights
    where total_series_id not in (select official.series_id from official)
    group by all
    having count(*) = 2
)

select * from official
union all
select * from both_sexes
