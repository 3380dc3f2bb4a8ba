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

official as (
    select * from {{ ref('int_official_rates') }}
),

shipped as (
    select * from {{ ref('calibration_ratios') }}
    where {{ setting('shipped_ratios') }}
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
