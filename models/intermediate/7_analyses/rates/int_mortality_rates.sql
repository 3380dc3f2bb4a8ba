-- Every rate that the counts allow, beside the deaths that it rests on. Each is a weighted sum of
-- deaths: the crude rate and infant mortality have one weight, over the population or the births.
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

joined as (
    select
        rates.* exclude (deaths),
        counts.is_protected,
        coalesce(rates.imputed / nullif(rates.value, 0), 0) as imputed_share,
        counts.deaths,
        counts.is_exact,
        counts.is_small,
        counts.is_provisional,
        series.age_caution,
        series.caution,
        if(rates.measure = 'infant_mortality_rate', null, series.population_caution) as population_caution,
        coalesce(
            series.withheld_reason,
            case
                when rates.measure = 'crude_rate' and rates.value > 100000
                    then 'withheld: it has more deaths than people'
                when rates.measure = 'infant_mortality_rate' and rates.value > 1000
                    then 'withheld: it has more infant deaths than births'
            end
        ) as withheld_reason
    from rates
    inner join counts using (series_id, cause_list, cause, age_band)
    inner join series using (series_id)
    -- Deaths and population of a group must be of one race basis.
    where
        series.population_group = 'all'
        or rates.measure = 'infant_mortality_rate'
        or coalesce(counts.race_basis = series.race_basis, true)
)

select
    series_id,
    cause_list,
    cause,
    measure,
    age_band,
    value,
    sqrt(variance) as se,
    largest_weight,
    deaths,
    is_exact,
    is_small or value = 0 as is_small,
    is_protected,
    is_provisional,
    round(deaths) >= 20 and imputed_share <= {{ setting('max_imputed_share') }} as is_reliable,
    withheld_reason,
    nullif(concat_ws(
        ' ',
        caution,
        population_caution,
        {{ imputed_caution('imputed_share') }},
        if(is_merged, 'It rests on wider age groups than the standard ones.', null),
        if(is_split, 'Its births are those of both sexes, split by a sex ratio.', null),
        if(age_band = 'linked', 'Its deaths are from the linked birth and infant death file.', null),
        if(measure != 'crude_rate', age_caution, null)
    ), '') as caution
from joined
