-- Every rate that the counts allow, beside the deaths that it rests on. Each is a weighted sum of
-- deaths: the crude rate and infant mortality have one weight, over the population or the births.
with series as (
    select * from {{ ref('int_rate_series') }}
),

registered as (
    select * from {{ ref('int_band_counts') }}
    where age_band in ('all', '<75', '<1')
),

-- The linked file serves where the infants' deaths are not given otherwise.
linked as (
    select
        series_id,
        'all' as cause_list,
        'all' as cause,
        'linked' as age_band,
        race_basis,
        is_provisional,
        value as deaths,
        imputed,
        variance,
        imputed < 1e-6 as is_exact,
        lower < {{ setting('min_count') }} or value = 0 as is_small
    from {{ ref('int_counts') }}
    where
        measure = 'linked_infant_deaths'
        and series_id not in (
            select registered.series_id from registered
            where registered.age_band = '<1' and registered.cause_list = 'all'
        )
),

counts as (
    select * from registered
    union all by name
    select * from linked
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
),

joined as (
    select
        rates.*,
        rates.measure in ('age_adjusted_rate', 'ypll_75_rate') as is_standardised,
        coalesce(rates.imputed / nullif(rates.value, 0), 0) as imputed_share,
        counts.deaths,
        counts.is_exact,
        counts.is_small,
        counts.is_provisional,
        series.lacks_many_ages,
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
    is_standardised,
    coalesce(has_small_group, false) as has_small_group,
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
        if(
            lacks_many_ages and measure != 'crude_rate',
            'Over 5% of its deaths have no stated age, and are left out, so it is too low.',
            null
        )
    ), '') as caution
from joined
