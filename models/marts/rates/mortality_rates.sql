-- Crude and age-adjusted death rates, years of potential life lost, and infant mortality. A rate is hidden with its
-- count. Each is a weighted sum of deaths, with one weight for the crude rate and for infant mortality.
-- A protected standardised rate is scaled to its protected count, and rounded to 1, 2 or 5 times a power of ten
-- near a third of its standard error. That error follows from the rounded rate, the count and the population.
with series as (
    select * from {{ ref('int_rate_series') }}
),

counts as (
    select * from {{ ref('int_band_counts') }}
    where age_band in ('all', '<75', '<1', 'linked')
),

denominators as (
    select
        series_id,
        'crude_rate' as measure,
        'all' as age_band,
        100000 / population as weight,
        false as is_split
    from series
    where population > 0
    union all
    select
        series_id,
        'infant_mortality_rate' as measure,
        unnest(['<1', 'linked']) as age_band,
        1000 / births as weight,
        births_source != 'supplied' as is_split
    from {{ ref('int_births') }}
    where births > 0
),

{% set variance = 'scaled * (scaled / deaths + least(1, scaled / deaths / mean_weight) * weight_spread)'
    ~ ' * (1 + count_variance / deaths)' %}
scaled as (
    select
        rates.* exclude (value, variance),
        greatest(counts.deaths, 1) as deaths,
        counts.variance as count_variance,
        rates.value * counts.protection_factor as scaled
    from {{ ref('int_standardised_rates') }} as rates
    inner join counts using (series_id, cause_list, cause, age_band)
    where counts.is_protected
),

protected as (
    select
        * exclude (scaled),
        format('{:.0e}', pow(10, round(3 * log10(sqrt(greatest({{ variance }}, 1e-18)) / 3)) / 3))::double as step,
        round(round(scaled / step) * step, 9) as value
    from scaled
),

rates as (
    select
        denominators.* exclude (weight),
        counts.cause_list,
        counts.cause,
        denominators.weight * counts.deaths as value,
        pow(denominators.weight, 2) * (counts.deaths + counts.variance) as variance,
        denominators.weight * counts.imputed as imputed,
        denominators.weight as largest_weight
    from denominators
    inner join counts using (series_id, age_band)
    union all by name
    select * from {{ ref('int_standardised_rates') }}
    where not {{ is_protected('series_id') }}
    union all by name
    select
        *,
        ({{ variance | replace('scaled', 'value') }}) + step * step / 12 as variance
    from protected
),

judged as (
    select
        rates.* exclude (deaths),
        counts.deaths,
        counts.is_exact,
        counts.is_protected,
        counts.is_provisional,
        coalesce(rates.imputed / nullif(rates.value, 0), 0) as imputed_share,
        case
            when series.withheld_reason is not null then series.withheld_reason
            when rates.measure = 'crude_rate' and rates.value > 100000 then 'withheld: it has more deaths than people'
            when rates.measure = 'infant_mortality_rate' and rates.value > 1000
                then 'withheld: it has more infant deaths than births'
            when counts.is_small or rates.value = 0 then 'hidden: its count is small'
        end as reason
    from rates
    inner join counts using (series_id, cause_list, cause, age_band)
    inner join series using (series_id)
    -- Deaths and population of a group must be of one race basis.
    where
        series.population_group = 'all'
        or rates.measure = 'infant_mortality_rate'
        or coalesce(counts.race_basis = series.race_basis, true)
),

shown as (
    select
        * replace (if(reason is null, value, null) as value),
        if(reason is null, sqrt(variance), null) as se,
        gamma_interval(if(reason is null, value, null), se * se, largest_weight) as limits
    from judged
    -- Most causes of a long list are rare.
    where reason is null or cause_list not in ('rankable', 'detailed')
)

select
    {{ rate_keys('series', 'shown') }},
    shown.cause_list,
    shown.cause,
    coalesce(short_names.short_name, shown.cause) as short_name,
    shown.measure,
    shown.value,
    shown.se,
    struct_extract(shown.limits, 'lower') as lower,
    struct_extract(shown.limits, 'upper') as upper,
    if(shown.reason is null, round(shown.deaths), null)::bigint as deaths,
    if(shown.reason is null, shown.is_exact, null) as is_count_exact,
    shown.reason is null and round(shown.deaths) >= 20 and shown.imputed_share <= {{ setting('max_imputed_share') }}
        as is_reliable,
    shown.reason is null and shown.is_protected as is_rounded,
    shown.reason,
    if(shown.reason is null, nullif(concat_ws(
        ' ',
        series.caution,
        if(shown.measure != 'infant_mortality_rate', series.population_caution, null),
        {{ imputed_caution('shown.imputed_share') }},
        if(shown.is_merged, 'It rests on wider age groups than the standard ones.', null),
        if(shown.is_split, 'Its births are those of both sexes, split by a sex ratio.', null),
        if(shown.age_band = 'linked', 'Its deaths are from the linked birth and infant death file.', null),
        if(shown.measure != 'crude_rate', series.age_caution, null)
    ), ''), null) as caution
from shown
inner join series on shown.series_id = series.series_id
left join {{ ref('cause_short_names') }} as short_names on shown.cause = short_names.cause
