-- Crude and age-adjusted death rates, years of potential life lost, and infant mortality. A rate is hidden with its
-- count. Each is a weighted sum of deaths, with one weight for the crude rate and for infant mortality.
-- A protected standardised rate is scaled to its protected count, and rounded.
-- Its standard error follows from the rounded rate, the count and the population.
with series as (
    select * from {{ ref('int_rate_series') }}
),

counts as (
    select * from {{ ref('int_band_counts') }}
    where age_band in ('all', '<75', '<1', 'linked')
),

lists as (
    select * from {{ ref('int_cause_lists') }}
    where is_limited
),

limited as (
    select
        series_id,
        lists.cause_list,
        sum(people.value) as population
    from lists
    inner join {{ ref('int_counts') }} as people using (series_id)
    where people.measure = 'population' and people.age >= lists.age and people.age_end <= lists.age_end
    group by series_id, lists.cause_list, lists.age, lists.age_end
    having sum(people.age_end - people.age) = lists.age_end - lists.age
),

denominators as (
    select
        series_id,
        'crude_rate' as measure,
        'all' as age_band,
        100000 / nullif(population, 0) as weight,
        false as is_split
    from series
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
        {{ rounding_step(variance) }} as step,
        round(round(scaled / step) * step, 9) as value
    from scaled
),

weighted as (
    select
        counts.*,
        denominators.measure,
        denominators.is_split,
        if(lists.is_limited and measure = 'crude_rate', 100000 / nullif(limited.population, 0), denominators.weight)
            as weight
    from denominators
    inner join counts using (series_id, age_band)
    left join lists using (series_id, cause_list)
    left join limited using (series_id, cause_list)
),

rates as (
    select
        series_id,
        cause_list,
        cause,
        age_band,
        measure,
        is_split,
        weight * deaths as value,
        pow(weight, 2) * (deaths + weighted.variance) as variance,
        pow(weight, 2) * weighted.variance as imputed_variance,
        weight * imputed as imputed,
        weight as largest_weight
    from weighted
    where weight is not null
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
        if(measure = 'infant_mortality_rate' or (measure = 'crude_rate' and is_total_given), 0, series.guessed_share)
            as guessed_share,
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
        -- A population that is guessed is taken to be known to within a quarter.
        if(reason is null, sqrt(variance + pow(judged.value * guessed_share / 4, 2)), null) as se,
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
    if(shown.reason is null, shown.is_exact and causes.is_undercounted is not true, null) as is_count_exact,
    shown.reason is null and round(shown.deaths) >= 10 and upper - lower <= 1.6 * shown.value
    and shown.imputed_share <= {{ setting('max_imputed_share') }} and shown.guessed_share <= 0.05
    and causes.caution is null and not series.is_doubtful as is_reliable,
    shown.reason is null and shown.is_protected as is_rounded,
    shown.reason,
    if(shown.reason is null, nullif(concat_ws(
        ' ',
        'It is of ' || {{ ages_text('lists.age', 'lists.age_end') }} || ' only.',
        series.caution,
        causes.caution,
        if(shown.guessed_share > 0.01, 'Its population is guessed at some ages, which the input leaves out.', null),
        if(shown.measure != 'infant_mortality_rate', series.population_caution, null),
        {{ imputed_caution('shown.imputed_share', 'sqrt(shown.imputed_variance) / shown.value') }},
        if(shown.is_merged, 'It rests on wider age groups than the standard ones.', null),
        if(shown.is_split, 'Its births are those of both sexes, split by a sex ratio.', null),
        if(shown.age_band = 'linked', 'Its deaths are from the linked birth and infant death file.', null),
        if(shown.measure != 'crude_rate', series.age_caution, null)
    ), ''), null) as caution,
    coalesce(split_part({{ ages_text('lists.age', 'lists.age_end') }}, ' ', 2), 'all') as ages
from shown
inner join series on shown.series_id = series.series_id
left join lists on shown.series_id = lists.series_id and shown.cause_list = lists.cause_list and shown.age_band = 'all'
left join {{ ref('int_cause_cautions') }} as causes
    on shown.series_id = causes.series_id and shown.cause_list = causes.cause_list and shown.cause = causes.cause
left join {{ ref('cause_short_names') }} as short_names on shown.cause = short_names.cause
