-- A rate is hidden with its count. Under strict disclosure a standardised rate is rounded unless its
-- age groups could all be shown, or a search would find the counts that give its every digit; and it
-- is hidden if it has a small one among fewer than 100 deaths.
{{ config(materialized='view') }}

with rates as (
    select * from {{ ref('int_mortality_rates') }}
),

series as (
    select * from {{ ref('int_rate_series') }}
),

bands as (
    select * from {{ ref('age_bands') }}
    where standard_weight is not null
),

open_by_age as (
    select
        safe.series_id,
        safe.cause_list,
        safe.cause
    from {{ ref('int_safe_counts') }} as safe
    semi join bands using (age_band)
    group by all
    having count(*) = (select count(every_band.age) from bands as every_band)
),

shown_series as (
    select series_id from {{ ref('int_disclosure_gate') }}
    where not is_restricted
),

marked as (
    select
        rates.*,
        {{ is_strict() }} and rates.is_standardised and open_by_age.series_id is null as is_rounded
    from rates
    left join open_by_age using (series_id, cause_list, cause)
),

judged as (
    select
        rates.*,
        coalesce(
            rates.withheld_reason,
            if(
                rates.is_small
                or (is_rounded and rates.has_small_group and rates.deaths < 100)
                or not (
                    {{ shows_count('rates') }}
                    or (rates.age_band = 'linked' and rates.series_id in (select series_id from shown_series))
                ),
                'hidden: its count is small' || if({{ is_strict() }}, ', or could give a small one back', ''),
                null
            )
        ) as reason,
        floor(log10(greatest(rates.se, 1e-9) / 3))::integer as last_digit
    from marked as rates
),

shown as (
    select
        * replace (
            if(reason is not null, null, if(is_rounded, round(value, -last_digit), value)) as value,
            if(reason is not null, null, if(is_rounded, format('{:.1e}', se)::double, se)) as se
        )
    from judged
    -- Most causes of a long list are rare, and under strict disclosure a row would say that one occurs.
    where reason is null or cause_list = 'all' or not ({{ is_strict() }} or cause_list in ('rankable', 'detailed'))
),

with_intervals as (
    select
        *,
        gamma_interval(value, se * se, largest_weight) as limits
    from shown
)

select
    {{ rate_keys('series', 'rates') }},
    rates.cause_list,
    rates.cause,
    coalesce(short_names.short_name, rates.cause) as short_name,
    rates.measure,
    rates.value,
    rates.se,
    struct_extract(rates.limits, 'lower') as lower,
    struct_extract(rates.limits, 'upper') as upper,
    if(rates.reason is null, round(rates.deaths), null)::bigint as deaths,
    if(rates.reason is null, rates.is_exact, null) as is_count_exact,
    rates.reason is null and rates.is_reliable as is_reliable,
    rates.reason is null and rates.is_rounded as is_rounded,
    rates.reason,
    if(rates.reason is null, rates.caution, null) as caution
from with_intervals as rates
inner join series on rates.series_id = series.series_id
left join {{ ref('cause_short_names') }} as short_names on rates.cause = short_names.cause
