-- What a reference year says about ages 66-99: its final rate over its vital rate (`ratio`) and,
-- from 85, over its rate at 85+ (`open_ratio`). The final rate is the Medicare blend for the
-- prior_ratio route and the official table's for the calibrated one. Ratios computed from the
-- input replace the shipped ones of the same year.
with series as (
    select * from {{ ref('int_complete_series') }}
    where skip_code is null and year_from = year_to and not is_population_stale
),

vital as (
    select * from {{ ref('int_vital_rates') }}
),

medicare as (
    select * from {{ ref('int_medicare_blend') }}
),

ranges as (
    select * from {{ ref('medicare_blend_ranges') }}
),

shipped as (
    select * from {{ ref('calibration_ratios') }}
    where {{ setting('shipped_ratios') }}
),

-- The death rates of the official tables in the input.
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
),

final_rates as (
    select
        'prior_ratio' as route,
        series_id,
        age,
        blended_rate as rate
    from medicare
    union all by name
    select
        'calibrated' as route,
        *
    from official
    union all by name
    select
        'calibrated' as route,
        *
    from both_sexes
),

computed as (
    select
        final_rates.route,
        series.year_to as reference_year,
        series.area_key,
        series.sex,
        series.population_group,
        final_rates.age,
        series.population_vintage as vintage,
        final_rates.rate / vital.vital_rate as ratio,
        case when final_rates.age >= 85 then final_rates.rate / series.open_rate end as open_ratio,
        case when final_rates.route = 'prior_ratio' then series.open_age end as open_age,
        false as is_shipped
    from final_rates
    inner join series on final_rates.series_id = series.series_id
    left join vital on final_rates.series_id = vital.series_id and final_rates.age = vital.age
),

ratios as (
    select * from computed
    union all by name
    select
        shipped.*,
        'calibrated' as route,
        true as is_shipped
    from shipped
    anti join computed
        on
            computed.route = 'calibrated'
            and shipped.reference_year = computed.reference_year
            and shipped.area_key = computed.area_key
            and shipped.sex = computed.sex
            and shipped.population_group = computed.population_group
)

select
    ratios.* exclude (open_age),
    {{ vital_weight('ratios.age', 'ranges.last_vital_age', 'ranges.first_medicare_age') }} as vital_weight
from ratios
-- NCHS has the nation's population to 100+, and a state's to 85+.
inner join ranges on coalesce(ratios.open_age, if(ratios.area_key = '00', 100, 85)) = ranges.population_open_age
