-- Crude and age-adjusted death rates, years of potential life lost, and infant mortality.
-- A rate is hidden with its count.
with rates as (
    select * from {{ ref('int_mortality_rates') }}
),

series as (
    select * from {{ ref('int_rate_series') }}
),

judged as (
    select
        *,
        coalesce(withheld_reason, if(is_small, 'hidden: its count is small', null)) as reason
    from rates
),

shown as (
    select * replace (if(reason is null, value, null) as value, if(reason is null, se, null) as se)
    from judged
    -- Most causes of a long list are rare.
    where reason is null or cause_list not in ('rankable', 'detailed')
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
    rates.reason is null and rates.is_protected as is_rounded,
    rates.reason,
    if(rates.reason is null, rates.caution, null) as caution
from with_intervals as rates
inner join series on rates.series_id = series.series_id
left join {{ ref('cause_short_names') }} as short_names on rates.cause = short_names.cause
